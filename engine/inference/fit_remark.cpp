#include "inference/fit_remark.hpp"

#include <fmt/format.h>

namespace cramer {

std::string_view name_of(FitStatus status) {
  switch (status) {
    case FitStatus::regular:
      break;
    case FitStatus::no_fit:
      return "no fit";
    case FitStatus::infeasible:
      return "no feasible solution";
    case FitStatus::not_converged:
      return "no convergence";
    case FitStatus::on_boundary:
      return "on the boundary";
    case FitStatus::on_boundary_or_flat:
      return "on the boundary, or flat";
    case FitStatus::no_standard_errors:
      return "no standard errors";
  }
  return "";
}

std::string FitRemark::text() const {
  return fmt::format("{}{}{}", name_of(status), reason.empty() ? "" : ": ", reason);
}

}  // namespace cramer
