#pragma once

#include <vector>

#include "studies/common/study.hpp"

namespace cramer {

std::vector<Study> all_studies();

/// The brief of a result, from its scenario and its tables.
Briefing brief_of(const Study& study, const Node& scenario, const Result& result);

/// Gives a stored result of an earlier release the brief that its tables allow. Any other result stays as it
/// is.
Result with_brief(Result stored);

}  // namespace cramer
