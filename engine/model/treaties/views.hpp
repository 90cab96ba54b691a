#pragma once

#include <optional>

#include "model/dependence/count_sources.hpp"
#include "model/treaties/programme.hpp"

// What can be said of one view of a programme without simulating it.
namespace cramer {

/// A view whose annual loss is `annual(S)`, where S = Σ per_claim[line](claim).
struct ViewFormula {
  std::vector<Ramp> per_claim;
  Ramp annual;
  Ramp reinstatement_premium{};  ///< Of S too, and pro rata to amount.
};

/// Empty where the order of the claims, or a pair of annual totals, matters.
std::optional<ViewFormula> view_formula(const Programme& programme, std::size_t view, std::size_t lines);

/// For each line, what the view makes of a claim that is the only one of its year.
std::vector<Ramp> lone_claim_ramps(const Programme& programme, std::size_t view, std::size_t lines);

/// A layer's annual losses in the years whose claims all either miss it or fill it. None for gross and net.
std::vector<double> total_loss_atoms(const Programme& programme, std::size_t view);

struct ViewLimits {
  double annual = infinity;        ///< No year loses more,
  double per_claim = infinity;     ///< and no claim does.
  double exhaustion = infinity;    ///< The annual loss at which an aggregate limit is used up.
  double moment_limit = infinity;  ///< Moments of lower order are finite.
};

ViewLimits view_limits(const Programme& programme, std::size_t view, const Portfolio& portfolio);

}  // namespace cramer
