#include "inference/reserving/odp.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "numerics/constants.hpp"

namespace cramer {
namespace {

/// The forecast increments, summed by their sign.
struct Forecast {
  double gains = 0;
  double falls = 0;

  Forecast(const Triangle& shape, const Development& development, std::optional<std::size_t> origin) {
    for (std::size_t i = 0; i < shape.known.size(); ++i) {
      if (origin.value_or(i) != i) continue;
      double amount = development.latest[i];
      for (const double factor : std::span(development.factors).subspan(shape.known[i] - 1)) {
        const double step = amount * (factor - 1);
        gains += std::max(step, 0.0);
        falls -= std::min(step, 0.0);
        amount += step;
      }
    }
  }
};

}  // namespace

OverdispersedPoisson::OverdispersedPoisson(const Triangle& triangle)
    : triangle_(triangle), development_(triangle), means_(triangle.amounts), dispersion_(not_a_number) {
  fit_means();
  for (const double mean : means_) roots_.push_back(std::sqrt(std::abs(mean)));
  pool_residuals();
}

/// Each origin's latest amount is carried back by the factors. It cannot be through a factor of 0, so the
/// cells before one stay as they were observed.
void OverdispersedPoisson::fit_means() {
  std::size_t first = 0;
  for (std::size_t i = 0; i < triangle_.known.size(); first += triangle_.known[i++]) {
    const std::span<double> row = std::span(means_).subspan(first, triangle_.known[i]);
    double amount = development_.latest[i];
    for (std::size_t period = row.size() - 1; period > 0; --period) {
      const double volume = development_.volumes[period - 1];
      const double end = development_.ends[period - 1];
      double before = end != 0 ? amount * (volume / end) : amount;
      if (end == 0 && volume != 0)
        before = std::reduce(row.begin(), row.begin() + static_cast<std::ptrdiff_t>(period));
      row[period] = std::abs(amount - before) > 1e-12 * std::abs(amount) ? amount - before : 0;
      amount = before;
    }
    row[0] = amount;
  }
}

void OverdispersedPoisson::pool_residuals() {
  struct Cell {
    std::size_t origin;
    std::size_t period;
    double residual;
  };
  std::vector<Cell> cells;
  std::vector<int> in_origin(triangle_.known.size());
  std::vector<int> in_period(triangle_.developments.size());
  double pearson = 0;
  for (std::size_t i = 0, k = 0; i < triangle_.known.size(); ++i) {
    for (std::size_t j = 0; j < triangle_.known[i]; ++j, ++k) {
      if (means_[k] == 0) continue;
      pearson +=
          square(cells.emplace_back(Cell{i, j, (triangle_.amounts[k] - means_[k]) / roots_[k]}).residual);
      ++in_origin[i];
      ++in_period[j];
    }
  }
  const auto used = [](const std::vector<int>& counts) {
    return std::ssize(counts) - std::ranges::count(counts, 0);
  };
  const auto df = static_cast<double>(std::ssize(cells) - used(in_origin) - used(in_period) + 1);
  if (df < 1) {
    // If nothing is forecast, that is certain whatever the dispersion.
    residuals_.assign(prediction_error({}) == 0 ? 1 : 0, 0);
    return;
  }
  dispersion_ = pearson / df;
  // A cell that is alone in its origin or period has a parameter to itself, and so no residual.
  for (const Cell& cell : cells) {
    if (in_origin[cell.origin] > 1 && in_period[cell.period] > 1) residuals_.push_back(cell.residual);
  }
  if (residuals_.empty()) residuals_.push_back(0);
  const auto count = static_cast<double>(residuals_.size());
  const double mean = std::reduce(residuals_.begin(), residuals_.end()) / count;
  double variance = 0;
  for (double& residual : residuals_) variance += square(residual -= mean) / count;
  for (double& residual : residuals_) residual *= variance > 0 ? std::sqrt(dispersion_ / variance) : 0;
}

double OverdispersedPoisson::prediction_error(std::optional<std::size_t> origin) const {
  const Forecast forecast(triangle_, development_, origin);
  const std::vector<double> slopes = development_.slopes(triangle_, origin);
  double sum = forecast.gains + forecast.falls;
  for (std::size_t k = 0; k < slopes.size(); ++k) sum += square(slopes[k] * roots_[k]);
  return sum == 0 ? 0 : std::sqrt(dispersion_ * sum);
}

OverdispersedPoisson::Outcome OverdispersedPoisson::draw(Random& random, Scratch& scratch) const {
  scratch.amounts.resize(means_.size());
  for (std::size_t k = 0; k < means_.size(); ++k)
    scratch.amounts[k] = means_[k] + roots_[k] * residuals_[random.below(residuals_.size())];
  Development& own = scratch.development;
  own.assign(triangle_, scratch.amounts);
  bool restrained = false;
  for (std::size_t j = 0; j < own.factors.size(); ++j) {
    const double volume = development_.volumes[j];
    if (volume != 0 && own.volumes[j] / volume >= least_volume) continue;
    own.factors[j] = volume != 0 ? 1 + (own.ends[j] - own.volumes[j]) / (least_volume * volume) : 1;
    restrained = restrained || (volume != 0 && own.factors[j] != 1);
  }
  // Gamma increments of one scale have a gamma sum.
  const Forecast forecast(triangle_, own, {});
  const auto about = [&](double mean) {
    return dispersion_ > 1e-20 * mean ? dispersion_ * random.gamma(mean / dispersion_) : mean;
  };
  const double gains = about(forecast.gains);
  return {gains - about(forecast.falls), restrained};
}

}  // namespace cramer
