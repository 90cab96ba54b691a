#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "analytic/years/count_transform.hpp"
#include "analytic/years/payment.hpp"
#include "model/dependence/count_sources.hpp"

namespace cramer {

/// How much of a law some payments get right.
enum class Known : std::uint8_t { nothing, mean, variance, law };

/// A year's payments: independent counts of events, whose `lines` are positions in `payments`.
class PaymentStreams {
 public:
  std::vector<Payment> payments;
  Known known = Known::law;
  /// The share of the year that has passed. Each event falls within it with that chance.
  double time = 1;

  void add(CountSource source);
  /// Events that each bring one of these payments. At most one of them can be positive at a time.
  void add(const Frequency& frequency, std::vector<Payment> exclusive);
  void limit_to(Known most) { known = std::min(known, most); }

  [[nodiscard]] const std::vector<CountSource>& sources() const { return sources_; }
  /// ln E z^S for their sum S, given E z^Y - 1 for each payment Y.
  [[nodiscard]] Complex log_transform(const std::function<Complex(std::size_t)>& less_one) const;
  /// Its complex multiplications, roughly.
  [[nodiscard]] double transform_cost() const;
  /// P(some payment exceeds y).
  [[nodiscard]] double any_above(double y) const;

 private:
  std::vector<CountSource> sources_;
  std::vector<CountTransform> transforms_;
};

}  // namespace cramer
