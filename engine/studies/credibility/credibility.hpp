#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// Credibility premiums: linear, in regression, and by hierarchical generalised linear models.
Study credibility_study();

}  // namespace cramer
