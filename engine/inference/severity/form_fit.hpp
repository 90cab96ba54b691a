#pragma once

#include <vector>

#include "inference/fit_remark.hpp"
#include "inference/severity/distances.hpp"
#include "inference/severity/forms.hpp"

namespace cramer {

/// A family by maximum likelihood, under truncation and censoring.
struct FormFit {
  std::vector<Parameter> keys;           ///< NaN on the boundary.
  int parameters = 0;                    ///< The keys that were estimated.
  double log_likelihood = not_a_number;  ///< On the boundary, its supremum.
  FitRemark remark{};  ///< On the boundary, the reason names the law that the family tends to.

  /// The law that has this likelihood, and that law's family fitted briefly to other losses. The second gives
  /// nothing if they have no fit.
  Depth depth{};
  std::function<Depth(const LossSample&)> refit{};
};

/// The form is one of the frame, and the frame that of the sample.
FormFit fit_form(const Form& form, const LossFrame& frame, const LossSample& sample);

}  // namespace cramer
