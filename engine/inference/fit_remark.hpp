#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace cramer {

enum class FitStatus : std::uint8_t {
  regular,
  no_fit,
  infeasible,
  not_converged,
  on_boundary,
  on_boundary_or_flat,
  no_standard_errors
};

/// As the column `status` has it. Empty for a regular fit.
std::string_view name_of(FitStatus status);

/// What is amiss with a fit, if anything.
struct FitRemark {
  FitStatus status = FitStatus::regular;
  std::string_view reason{};

  [[nodiscard]] bool empty() const { return status == FitStatus::regular; }

  /// The status, then the reason.
  [[nodiscard]] std::string text() const;
};

}  // namespace cramer
