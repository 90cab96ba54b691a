#include "analytic/years/rare_sum.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "monitor/monitor.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

constexpr std::size_t most_listed_counts = 200'000;

/// The claim above which a ramp first pays.
double first_paid(const BrokenRamp& ramp) {
  for (const BrokenRamp::Piece& piece : ramp.pieces()) {
    if (const double from = std::max(piece.low, piece.ramp.last_at(0)); from < piece.high) return from;
  }
  return infinity;
}

/// A payment's probability between neighbouring edges, each part placed at its mean.
struct PaymentCells {
  std::vector<double> tails;  ///< P(Y > edge).
  std::vector<double> means;

  PaymentCells(const Payment& payment, std::span<const double> edges) {
    for (const double edge : edges) tails.push_back(payment.survival(edge));
    for (std::size_t j = 0; j + 1 < edges.size(); ++j) {
      heed_stop();
      const double width = edges[j + 1] - edges[j];
      const double mass = tails[j] - tails[j + 1];
      const double above =
          mass > 0 ? (payment.layer_mean(edges[j], edges[j + 1]) - width * tails[j + 1]) / mass : 0;
      means.push_back(edges[j] + std::clamp(above, 0.0, width));
    }
  }

  /// E(exp(slope Y); Y <= edge) - 1.
  [[nodiscard]] double growth(double slope, std::size_t edge) const {
    double sum = -tails[edge];
    for (std::size_t j = 0; j < edge; ++j) sum += (tails[j] - tails[j + 1]) * std::expm1(slope * means[j]);
    return sum;
  }
};

/// From 0 to `reach`: in ratios of √2 up to a sixteenth of it, and then in equal steps.
std::vector<double> edges_up_to(double reach) {
  std::vector<double> edges{0};
  if (reach == 0) return edges;
  for (int halves = 48; halves > 8; --halves) edges.push_back(reach * std::exp2(-halves / 2.0));
  for (int step = 2; step <= 32; ++step) edges.push_back(reach * step / 32);
  return edges;
}

/// Σ ln E m^N over the sources, if each payment's total probability grows by `growth_of(payment)`.
double log_total(const RareSum& sum, const std::function<double(std::size_t)>& growth_of) {
  heed_stop();
  double total = 0;
  std::vector<double> factors;
  for (const PayingEvents& source : sum.sources) {
    factors.clear();
    for (const PayingEvents::Member& member : source.members)
      factors.push_back(std::max(
          1 + growth_of(member.payment) / survival(sum.payments[member.payment].claim, member.floor), 0.0));
    total += source.log_total(source.event_factor(factors));
  }
  return total;
}

RareSum::Moderate best_moderate(const RareSum& sum, std::span<const PaymentCells> cells, std::size_t edge,
                                double split) {
  if (split == 0) return {};
  // A steeper tilt would need too many pieces, and is best only where the bound is next to nothing anyway.
  const double steepest = 100 / split;
  const Minimum best = find_minimum(
      [&](double log_slope) {
        const double slope = std::exp(log_slope);
        return log_total(sum, [&](std::size_t payment) { return cells[payment].growth(slope, edge); }) -
               slope * sum.level;
      },
      std::log(0.01 / sum.level), std::log(steepest), 12);
  return {std::exp(best.at), std::exp(best.value)};
}

RareSum::Large best_large(const RareSum& sum, std::span<const PaymentCells> cells, std::size_t edge) {
  const double none = log_total(sum, [&](std::size_t payment) { return -cells[payment].tails[edge]; });
  if (std::ranges::all_of(cells, [&](const PaymentCells& own) { return own.tails[edge] == 0; })) return {};
  // The factor max(1, y/scale) has a mean between 1 and 2.
  constexpr double mean_factor = 1.3;
  const Minimum best = find_minimum(
      [&](double log_boost) {
        const double growth = mean_factor * std::exp(log_boost) - 1;
        return log_total(sum, [&](std::size_t payment) { return growth * cells[payment].tails[edge]; }) -
               log_boost;
      },
      0, 2 - std::log(std::max(-none, 1e-40)), 12);
  return {.boost = std::exp(best.at), .bound = std::exp(best.value)};
}

/// The mean of the payments that exceed the split.
double mean_above_split(const RareSum& sum) {
  double chance = 0;
  double excess = 0;
  for (const PayingEvents& source : sum.sources) {
    const double events = std::max(-source.log_total(0), 1e-300);
    for (const PayingEvents::Member& member : source.members) {
      const Payment& payment = sum.payments[member.payment];
      const double weight = events * member.chance / survival(payment.claim, member.floor);
      chance += weight * payment.survival(sum.split);
      excess += weight * payment.layer_mean(sum.split, infinity);
    }
  }
  return sum.split + excess / chance;
}

}  // namespace

