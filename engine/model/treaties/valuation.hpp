#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "model/portfolio.hpp"

namespace cramer {

/// The lines to which a programme applies, and the date at which their claims are valued.
struct Valuation {
  static constexpr auto all_years = static_cast<std::size_t>(-1);

  std::span<const Line> lines;
  double inflation = 0;
  std::size_t years = all_years;  ///< Of payments made.

  /// Σ p/deflator(I) over the payments p = w I that a claim of 1 at base prices has had, where I is the
  /// index.
  template <class Deflator>
  [[nodiscard]] double paid(std::size_t line, Deflator deflator) const {
    const std::vector<double>& shares = lines[line].payments;
    double sum = 0;
    double index = 1;
    for (std::size_t t = 0; t < std::min(years, shares.size()); ++t) {
      index *= 1 + inflation;
      sum += shares[t] * index / deflator(index);
    }
    // Shares that add up to 1 leave a claim as it is, to the last bit.
    return std::abs(sum - 1) < 1e-14 ? 1 : sum;
  }

  [[nodiscard]] double paid(std::size_t line) const {
    return paid(line, [](double /*index*/) { return 1.0; });
  }
};

}  // namespace cramer
