#pragma once

#include <optional>
#include <span>
#include <vector>

namespace cramer {

/// A lognormal law seen only above a displacement, by maximum likelihood.
struct TruncatedLognormal {
  double meanlog;
  double sdlog;
  std::vector<double> std_errors;
};

/// Empty if the likelihood rises for ever towards the Pareto law, its limit.
std::optional<TruncatedLognormal> fit_truncated_lognormal(std::span<const double> losses,
                                                          double displacement);

}  // namespace cramer
