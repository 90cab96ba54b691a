#include "analytic/ruin/lundberg.hpp"

#include <algorithm>

#include "monitor/monitor.hpp"
#include "numerics/solvers.hpp"

namespace cramer {

LundbergTheory::LundbergTheory(const ClaimProcess& process, Cover cover, double volatility)
    : premium_(cover.net_premium), variance_(square(volatility)), mixed_(process.has_mixing()) {
  const Extent claims = process.retained_extent(cover.retention);
  if (claims.mgf_limit == 0 || process.has_yearly_counts() ||
      (process.has_renewal() && !process.is_sparre_andersen()))
    return;
  if (volatility > 0 && (!process.is_poisson() || claims.high == 0)) return;
  applies_ = true;
  double largest_mean = 0;
  for (const EventSource& source : process.sources) {
    Source& own = sources_.emplace_back();
    own.background = source.background;
    if (source.mixing) own.mixing.emplace(make_severity(*source.mixing), infinity);
    if (source.wait) wait_.emplace(*source.wait, infinity);
    for (const Severity& claim : source.claims) {
      reach_ = std::min(reach_, own.claims.emplace_back(claim, cover.retention).reach());
      largest_mean = std::max(largest_mean, limited_mean(claim, cover.retention));
    }
  }
  first_step_ = std::min(0.1 / largest_mean, reach_ / 4);
  sampling_reach_ = 0.998 * std::min(claims.mgf_limit, 2 * reach_);
  if (mixed_) return;
  const std::optional<double> ultimate = certain_outcome(process, {cover, 0, infinity});
  if (ultimate) {
    adjustment_ = *ultimate == 0 ? infinity : 0;
  } else {
    adjustment_ = solve_adjustment();
  }
}

Mgf LundbergTheory::Source::event_mgf(double r) const {
  Mgf product;
  for (const CappedMgf& claim : claims) {
    const Mgf factor = claim(r);
    product = {product.excess + factor.excess + product.excess * factor.excess,
               product.slope * (1 + factor.excess) + (1 + product.excess) * factor.slope};
  }
  return product;
}

LundbergTheory::Growth LundbergTheory::growth(double r) const {
  if (!wait_) return mixed_growth(r, 1);
  // For a renewal process the growth s solves E exp(rX) E exp(-sW) = 1.
  const CappedMgf& wait = *wait_;
  const Mgf claim = sources_.front().event_mgf(r);
  const double target = claim.excess / (1 + claim.excess);
  const double s = r == 0 ? 0
                          : find_root_above([&](double x) { return -wait(-x).excess - target; }, 0,
                                            std::max(target / wait(0).slope, 1e-300), 1e150);
  if (std::isnan(s) || claim.excess > 1e9) return {infinity, infinity, infinity};
  const Mgf discount = wait(-s);
  const double claims = (1 + discount.excess) / discount.slope;
  return {s, claims * claim.slope / (1 + claim.excess), claims};
}

/// ln E exp(r S(time))/time for Poisson sources, mixed or not.
LundbergTheory::Growth LundbergTheory::mixed_growth(double r, double time) const {
  heed_stop();
  Growth sum{variance_ * square(r) / 2, variance_ * r, 0};
  for (const Source& source : sources_) {
    const Mgf event = source.event_mgf(r);
    double intensity = source.background;
    sum.value += source.background * event.excess;
    if (source.mixing) {
      if (time * event.excess >= source.mixing->reach()) return {infinity, infinity, infinity};
      const Mgf mixing = (*source.mixing)(time * event.excess);
      sum.value += std::log1p(mixing.excess) / time;
      intensity += mixing.slope / (1 + mixing.excess);
    }
    sum.slope += intensity * event.slope;
    sum.claims += intensity * (1 + event.excess) * static_cast<double>(source.claims.size());
  }
  return std::isfinite(sum.value + sum.slope) ? sum : Growth{infinity, infinity, infinity};
}

double LundbergTheory::solve_adjustment() const {
  const auto excess_cost = [&](double r) {
    return (r == 0 ? growth(0).slope : growth(r).value / r) / premium_ - 1;
  };
  return find_root_above(excess_cost, 0, first_step_, reach_);
}

double LundbergTheory::lundberg_bound(double initial_surplus) const {
  return std::isinf(adjustment_) ? 0 : std::exp(-adjustment_ * initial_surplus);
}

/// Centeno's Corollary 1.1. Where the root is out of reach, the last r within it still gives a true bound.
double LundbergTheory::best_exponent(double initial_surplus, double horizon) const {
  if (std::isnan(adjustment_)) return reach_;
  if (std::isinf(horizon)) return adjustment_;
  const double needed = premium_ + initial_surplus / horizon;
  if (needed <= 0) return 0;
  const double r = find_root_above([&](double x) { return growth(x).slope / needed - 1; }, adjustment_,
                                   first_step_, reach_);
  return std::isnan(r) ? reach_ : r;
}

double LundbergTheory::log_gerber_bound(double initial_surplus, double horizon) const {
  if (!applies_ || mixed_ || wait_) return not_a_number;
  if (std::isinf(adjustment_)) return -infinity;
  if (std::isinf(first_step_))
    return -premium_ * horizon <= ruin_level(initial_surplus) ? -infinity : 0;  // no claims
  const double r = best_exponent(initial_surplus, horizon);
  if (std::isinf(horizon) || r == adjustment_) return -r * initial_surplus;
  return std::min(0.0, -r * initial_surplus + horizon * std::max(growth(r).value - r * premium_, 0.0));
}

double LundbergTheory::gerber_bound(double initial_surplus, double horizon) const {
  return std::exp(log_gerber_bound(initial_surplus, horizon));
}

std::optional<Tilt> LundbergTheory::tilt(double initial_surplus, double horizon) const {
  if (!applies_ || std::isinf(adjustment_) || std::isinf(first_step_) || (wait_ && premium_ < 0))
    return std::nullopt;
  if (std::isinf(horizon) && (mixed_ || !(adjustment_ <= sampling_reach_))) return std::nullopt;
  if (mixed_) return mixed_tilt(initial_surplus, horizon);

  const double r = best_exponent(initial_surplus, horizon);
  const Growth rate = growth(r);
  if (!std::isfinite(rate.claims)) return std::nullopt;
  // A tilted path drifts towards ruin, and has to get there by at least one claim's worth.
  const double drift = rate.slope - premium_;
  const double distance = initial_surplus + rate.slope / rate.claims;
  const double time = drift > 0 ? std::min(horizon, distance / drift) : horizon;
  const double kappa = std::isinf(horizon) ? 0 : std::max(rate.value - r * premium_, 0.0) * horizon;
  return Tilt{r, wait_ ? rate.value : 0, {}, std::min(kappa - r * initial_surplus, 0.0), rate.claims * time};
}

/// Chernoff's bound on the loss at the likeliest time of ruin, with the intensities tilted to match.
Tilt LundbergTheory::mixed_tilt(double initial_surplus, double horizon) const {
  const auto tilt_at = [&](double time) {
    const double needed = premium_ + initial_surplus / time;
    double r = needed <= 0
                   ? 0
                   : find_root_above([&](double x) { return mixed_growth(x, time).slope / needed - 1; }, 0,
                                     first_step_, reach_);
    if (std::isnan(r)) r = reach_;
    while (r > 0 && std::isinf(mixed_growth(r, time).value)) r *= 0.99;
    const Growth rate = mixed_growth(r, time);
    Tilt tilt{r, 0, {}, time * (rate.value - r * needed), rate.claims * time};
    for (const Source& source : sources_)
      tilt.mixing.push_back(source.mixing ? time * source.event_mgf(r).excess : 0);
    return tilt;
  };
  const Minimum earlier = find_minimum(
      [&](double log_share) { return -tilt_at(horizon * std::exp(log_share)).log_scale; }, -12, 0, 10);
  const Tilt last = tilt_at(horizon);
  return -earlier.value > last.log_scale ? tilt_at(horizon * std::exp(earlier.at)) : last;
}

}  // namespace cramer
