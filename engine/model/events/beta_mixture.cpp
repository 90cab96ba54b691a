#include "model/events/beta_mixture.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <numeric>

#include "kernels/sampling/draws.hpp"
#include "monitor/monitor.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

constexpr std::size_t gauss_points = 8;
constexpr std::size_t depth = 13;
/// A cell with less than this share of a row is left out.
constexpr double least_mass = 1e-10;

/// From 4 down to 2^-10.
constexpr double width_at(std::size_t level) { return 4 / static_cast<double>(std::size_t{1} << level); }

struct Rule {
  using Values = std::array<double, gauss_points>;

  Values places{};  ///< In [0, 1].
  Values weights{};
  std::array<Values, depth> growth{};  ///< x at each point, over x at the cell's start.
  std::array<double, depth> half_growth{};
  /// The values at the points of a cell's two halves, from those at its own.
  std::array<Values, 2 * gauss_points> halves{};

  Rule() {
    using Gauss = boost::math::quadrature::gauss<double, gauss_points>;
    for (std::size_t i = 0; i < gauss_points; ++i) {
      places[i] = (1 + (i % 2 == 0 ? 1 : -1) * Gauss::abscissa()[i / 2]) / 2;
      weights[i] = Gauss::weights()[i / 2] / 2;
    }
    for (std::size_t level = 0; level < depth; ++level) {
      std::ranges::transform(places, growth[level].begin(),
                             [&](double t) { return std::exp(t * width_at(level)); });
      half_growth[level] = std::exp(width_at(level) / 2);
    }
    for (std::size_t to = 0; to < halves.size(); ++to)
      halves[to] = lagrange((places[to % gauss_points] + (to < gauss_points ? 0 : 1)) / 2);
  }

  [[nodiscard]] Values lagrange(double t) const {
    Values basis{};
    for (std::size_t i = 0; i < gauss_points; ++i) {
      basis[i] = 1;
      for (std::size_t k = 0; k < gauss_points; ++k)
        basis[i] *= k == i ? 1 : (t - places[k]) / (places[i] - places[k]);
    }
    return basis;
  }
};

const Rule& rule() {
  static const Rule made;
  return made;
}

