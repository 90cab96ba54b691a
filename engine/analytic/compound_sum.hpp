#pragma once

#include <array>
#include <functional>
#include <optional>

#include "analytic/fourier.hpp"
#include "analytic/numeric.hpp"
#include "model/count_sources.hpp"
#include "model/ramp.hpp"

namespace cramer {

/// ln E z^N at z = 1 + less_one.
class CountTransform {
 public:
  explicit CountTransform(const Frequency& frequency);
  Complex operator()(Complex less_one) const;

  /// Complex multiplications a call, roughly.
  [[nodiscard]] double cost() const { return 100 + static_cast<double>(window_.probabilities.size()); }

 private:
  Frequency frequency_;
  CountWindow window_;  ///< For a truncated law, which has no formula.
};

/// What a treaty makes of a claim.
struct Payment {
  Severity claim;
  Ramp ramp;

  /// P(Y > y).
  [[nodiscard]] double survival(double y) const;

  /// The integral of P(Y > y) from low to high.
  [[nodiscard]] double layer_mean(double low, double high) const;
  [[nodiscard]] double second_moment() const;

  /// The positive values up to `range` that have a probability of their own, with those probabilities.
  [[nodiscard]] std::vector<std::pair<double, double>> atoms(double range) const;
};

/// The law of a year's total payments S on a lattice, exact up to `top`.
struct LatticeSum {
  double span = 0;
  std::size_t first = 0;       ///< Nothing lies below this many steps.
  std::vector<double> tail;    ///< P(S > j span), from j = first.
  std::vector<double> atomic;  ///< The part of P(S = j span) that is due to true atoms; may be empty.
  bool stray_atoms = false;    ///< Some atoms lie between lattice points.
  double noise = 0;            ///< In each probability.
  double variance = 0;         ///< Of the lattice's claims, summed over a year.
  double work = 0;

  [[nodiscard]] double top() const { return static_cast<double>(first + tail.size() - 2) * span; }

  /// P(S > x), and the probability in the lattice cell of x that is not a true atom.
  [[nodiscard]] double survival(double x) const;
  [[nodiscard]] double smooth_mass(double x) const;

  /// The least x with P(S > x) <= p; `top` if that is further out.
  [[nodiscard]] double upper_quantile(double p) const;

  /// E L and E L² for L = min((S - low)+, high - low).
  [[nodiscard]] std::array<double, 2> layer_moments(double low, double high) const;
};

/// A year's total payments. The Fourier transform is damped, and claims are cut at the end of the range, so
/// nothing wraps round whatever the range.
class CompoundSum {
 public:
  CompoundSum(std::vector<CountSource> sources, std::vector<Payment> payments);

  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double variance() const { return variance_; }

  /// P(some payment exceeds y).
  [[nodiscard]] double any_above(double y) const;

  /// The same claims, up to a time within the year.
  [[nodiscard]] CompoundSum until(double time) const;

  /// The largest number of which all atoms are multiples, or at least the largest payments; 0 if none.
  [[nodiscard]] double unit(double range) const;

  /// True if every payment is an atom.
  [[nodiscard]] bool is_discrete() const;

  /// Empty if it would cost more than `allowance`.
  [[nodiscard]] std::optional<LatticeSum> on_lattice(double range, double span, double allowance) const;

 private:
  /// ln E z^S, given E z^Y - 1 for each line.
  [[nodiscard]] Complex log_transform(const std::function<Complex(std::size_t)>& less_one) const;
  [[nodiscard]] std::size_t least_steps(double span) const;
  [[nodiscard]] std::vector<Complex> transform(
      const Circle& circle, const std::function<std::vector<Complex>(std::size_t)>& of_line,
      std::size_t first) const;

  std::vector<CountSource> sources_;
  std::vector<CountTransform> transforms_;
  std::vector<Payment> payments_;
  double mean_ = 0;
  double variance_ = 0;
};

}  // namespace cramer
