#pragma once

#include "model/treaties/programme.hpp"
#include "numerics/numeric.hpp"
#include "simulate/years/year_sample.hpp"
#include "studies/common/study.hpp"

namespace cramer {

/// A programme on a portfolio, with the `[risk]` and `[simulation]` tables.
struct Pricing {
  Portfolio portfolio;
  Programme programme;
  Simulation simulation;
  std::vector<double> levels;
  std::vector<double> return_periods;
  std::optional<double> variance_loading;
  std::optional<double> deviation_loading;
  bool ground_up = true;
  bool line_shares = true;
  bool save_years = false;
  bool parameter_uncertainty = false;

  /// The layer of a view, if it has paid reinstatements.
  [[nodiscard]] const Layer* paid_layer(std::size_t view) const {
    return programme.is_layer(view) && programme.layers[view].has_paid_reinstatements()
               ? &programme.layers[view]
               : nullptr;
  }

  /// The views to which a precision target applies: the layers or, without any, the gross.
  [[nodiscard]] std::size_t headline_views() const {
    return std::max<std::size_t>(programme.layers.size(), 1);
  }
};

/// Reads `[[layer]]`, `[risk]` and `[simulation]`.
Pricing read_pricing(const Section& root, Portfolio portfolio);

/// The quantities of `losses`, then the curves of `exceedance`.
enum class Quantity : std::uint8_t {
  mean,
  sd,
  p_positive,
  p_exhaust,
  premium,
  reinstatement_premium,
  variance_premium,
  deviation_premium,
  value_at_risk,
  tail_value_at_risk,
  annual,
  largest_claim
};

std::string_view name_of(Quantity quantity);

/// One row of `losses` or `exceedance`.
struct Figure {
  Quantity quantity;
  double level = not_a_number;
  Estimate estimate;
  Numeric numeric;
};

/// All that is known of one view.
struct ViewFigures {
  std::string name;
  std::vector<Figure> losses;
  std::vector<Figure> exceedance;  ///< The quantity is the curve, and the level its return period.

  /// The first row of `losses` with this quantity.
  [[nodiscard]] const Figure& operator[](Quantity quantity) const;
};

/// Simulates and checks the programme, and fills the tables of the layers study.
std::vector<ViewFigures> price_programme(const Pricing& pricing, Scheduler& scheduler, Findings& findings);

/// A view's simulated figures, with those that its tail rules out marked as such.
ViewFigures simulated_figures(const Pricing& pricing, std::size_t view, const ViewSample& sample,
                              const ViewLimits& limits, Findings& findings);

/// Fills in the deterministic values, and returns the checks of the estimates against them.
std::vector<Check> add_numeric(const Pricing& pricing, std::size_t view, const ViewSample& sample,
                               const ViewLimits& limits, double budget, ViewFigures& figures);

/// Says how each line's small claims were summed, and checks what is tabulated against claim-by-claim sums.
void report_small_claims(const Pricing& pricing, const YearModel& model, Scheduler& scheduler,
                         Findings& findings);

/// The simulated moments and joint tables of dependent counts, beside the exact ones.
void report_dependence(const Pricing& pricing, std::uint64_t years, Scheduler& scheduler, Findings& findings);

}  // namespace cramer
