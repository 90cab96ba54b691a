#pragma once

#include <memory>
#include "model/frequencies/count_law.hpp"
#include "numerics/fourier.hpp"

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
  CountWindow window_;                          ///< For a truncated law, which has no formula.
  std::shared_ptr<const CountTransform> base_;  ///< For a zero-modified law.
};

}  // namespace cramer
