#pragma once

#include "inference/regression/matrix.hpp"
#include "input/tables/labels.hpp"

namespace cramer {

/// Adds the columns that the roles `covariates` and `factors` name, if any.
void add_regressors(Design& design, const DataFile& file);

/// Refuses a design whose columns depend on one another, naming them. `key` is the one to blame.
void refuse_singular(const Design& design, const Section& keys, std::string_view key,
                     std::string_view remedy);

}  // namespace cramer