std::optional<PayingEvents> PayingEvents::of(const CountSource& source, std::span<const Payment> payments) {
  PayingEvents events;
  double any = 0;
  for (std::size_t k = 0; k < source.lines.size(); ++k) {
    const Payment& payment = payments[source.lines[k]];
    const double floor = first_paid(payment.ramp);
    const double chance =
        std::isinf(floor) ? 0
                          : survival(payment.claim, floor) * (source.shares.empty() ? 1 : source.shares[k]);
    if (chance > least_probability) events.members.push_back({source.lines[k], floor, chance});
    any += chance;
  }
  if (events.members.empty()) return events;
  events.joint = source.shares.empty() && events.members.size() > 1;
  const std::optional<Frequency> fewer =
      events.joint ? std::nullopt : thinned(source.frequency, std::min(any, 1.0));
  for (Member& member : events.members) member.chance /= fewer ? any : 1;
  events.counts = count_window(fewer.value_or(source.frequency));
  if (events.counts.probabilities.empty() || events.counts.probabilities.size() > most_listed_counts)
    return std::nullopt;
  for (const double chance : events.counts.probabilities) events.log_chances_.push_back(std::log(chance));
  return events;
}

double PayingEvents::event_factor(std::span<const double> factors) const {
  double factor = 1;
  for (std::size_t k = 0; k < members.size(); ++k)
    factor += (joint ? factor : 1) * members[k].chance * (factors[k] - 1);
  return std::max(factor, least_probability);
}

double PayingEvents::log_total(double event_factor) const {
  const double step = std::log(std::max(event_factor, least_probability));
  const auto term = [&](std::size_t i) {
    return log_chances_[i] + (counts.first + static_cast<double>(i)) * step;
  };
  double greatest = -infinity;
  for (std::size_t i = 0; i < log_chances_.size(); ++i) greatest = std::max(greatest, term(i));
  double sum = 0;
  for (std::size_t i = 0; i < log_chances_.size(); ++i)
    sum += term(i) > greatest - 40 ? std::exp(term(i) - greatest) : 0;
  return greatest + std::log(sum);
}

std::vector<double> PayingEvents::tilted_counts(double event_factor) const {
  const double total = log_total(event_factor);
  std::vector<double> chances(log_chances_.size());
  for (std::size_t i = 0; i < chances.size(); ++i)
    chances[i] =
        std::exp(log_chances_[i] + (counts.first + static_cast<double>(i)) * std::log(event_factor) - total);
  return chances;
}

std::optional<RareSum> tilt_towards(const PaymentStreams& streams, double level) {
  RareSum sum{streams.payments, {}, level};
  double top = 0;
  for (const CountSource& source : streams.sources()) {
    std::optional<PayingEvents> events = PayingEvents::of(source, sum.payments);
    if (!events) return std::nullopt;
    for (const PayingEvents::Member& member : events->members) {
      const Payment& payment = sum.payments[member.payment];
      top = std::max(top, payment.ramp.top(extent(payment.claim).high));
    }
    if (!events->members.empty()) sum.sources.push_back(*std::move(events));
  }
  const std::vector<double> edges = edges_up_to(std::min(top, level));
  std::vector<PaymentCells> cells;
  cells.reserve(sum.payments.size());
  for (const Payment& payment : sum.payments) cells.emplace_back(payment, edges);

  // From the top down, every other edge, until large payments alone are too common.
  sum.large.bound = infinity;
  for (std::size_t edge = edges.size() - 1;; edge -= std::min<std::size_t>(edge, 2)) {
    const RareSum::Large large = best_large(sum, cells, edge);
    if (large.bound >= sum.bound()) break;
    const RareSum::Moderate moderate = best_moderate(sum, cells, edge, edges[edge]);
    if (moderate.bound + large.bound < sum.bound()) {
      sum.split = edges[edge];
      sum.moderate = moderate;
      sum.large = large;
    }
    if (edge == 0) break;
  }
  // A kind of year that is so much rarer than the other is lost in any error that a run can reach.
  constexpr double unseen = 1e-9;
  if (sum.moderate.bound < unseen * sum.large.bound) sum.moderate = {};
  if (sum.large.bound < unseen * sum.moderate.bound) sum.large = {};
  if (sum.large.bound > 0) sum.large.scale = mean_above_split(sum);
  return sum;
}

}  // namespace cramer
