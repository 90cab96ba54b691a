#pragma once

#include <memory>
#include <span>
#include <vector>

#include "model/severities/family.hpp"

namespace cramer {

/// A law that has no formula, such as the mixture of an event table's beta laws. Its survival function is
/// linear between knots. Copies share the data.
class Tabulated {
 public:
  /// The knots ascend, and `masses[i]` lies between knots i and i + 1. The masses need not add up to 1, but
  /// one must be positive.
  Tabulated(std::span<const double> knots, std::span<const double> masses);

  /// The first has all the probability above it, and the last none.
  [[nodiscard]] std::span<const double> knots() const { return table_->knots; }

  friend double survival(const Tabulated& claim, double x);
  friend double stop_loss(const Tabulated& claim, double x);
  friend double moment(const Tabulated& claim, int order);

 private:
  struct Table {
    std::vector<double> knots;
    std::vector<double> tails;
    std::vector<double> stop_losses;
  };

  [[nodiscard]] std::size_t next_knot(double x) const;

  std::shared_ptr<const Table> table_;
};

inline Extent extent(const Tabulated& claim) {
  return {.low = claim.knots().front(), .high = claim.knots().back(), .mgf_limit = infinity};
}

}  // namespace cramer
