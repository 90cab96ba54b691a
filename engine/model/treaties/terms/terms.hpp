#pragma once

#include <tuple>

#include "model/treaties/terms/aggregate_deductible.hpp"
#include "model/treaties/terms/commission.hpp"
#include "model/treaties/terms/corridor.hpp"
#include "model/treaties/terms/event_limit.hpp"
#include "model/treaties/terms/excess.hpp"
#include "model/treaties/terms/franchise.hpp"
#include "model/treaties/terms/index_clause.hpp"
#include "model/treaties/terms/no_claims_bonus.hpp"
#include "model/treaties/terms/premium.hpp"
#include "model/treaties/terms/profit_commission.hpp"
#include "model/treaties/terms/reinstatements.hpp"
#include "model/treaties/terms/share.hpp"
#include "model/treaties/terms/surplus.hpp"
#include "model/treaties/terms/swing.hpp"

namespace cramer {

/// The terms of a layer, in the order in which they act.
using Terms =
    std::tuple<Excess, Franchise, IndexClause, Surplus, EventLimit, AggregateDeductible, Reinstatements,
               Share, Premium, Swing, Corridor, Commission, ProfitCommission, NoClaimsBonus>;

}  // namespace cramer
