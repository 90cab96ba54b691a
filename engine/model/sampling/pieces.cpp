#include "model/sampling/pieces.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numbers>
#include <numeric>
#include <stdexcept>

#include "model/severities/survival_rule.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

using kernels::Piece;
using kernels::piece_terms;

/// A quarter of the probability of one random word.
constexpr double negligible = 0x1p-66;

/// Smaller amounts, which a tiny gamma shape makes common, are all drawn as half of this. They must not
/// underflow, to 0 and no loss, in a piece's polynomial or under a layer's share.
constexpr double least_amount = 1e-180;

struct Fit {
  Piece piece;
  double error = infinity;  ///< As a share of what is allowed.
};

/// Interpolates x as a function of the share of the piece's probability that lies below x (Derflinger,
/// Hörmann and Leydold 2010). That needs the survival function only. The error is measured between the nodes.
/// Besides the tolerance in probability, a value may move by `shift` times its size.
Fit fit_piece(const RealFunction& survival, double low, double high, double tolerance, double floor,
              double shift = 0) {
  constexpr std::size_t points = 2 * piece_terms - 1;
  std::array<double, points> offset{};
  std::array<double, points> tail{};
  for (std::size_t i = 0; i < points; ++i) {
    const double share = square(std::sin(std::numbers::pi / 2 * static_cast<double>(i) / (points - 1)));
    const double x = i + 1 == points ? high : low + (high - low) * share;
    offset[i] = x - low;
    tail[i] = survival(x);
  }
  Fit fit;
  const double mass = fit.piece.mass = tail.front() - tail.back();
  fit.piece.coefficients = {low, high - low};
  if (mass <= tolerance * tail.back() + floor || high - low <= 1e-13 * high) return {fit.piece, 0};

  std::array<double, points> share{};
  for (std::size_t i = 1; i < points; ++i) {
    share[i] = (tail.front() - tail[i]) / mass;
    if (share[i] <= share[i - 1]) return fit;
  }
  // Newton's divided differences on the even points, then multiplied out.
  std::array<double, piece_terms>& c = fit.piece.coefficients;
  for (std::size_t i = 0; i < piece_terms; ++i) c[i] = offset[2 * i];
  for (std::size_t order = 1; order < piece_terms; ++order) {
    for (std::size_t i = piece_terms - 1; i >= order; --i)
      c[i] = (c[i] - c[i - 1]) / (share[2 * i] - share[2 * (i - order)]);
  }
  for (std::size_t node = piece_terms - 1; node-- > 0;) {
    for (std::size_t i = node; i + 1 < piece_terms; ++i) c[i] -= share[2 * node] * c[i + 1];
  }

  fit.error = 0;
  for (std::size_t i = 1; i < points; i += 2) {
    double value = 0;
    for (std::size_t k = piece_terms; k-- > 0;) value = value * share[i] + c[k];
    const double spacing = (offset[i + 1] - offset[i - 1]) / (tail[i - 1] - tail[i + 1]);
    const double allowed =
        spacing * (tolerance * tail[i] + floor) / 2 + 2e-15 * high + shift * (low + offset[i]);
    const double error = std::abs(value - offset[i]) / allowed;
    fit.error = std::isnan(error) ? infinity : std::max(fit.error, error);
  }
  c[0] = low;
  return fit;
}

}  // namespace

bool PieceTable::even_enough(double low, double high) const {
  return std::abs(log_tilt(high) - log_tilt(low)) <= 0.125;
}

void PieceTable::add(Piece piece, double middle) {
  if (piece.mass <= 0 || middle > ceiling_) return;
  piece.log_weight = -log_tilt(middle);
  if (piece.log_weight != 0) piece.mass = std::exp(std::log(piece.mass) - piece.log_weight);
  pieces_.push_back(piece);
}

double PieceTable::drop_above(double ceiling) {
  ceiling_ = ceiling;
  return std::nextafter(ceiling, infinity);
}

void PieceTable::add_point(double mass, double x) { add({.mass = mass, .coefficients = {x}}, x); }

void PieceTable::add_uniform(double mass, double low, double high) {
  const double middle = low + (high - low) / 2;
  if (even_enough(low, high) || high - low <= 1e-13 * high) {
    add({.mass = mass, .coefficients = {low, high - low}}, middle);
  } else {
    add_uniform(mass / 2, low, middle);
    add_uniform(mass / 2, middle, high);
  }
}

void PieceTable::add_atoms(double weight, const Atoms& atoms, double cap, double floor) {
  const std::vector<double>& values = atoms.values();
  const auto end = values.begin() + static_cast<std::ptrdiff_t>(atoms.count_up_to(cap));
  for (auto first = values.begin() + static_cast<std::ptrdiff_t>(atoms.count_up_to(floor)); first < end;) {
    const auto last = std::partition_point(first + 1, end, [&](double x) {
      return !log_tilt_ || (x <= 1.125 * *first && even_enough(*first, x));
    });
    const auto count = static_cast<double>(last - first);
    const std::span<const double> chances =
        atoms.equally_likely() ? std::span<const double>()
                               : atoms.chances().subspan(static_cast<std::size_t>(first - values.begin()),
                                                         static_cast<std::size_t>(last - first));
    const double mass = chances.empty() ? weight * count / atoms.size()
                                        : weight * std::accumulate(chances.begin(), chances.end(), 0.0);
    if (*first == last[-1]) {
      add_point(mass, *first);
    } else {
      // The spare entries at both ends absorb rounding, and keep positions above 0.
      atoms_.push_back(*first);
      add({.mass = mass, .coefficients = {-static_cast<double>(atoms_.size()), -count}},
          (*first + last[-1]) / 2);
      if (!chances.empty()) {
        aliases_.resize(atoms_.size());
        std::ranges::copy(kernels::make_aliases({first, last}, chances), std::back_inserter(aliases_));
      }
      atoms_.insert(atoms_.end(), first, last);
      atoms_.push_back(last[-1]);
    }
    first = last;
  }
  add_point(weight * atoms.survival(cap), cap);
}

