#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace cramer {

/// Incremental claims. Each origin is known from its first development period on, without gaps.
struct Triangle {
  std::vector<std::string> origins;
  std::vector<std::string> developments;
  std::vector<std::size_t> known;  ///< How many periods, for each origin.
  std::vector<double> amounts;     ///< The known cells, origin after origin.
};

/// Calls `visit(step, before, after)` for each known step of a cumulative amount, and `last(origin, amount)`.
template <class Visit, class Last>
void for_each_step(const Triangle& shape, std::span<const double> amounts, Visit visit, Last last) {
  std::size_t cell = 0;
  for (std::size_t origin = 0; origin < shape.known.size(); ++origin) {
    double sum = amounts[cell++];
    for (std::size_t j = 0; j + 1 < shape.known[origin]; ++j, ++cell) {
      // An amount that goes back to 0 must not leave its rounding behind, to be divided by.
      const double next = std::abs(sum + amounts[cell]) > 1e-12 * std::abs(sum) ? sum + amounts[cell] : 0;
      visit(j, std::exchange(sum, next), next);
    }
    last(origin, sum);
  }
}

/// The chain ladder's factors, and the sums that they are made of. Step j goes from period j to j + 1.
struct Development {
  std::vector<double> volumes;  ///< The cumulative amounts that have made each step, before it
  std::vector<double> ends;     ///< and after.
  std::vector<double> factors;  ///< 1 where the volume is 0.
  std::vector<double> latest;

  Development() = default;
  explicit Development(const Triangle& triangle) { assign(triangle, triangle.amounts); }

  /// For other amounts in the same cells.
  void assign(const Triangle& shape, std::span<const double> amounts);

  [[nodiscard]] double reserve(const Triangle& shape, std::size_t origin) const;
  [[nodiscard]] double total_reserve(const Triangle& shape) const;

  /// The product of the factors from each period on.
  [[nodiscard]] std::vector<double> to_ultimate() const;

  /// The amount to which each factor is applied: that of one origin, or else of all.
  [[nodiscard]] std::vector<double> projected(const Triangle& shape,
                                              std::optional<std::size_t> origin = {}) const;

  /// The derivatives of that reserve in the known cells.
  [[nodiscard]] std::vector<double> slopes(const Triangle& shape,
                                           std::optional<std::size_t> origin = {}) const;
};

/// With the standard errors of prediction of Mack (1993). The last element of a list by origin is the total.
struct ChainLadder {
  std::vector<double> factors;
  std::vector<double> factor_errors;
  std::vector<double> reserves;
  /// NaN where they rest on an amount below 0, or on a step without a variance.
  std::vector<double> std_errors;
  /// The deviation of the change in the estimated ultimate over the next year, by Merz and Wüthrich's linear
  /// approximation.
  std::vector<double> one_year_errors{};
  bool has_negative_amount = false;  ///< A cumulative one, known or projected.
  /// The first step that has too few origins for a variance, and too few steps before it to continue theirs.
  std::optional<std::size_t> step_without_variance{};
};

/// `year` is the number of development periods in one.
ChainLadder chain_ladder(const Triangle& triangle, std::size_t year);

}  // namespace cramer
