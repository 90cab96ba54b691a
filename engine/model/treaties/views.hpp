#pragma once

#include <optional>

#include "model/dependence/count_sources.hpp"
#include "model/treaties/broken_ramp.hpp"
#include "model/treaties/programme.hpp"

// What can be said of one view of a programme without simulating it.
namespace cramer {

/// A view whose annual loss is `annual(S)`, where S adds up what the view makes of each event.
struct ViewFormula {
  std::vector<BrokenRamp> per_claim;  ///< By line, for an event of one claim, and before any share by row.
  Ramp annual;
  Ramp reinstatement_premium{};  ///< Of S too, and pro rata to amount.
  /// What an event passes through: the layers that inure, in stages, and then the view's own if it is a
  /// layer.
  std::vector<std::vector<std::size_t>> inuring{};
  std::optional<std::size_t> own{};
};

/// Empty where the order of the events, or a pair of annual totals, matters.
std::optional<ViewFormula> view_formula(const Programme& programme, std::size_t view, std::size_t lines);

/// For each line, what the view makes of a claim that is the only one of its year.
std::vector<BrokenRamp> lone_claim_ramps(const Programme& programme, std::size_t view, std::size_t lines);

/// A layer's annual losses in the years whose claims all either miss it or fill it. None for gross and net.
std::vector<double> total_loss_atoms(const Programme& programme, std::size_t view);

struct ViewLimits {
  double annual = infinity;        ///< No year loses more,
  double per_claim = infinity;     ///< no claim does,
  double per_event = infinity;     ///< and no event.
  double exhaustion = infinity;    ///< The annual loss at which an aggregate limit is used up.
  double moment_limit = infinity;  ///< Moments of lower order are finite.

  /// Of one line's part of the loss.
  struct OfLine {
    bool can_reach = false;
    double moment_limit = infinity;
  };
  std::vector<OfLine> lines;
};

ViewLimits view_limits(const Programme& programme, std::size_t view, const Portfolio& portfolio);

}  // namespace cramer
