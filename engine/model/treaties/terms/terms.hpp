#pragma once

#include <tuple>

#include "model/treaties/terms/aggregate_deductible.hpp"
#include "model/treaties/terms/excess.hpp"
#include "model/treaties/terms/reinstatements.hpp"
#include "model/treaties/terms/share.hpp"

namespace cramer {

/// The terms of a layer, in the order in which they act.
using Terms = std::tuple<Excess, AggregateDeductible, Reinstatements, Share>;

}  // namespace cramer
