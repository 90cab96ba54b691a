#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// Ruin probabilities over a grid of initial surplus, horizon and retention.
Study ruin_study();

}  // namespace cramer