double dot(const Rule::Values& a, const Rule::Values& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

/// With y = x/exposure, the density in ln x is y^a (1 - y)^(b - 1)/B(a, b).
struct BetaMixture::Row {
  double rate;
  EventLoss loss;
  double reach;  ///< ln(exposure/floor).
  double a = loss.a();
  double b = loss.b();
  /// ln B(a, b). For a huge b the difference of two ln Γ would cancel, and its expansion does not.
  double log_beta = log_gamma(a) + (b > 1e7 ? a - (a + b - 0.5) * std::log1p(a / b) - a * std::log(b)
                                            : log_gamma(b) - log_gamma(a + b));
  double mode = b > 1 ? a / (a + b - 1) : 1;

  [[nodiscard]] double log_density(double log_y, double y) const {
    return a * log_y + (b - 1) * std::log1p(-y) - log_beta;
  }
  [[nodiscard]] double slope(double y) const { return a - (b - 1) * y / (1 - y); }

  /// The logarithm of the density moves and bends little across the cell.
  [[nodiscard]] bool is_smooth(double low, double high, double width) const {
    return std::max(std::abs(slope(low)), std::abs(slope(high))) * width <= 4 &&
           std::abs(b - 1) * high * square(width / (1 - high)) <= 3;
  }
};

BetaMixture::BetaMixture(double mean_loss, double greatest) {
  if (greatest == 0) return;
  log_floor_ = std::log(std::max(least_share * std::min(mean_loss, greatest), 1e-200));
  const auto widest = static_cast<std::size_t>((std::log(greatest) - log_floor_) / width_at(0)) + 1;
  for (std::size_t level = 0; level < depth; ++level) levels_.emplace_back(widest << level);
}

void BetaMixture::add(double rate, const EventLoss& loss) {
  if (loss.is_fixed()) {
    atoms_.push_back({loss.mean, rate});
  } else if (loss.is_beta()) {
    add_beta(rate, loss);
  } else {
    atoms_.push_back({loss.exposure, rate * loss.mean / loss.exposure});
    atoms_.push_back({0, rate * (1 - loss.mean / loss.exposure)});
  }
}

void BetaMixture::add_beta(double rate, const EventLoss& loss) {
  constexpr std::size_t rows_per_report = 4096;
  if (++betas_ % rows_per_report == 0) {
    heed_stop();
    advance_stage(rows_per_report);
  }
  const double deviation = std::sqrt(loss.variance());
  if (deviation < loss.mean * width_at(depth - 1) / 2 && loss.b() >= 1) {
    atoms_.push_back({loss.mean - deviation, rate / 2});
    atoms_.push_back({loss.mean + deviation, rate / 2});
    return;
  }
  const Row row{rate, loss, std::log(loss.exposure) - log_floor_};
  const double growth = std::exp(width_at(0));
  double placed = 0;
  double low = std::exp(-row.reach);
  for (std::size_t index = 0; index < levels_.front().size() && low < 1; ++index) {
    placed += spread(row, {0, index}, low, low * growth);
    low *= growth;
  }
  placed += fill_cells(row);
  // Less than this is the error of the quadrature.
  if (1 - placed > 1e-7) below_floor_ += rate * (1 - placed);
}

double BetaMixture::spread(const Row& row, Cell cell, double low_share, double high_share) {
  const double width = width_at(cell.level);
  const double log_low = width * static_cast<double>(cell.index) - row.reach;
  const double room =
      -log_low - width;  // From the cell's end to the exposure, where the density is singular.
  const bool finest = cell.level + 1 == depth;
  if (room <= -width) return 0;
  if (row.mode < low_share && row.log_density(log_low, low_share) < std::log(least_mass)) return 0;
  if (room >= width && row.mode > high_share && row.log_density(-room, high_share) < std::log(least_mass))
    return 0;
  if (room >= width && (finest || row.is_smooth(low_share, high_share, width))) {
    cells_.push_back(cell);
    for (const double growth : rule().growth[cell.level]) shares_.push_back(low_share * growth);
    return 0;
  }
  // The first of the finest cells that is too near the exposure takes all that is left.
  if (finest) return room >= 0 ? lump_from(row, low_share) : 0;
  const double middle = low_share * rule().half_growth[cell.level];
  return spread(row, {cell.level + 1, 2 * cell.index}, low_share, middle) +
         spread(row, {cell.level + 1, 2 * cell.index + 1}, middle, high_share);
}

// With u the rounded 1 - y, ln(1 - y) is ln u + (1 - u - y)/u.
double BetaMixture::fill_cells(const Row& row) {
  const kernels::Simd& simd = kernels::runnable_simd().front();
  const Rule& gauss = rule();
  densities_.resize(shares_.size());
  std::ranges::transform(shares_, densities_.begin(), [](double y) { return 1 - y; });
  kernels::apply(simd, kernels::Function::log, densities_);
  for (std::size_t at = 0; const Cell cell : cells_) {
    const double width = width_at(cell.level);
    for (const double place : gauss.places) {
      const double u = 1 - shares_[at];
      const double log_y = width * (static_cast<double>(cell.index) + place) - row.reach;
      densities_[at] =
          row.a * log_y + (row.b - 1) * (densities_[at] + (1 - u - shares_[at]) / u) - row.log_beta;
      ++at;
    }
  }
  kernels::apply(simd, kernels::Function::exp, densities_);
  double placed = 0;
  for (std::size_t at = 0; const Cell cell : cells_) {
    Values density{};
    for (double& value : density) value = densities_[at++];
    for (std::size_t i = 0; i < nodes; ++i) levels_[cell.level][cell.index][i] += row.rate * density[i];
    placed += width_at(cell.level) * dot(density, gauss.weights);
  }
  cells_.clear();
  shares_.clear();
  return placed;
}

double BetaMixture::lump_from(const Row& row, double share) {
  const double mass = beta_upper(row.a, row.b, share);
  if (!(mass > least_mass)) return 0;
  // E(Y; Y > y) = (a P(Y > y) + y^a (1 - y)^b/B(a, b))/(a + b).
  const double mean =
      (row.a + (1 - share) * std::exp(row.log_density(std::log(share), share)) / mass) / (row.a + row.b);
  atoms_.push_back({row.loss.exposure * std::clamp(mean, share, 1.0), row.rate * mass});
  return mass;
}

void BetaMixture::hand_down() {
  for (std::size_t level = 0; level + 1 < levels_.size(); ++level) {
    for (std::size_t index = 0; index < levels_[level].size(); ++index) {
      for (std::size_t to = 0; to < 2 * nodes; ++to)
        levels_[level + 1][2 * index + to / nodes][to % nodes] +=
            dot(rule().halves[to], levels_[level][index]);
    }
  }
}

Severity BetaMixture::severity() && {
  std::vector<Part<Severity>> parts;
  if (!levels_.empty()) {
    hand_down();
    const double width = width_at(depth - 1);
    std::vector<double> knots{0, std::exp(log_floor_)};
    std::vector<double> masses{below_floor_};
    for (const Values& density : levels_.back()) {
      knots.push_back(std::exp(log_floor_ + width * static_cast<double>(masses.size())));
      masses.push_back(std::max(width * dot(density, rule().weights), 0.0));
    }
    if (const double rate = std::accumulate(masses.begin(), masses.end(), 0.0); rate > 0)
      parts.push_back({rate, make_severity(Tabulated(knots, masses))});
  }
  double rate = 0;
  for (const WeightedValue& atom : atoms_) rate += atom.weight;
  if (rate > 0) parts.push_back({rate, weighted_severity(std::move(atoms_))});
  return mixture(parts);
}

}  // namespace cramer
