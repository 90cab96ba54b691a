#pragma once

#include <string>
#include <string_view>

#include "studies/common/briefing.hpp"

namespace cramer {

/// The answer of a study that ranks its models by AIC: the order, the model to use, its parameters and its
/// lines to paste. `test` is that of the fit. Returns the model's name, or nothing if there is none.
///
/// The model to use has the fewest parameters among those that can be pasted and lie within 2 of the best
/// such AIC.
std::string answer_with_ranking(Briefing& briefing, std::string_view test);

}  // namespace cramer
