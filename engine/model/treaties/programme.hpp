#pragma once

#include <optional>
#include <string>

#include "kernels/years/years.hpp"
#include "model/dependence/count_sources.hpp"
#include "model/treaties/ramp.hpp"

namespace cramer {

using kernels::LayerTerms;

/// Layers with their names. Its views are the layers, then gross, then net.
struct Programme {
  std::vector<std::string> names;
  std::vector<LayerTerms> layers;

  [[nodiscard]] std::size_t gross() const { return layers.size(); }
  [[nodiscard]] std::string view_name(std::size_t view) const;
};

/// Layers of one stage whose shares add up to more than 1 somewhere on a line.
struct Alternatives {
  std::vector<std::size_t> layers;
  std::size_t line;
};

/// The first such set on each line, if any.
std::vector<Alternatives> find_alternatives(const Programme& programme, std::size_t lines);

/// A view whose annual loss is `annual(Σ per_claim[line](claim))`.
struct ViewFormula {
  std::vector<Ramp> per_claim;
  Ramp annual;
};

/// Empty where the order of the claims, or a pair of annual totals, matters.
std::optional<ViewFormula> view_formula(const Programme& programme, std::size_t view, std::size_t lines);

/// For each line, what the view makes of a claim that is the only one of its year.
std::vector<Ramp> lone_claim_ramps(const Programme& whole, std::size_t view, std::size_t lines);

/// A layer's annual losses in the years whose claims all either miss it or fill it. None for gross and net.
std::vector<double> total_loss_atoms(const Programme& programme, std::size_t view);

/// What can be said of any view without simulating it.
struct ViewLimits {
  double annual = infinity;        ///< No year loses more,
  double per_claim = infinity;     ///< and no claim does.
  double exhaustion = infinity;    ///< The annual loss at which an aggregate limit is used up.
  double moment_limit = infinity;  ///< Moments of lower order are finite.
};

ViewLimits view_limits(const Programme& programme, std::size_t view, const Portfolio& portfolio);

}  // namespace cramer