void PieceTable::add_continuous(double weight, const RealFunction& survival, double low, double cap,
                                double noise) {
  // A survival function that is noisier than the tolerance cannot be met; settle for what it has.
  const std::size_t before = pieces_.size();
  for (const double slack : {1.0, 1e2, 1e4}) {
    if (march(weight, survival, low, std::min(cap, largest_amount), slack * piece_tolerance, noise)) return;
    pieces_.resize(before);
  }
  throw std::runtime_error("A distribution is too irregular to tabulate. Use less extreme parameters.");
}

void PieceTable::add_knotted(double weight, const RealFunction& survival, std::span<const double> knots,
                             double low, double cap) {
  // A piece spans as many knots as it can. One that spans no knot is exact.
  auto next = std::ranges::upper_bound(knots, low);
  for (std::ptrdiff_t step = 1; low < cap && next != knots.end();) {
    step = std::min(step, knots.end() - next);
    const double high = std::min(next[step - 1], cap);
    if (step == 1) {
      add_uniform(weight * (survival(low) - survival(high)), low, high);
    } else if (Fit fit = fit_piece(survival, low, high, 0, negligible, knot_tolerance / 2);
               fit.error <= 1 && even_enough(low, high)) {
      fit.piece.mass *= weight;
      add(fit.piece, std::midpoint(low, high));
    } else {
      step = step * 2 / 3;
      continue;
    }
    low = high;
    next += step;
    step *= 2;
  }
  add_point(weight * survival(cap), cap);
}

bool PieceTable::march(double weight, const RealFunction& survival, double low, double cap, double tolerance,
                       double noise) {
  const auto matters = [&](double x) {
    const double tail = survival(x);
    return tail > least_probability && std::log(weight * tail) + log_tilt(x) > std::log(negligible);
  };
  const bool cap_matters = matters(cap);
  double x = std::min(low, cap);
  // The first piece is too light for its shape to matter, which steps over any singularity at the start.
  const double start = invert_survival(survival, 1 - tolerance / 4, x, cap);
  const double first_end = std::min(std::max(start, least_amount), cap);
  const double middle = x + (first_end - x) / 2;
  if (first_end > least_amount) {
    add({.mass = weight * (1 - survival(first_end)), .coefficients = {x, first_end - x}}, middle);
  } else {
    add_point(weight * (1 - survival(first_end)), middle);
  }
  x = first_end;

  double step = x;
  for (int attempts = 0; x < cap && (cap_matters || matters(x)); ++attempts) {
    if (attempts == 100'000) return false;
    heed_stop();
    const double high = std::min(x + std::max(step, 1e-14 * x), cap);
    step = high - x;
    if (step > 1e-13 * high && !even_enough(x, high)) {
      step /= 2;
      continue;
    }
    const double floor = negligible / weight * std::exp(-std::max(log_tilt(high), 0.0));
    Fit fit = fit_piece(survival, x, high, tolerance, floor + noise + least_probability);
    if (fit.error <= 1) {
      fit.piece.mass *= weight;
      add(fit.piece, x + step / 2);
      x = high;
    }
    step *= std::clamp(0.9 * std::pow(fit.error, -1.0 / piece_terms), 0.25, 4.0);
  }
  add_point(weight * survival(x), x);
  return true;
}

std::span<const double> PieceTable::atoms_of(const Piece& piece) const {
  const double first = -piece.coefficients[0];
  const double count = -piece.coefficients[1];
  if (first <= 0) return {};
  return std::span(atoms_).subspan(static_cast<std::size_t>(first), static_cast<std::size_t>(count));
}

double PieceTable::middle_of(const Piece& piece) const {
  if (const std::span<const double> atoms = atoms_of(piece); !atoms.empty())
    return std::midpoint(atoms.front(), atoms.back());
  double value = 0;
  for (std::size_t k = piece_terms; k-- > 0;) value = value / 2 + piece.coefficients[k];
  return value;
}

Proposal PieceTable::finish(bool normalised) && {
  double mass = 0;
  for (const Piece& piece : pieces_) mass += piece.mass;
  if (pieces_.empty()) return {kernels::make_piece_sampler({{.mass = 1}}), 0};
  if (normalised) {
    for (Piece& piece : pieces_) piece.log_weight += std::log(mass);
  }
  return {kernels::make_piece_sampler(pieces_, std::move(atoms_), std::move(aliases_)), mass};
}

}  // namespace cramer
