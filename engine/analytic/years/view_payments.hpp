#pragma once

#include "analytic/years/payment_streams.hpp"
#include "model/treaties/views.hpp"

namespace cramer {

/// What the sources of a portfolio bring to a view with a formula, before its annual terms.
struct ViewPayments {
  PaymentStreams sum;           ///< They add up to the year's sum.
  PaymentStreams claims;        ///< The largest of them is the year's largest claim,
  PaymentStreams events;        ///< and here its largest event.
  bool at_random_times = true;  ///< False with a catalogue or an annual total, which have times of their own.
  bool tabulated = false;       ///< Some law is a table, good to the errors that `BetaMixture` states.
};

/// `budget` is in operations, for the totals of common shocks.
ViewPayments view_payments(const Portfolio& portfolio, const Programme& programme, const ViewFormula& formula,
                           double budget);

}  // namespace cramer
