#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// The reserve of a run-off triangle, by the chain ladder and by the predictors of Doray (1997).
Study reserve_study();

}  // namespace cramer
