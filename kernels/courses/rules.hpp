#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace cramer::kernels {

/// When the surplus is looked at: for ruin, for dividends and for injections.
enum class Observed : std::uint8_t { always, year_end };

/// The present value of 1 a year up to `time`, at a force of interest.
inline double annuity_at(double force, double time) {
  return force > 0 ? -std::expm1(-force * time) / force : time;
}

/// Its inverse.
inline double term_of_annuity(double force, double value) {
  return force > 0 ? -std::log1p(-force * value) / force : value;
}

/// What moves a surplus besides premiums and claims.
struct SurplusRules {
  Observed observed = Observed::always;
  double interest = 0;    ///< A force.
  double volatility = 0;  ///< Of the Brownian term, over a unit of time.
  double barrier = std::numeric_limits<double>::infinity();
  bool injections = false;
  double discount = 0;  ///< The force at which dividends and injections are valued.

  [[nodiscard]] bool at_year_ends() const { return observed == Observed::year_end; }
  [[nodiscard]] bool has_barrier() const { return std::isfinite(barrier); }
  /// True if ruin is that of Cramér and Lundberg's model. Injections come only after it.
  [[nodiscard]] bool leave_ruin_plain() const {
    return !at_year_ends() && interest == 0 && volatility == 0 && !has_barrier();
  }
  /// Injections that a Brownian term calls for are spread over a step, so they have no one discount factor.
  /// They take one that
  /// falls by 1/k at each tick of a Poisson process of rate kq, and so has the mean exp(-qt).
  static constexpr double ticks_per_fall = 16;
  [[nodiscard]] double tick_rate() const {
    return injections && volatility > 0 && !at_year_ends() ? ticks_per_fall * discount : 0;
  }
  /// The variance of the Brownian term up to `time`, discounted at the force of interest.
  [[nodiscard]] double brownian_variance(double time) const {
    return volatility > 0 ? volatility * volatility * annuity_at(2 * interest, time) : 0;
  }
};

}  // namespace cramer::kernels
