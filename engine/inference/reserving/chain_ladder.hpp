#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cramer {

/// Incremental claims. Each origin is known from its first development period on, without gaps.
struct Triangle {
  std::vector<std::string> origins;
  std::vector<std::string> developments;
  std::vector<std::size_t> known;  ///< How many periods, for each origin.
  std::vector<double> amounts;     ///< The known cells, origin after origin.
};

/// The total reserve for other amounts in the same cells. `work` is scratch space.
double chain_ladder_total(const Triangle& shape, std::span<const double> amounts, std::vector<double>& work);

/// With the standard errors of prediction of Mack (1993). The last element of a list by origin is the total.
struct ChainLadder {
  std::vector<double> factors;
  std::vector<double> factor_errors;
  std::vector<double> reserves;
  std::vector<double>
      std_errors;  ///< NaN where they rest on an amount below 0, or on a step without a variance.
  bool has_negative_amount = false;  ///< A cumulative one, known or projected.
  /// The first step that has too few origins for a variance, and too few steps before it to continue theirs.
  std::optional<std::size_t> step_without_variance{};
};

ChainLadder chain_ladder(const Triangle& triangle);

}  // namespace cramer
