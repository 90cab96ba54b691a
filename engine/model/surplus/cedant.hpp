#pragma once

#include <optional>

#include "kernels/courses/courses.hpp"
#include "model/claim_process.hpp"
#include "model/treaties/broken_ramp.hpp"
#include "model/treaties/programme.hpp"

namespace cramer {

using kernels::SurplusRules;

/// An insurer with its reinsurance: all that decides the course of its surplus but the initial value.
struct Cedant {
  Portfolio portfolio;
  Programme programme;
  SurplusRules rules;
  /// The retention is inf unless the programme is a plain one. The premium is net of what the layers take
  /// evenly.
  Cover cover;
  /// The same net claims for the plain kernel and for the theory, once they are capped at the retention. Only
  /// if each claim's net amount depends on that claim alone.
  std::optional<ClaimProcess> process;

  /// True if the layers leave a fixed function of each claim, and cost nothing but their even premiums.
  [[nodiscard]] bool pays_by_claim() const;
  /// A copula or a catalogue makes a year that cannot be drawn event by event.
  [[nodiscard]] bool needs_whole_years() const {
    return !portfolio.copulas.empty() || portfolio.catalogue != nullptr;
  }
  /// Premium less expected claims in a unit of time. It holds if it `pays_by_claim`.
  [[nodiscard]] double drift() const;
  /// Moments of a net claim below this order are finite.
  [[nodiscard]] double moment_limit() const;
  /// True if some run of claims within a year exceeds any amount, whatever the layers pay.
  [[nodiscard]] bool can_lose_anything() const;
  [[nodiscard]] RuinCell cell(double initial_surplus, double horizon) const {
    return {cover, initial_surplus, horizon};
  }
};

/// `premium` is the gross income.
Cedant make_cedant(Portfolio portfolio, Programme programme, const SurplusRules& rules, double premium);

/// One without layers, with each claim capped at a retention.
Cedant under_cover(Cedant gross, Cover cover);

/// The expected claims in a unit of time, gross or net as the view says, if each is the only one of its year.
double mean_claims_of_view(const Portfolio& portfolio, const Programme& programme, std::size_t view);

/// What is certain of a layer's premium, less its least commission, is taken evenly. The rest of its account
/// is settled at the year's end.
double even_premium(const Layer& layer);
kernels::LayerCosts further_costs(const Layer& layer);
/// True if what the layer pays or costs depends on the year so far.
bool remembers_the_year(const Layer& layer);

/// What the cedant keeps of a claim of each line: while the terms for the year pay all they can, net of
/// reinstatement premiums; or once they have stopped paying.
enum class YearTerms : std::uint8_t { open, spent };
std::vector<BrokenRamp> kept_ramps(const Cedant& cedant, YearTerms state);

}  // namespace cramer
