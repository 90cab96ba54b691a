#include "simulate/views/rare_layer.hpp"

#include <algorithm>
#include <cmath>

#include "analytic/years/view_payments.hpp"
#include "simulate/tallies/replications.hpp"

namespace cramer {
namespace {

/// Tables of counts leave out a probability of 1e-20, which must stay far below the chance of paying.
constexpr double least_bound = 1e-15;

/// A sum this close to an edge is on it: three full losses of 0.1 do not pass a deductible of 0.3.
constexpr double edge_rounding = 1e-12;

/// Weighted by the year's likelihood ratio.
struct RareSums {
  SkewedSums positive;
  SkewedSums exhausted;
  SkewedSums loss;
  SkewedSums squared_loss;
  SkewedSums reinstated;
};

/// The payments that make up a layer's sum, if their law is known exactly. That rules out the total of a
/// shock's continuous claims, which is known on a lattice.
std::optional<PaymentStreams> exact_payments(const Portfolio& portfolio, const Programme& programme,
                                             const ViewFormula& formula, bool needs_times) {
  ViewPayments found = view_payments(portfolio, programme, formula, 0);
  std::vector<Payment>& payments = found.sum.payments;
  const std::size_t lines = portfolio.lines.size();
  const auto is_on_a_lattice = [](const Payment& payment) { return !payment.claim.continuous.empty(); };
  if (found.sum.known != Known::law ||
      std::ranges::any_of(std::span(payments).subspan(lines), is_on_a_lattice) ||
      (needs_times && !found.at_random_times))
    return std::nullopt;
  // The numeric methods may have condensed them.
  for (std::size_t line = 0; line < lines; ++line) payments[line].claim = portfolio.lines[line].severity;
  return std::move(found.sum);
}

}  // namespace

Estimate RareSample::figure(const std::function<double(const YearMeans&)>& of_means) const {
  const auto at = [&](const std::function<double(const Estimate&)>& pick) {
    return of_means({pick(mean), std::max(pick(mean_square) - square(pick(mean)), 0.0), pick(reinstated)});
  };
  const double value = at(&Estimate::value);
  return {value, std::abs(at([](const Estimate& own) { return own.value + own.std_error; }) - value),
          at(&Estimate::ci_low), at(&Estimate::ci_high)};
}

std::optional<RareLayer> RareLayer::of(const Portfolio& portfolio, const Programme& programme,
                                       std::size_t layer, const ViewLimits& limits, double most_chance) {
  std::optional<ViewFormula> formula = view_formula(programme, layer, portfolio.lines.size());
  if (!formula || limits.annual == 0 || limits.moment_limit <= 2) return std::nullopt;
  const bool by_time =
      programme.layers[layer].has_paid_reinstatements() && programme.layers[layer].pro_rata_time;
  const std::optional<PaymentStreams> payments = exact_payments(portfolio, programme, *formula, by_time);
  const std::optional<RareSum> sum =
      payments ? tilt_towards(*payments, formula->annual.last_at(0)) : std::nullopt;
  if (!sum || !(sum->bound() >= least_bound && sum->bound() < most_chance) ||
      (by_time && std::ranges::any_of(sum->sources, &PayingEvents::joint)))
    return std::nullopt;
  return RareLayer(*sum, *std::move(formula), limits.exhaustion, by_time);
}

RareLayer::RareLayer(const RareSum& sum, ViewFormula formula, double exhaustion, bool pro_rata_time)
    : formula_(std::move(formula)),
      level_(sum.level),
      bound_(sum.bound()),
      exhaustion_(exhaustion),
      pro_rata_time_(pro_rata_time) {
  if (sum.moderate.bound > 0) kinds_.emplace_back(sum, TiltedYears::Kind::moderate);
  if (sum.large.bound > 0) kinds_.emplace_back(sum, TiltedYears::Kind::large);
}

double RareLayer::work_per_year() const {
  double work = 0;
  for (const TiltedYears& kind : kinds_) work += 80 + 4 * kind.claims_per_year();
  return work;
}

RareSample RareLayer::sample(Scheduler& scheduler, const Effort& effort) const {
  // One replication is a year of each kind. With R the premium pro rata to amount, that pro rata to time is
  // the mean of R(S(t)) over a uniform t.
  const auto replicate = [&](Random& random, std::span<double> sums, std::span<double> /*values*/) {
    const double time = pro_rata_time_ ? static_cast<double>(random.word()) * 0x1p-64 : 1;
    double positive = 0;
    double exhausted = 0;
    double loss = 0;
    double squared_loss = 0;
    double reinstated = 0;
    for (const TiltedYears& kind : kinds_) {
      const TiltedYears::Year year = kind.draw(random, time);
      if (year.sum <= level_ * (1 + edge_rounding)) continue;
      const double paid = formula_.annual(year.sum);
      positive += year.weight;
      exhausted += paid >= exhaustion_ * (1 - edge_rounding) ? year.weight : 0;
      loss += year.weight * paid;
      squared_loss += year.weight * square(paid);
      reinstated += year.weight * formula_.reinstatement_premium(year.early_sum);
    }
    add_record(sums, RareSums{SkewedSums::of(positive), SkewedSums::of(exhausted), SkewedSums::of(loss),
                              SkewedSums::of(squared_loss), SkewedSums::of(reinstated)});
  };
  const auto target = [&](const Tally& tally) {
    return sample_of_tally(tally).growth_to(effort.relative_error);
  };
  return sample_of_tally(
      run_replications(scheduler, {effort, work_per_year(), sums_in<RareSums>, 0, replicate, target}));
}

// No year weighs more than the bound, so each interval can make room for one more of that weight.
RareSample RareLayer::sample_of_tally(const Tally& tally) const {
  const auto sums = read_record<RareSums>(tally.sums);
  const auto years = static_cast<double>(tally.paths);
  const auto estimate = [&](const SkewedSums& own, double amount) {
    Estimate mean = own.values > 0 ? own.mean(years) : Estimate::exact(0);
    allow_for_rare_values(mean, bound_ * amount / years);
    return mean.at_least(0);
  };
  const auto of_amounts = [&](const SkewedSums& own) {
    return estimate(own, own.values / sums.positive.values);
  };
  return {years,
          estimate(sums.positive, 1),
          estimate(sums.exhausted, std::isinf(exhaustion_) ? 0 : 1),
          of_amounts(sums.loss),
          of_amounts(sums.squared_loss),
          of_amounts(sums.reinstated)};
}

}  // namespace cramer
