#pragma once

#include <span>

#include "analytic/years/view_law.hpp"

namespace cramer {

/// The deterministic figures of a layer's account, from the law of its view on each date of payment.
///
/// A mean adds up over the dates. The reinsurer's risk needs the result as a function of one sum: so there
/// must be one date, or each earlier sum must be a fixed share of the last, and time must not count.
AccountFigures<Numeric> account_law(const Layer& layer, const Bookkeeper& books,
                                    std::span<ViewLaw* const> dates);

}  // namespace cramer
