#pragma once

#include <functional>
#include <optional>

#include "analytic/years/lattice_sum.hpp"
#include "analytic/years/payment_streams.hpp"
#include "numerics/numeric.hpp"

namespace cramer {

/// A year's total payments. The Fourier transform is damped, and claims are cut at the end of the range, so
/// nothing wraps round whatever the range.
class CompoundSum {
 public:
  explicit CompoundSum(PaymentStreams streams);

  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double variance() const { return variance_; }

  /// So many claims that the total keeps well away from 0, and a lattice need not start there.
  [[nodiscard]] bool is_narrow() const { return variance_ < square(mean_ / 16); }

  /// P(some payment exceeds y).
  [[nodiscard]] double any_above(double y) const { return streams_.any_above(y); }
  [[nodiscard]] Known known() const { return streams_.known; }

  /// The same claims, up to a time within the year.
  [[nodiscard]] CompoundSum until(double time) const;

  /// The largest number of which all atoms are multiples, or at least the largest payments; 0 if none.
  [[nodiscard]] double unit(double range) const;

  /// True if every payment is an atom.
  [[nodiscard]] bool is_discrete() const;

  /// Empty if it would cost more than `allowance`.
  [[nodiscard]] std::optional<LatticeSum> on_lattice(double range, double span, double allowance) const;

 private:
  [[nodiscard]] std::size_t least_steps(double span) const;
  [[nodiscard]] std::vector<Complex> transform(
      const Circle& circle, const std::function<std::vector<Complex>(std::size_t)>& of_line,
      std::size_t first) const;

  PaymentStreams streams_;
  double mean_ = 0;
  double variance_ = 0;
};

}  // namespace cramer
