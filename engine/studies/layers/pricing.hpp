#pragma once

#include <map>
#include <memory>

#include "model/treaties/programme.hpp"
#include "numerics/numeric.hpp"
#include "simulate/views/rare_layer.hpp"
#include "simulate/views/sample_price.hpp"
#include "simulate/views/year_sample.hpp"
#include "studies/common/study.hpp"

namespace cramer {

/// A programme on a portfolio, with the `[risk]` and `[simulation]` tables.
struct Pricing {
  Portfolio portfolio;
  Programme programme;
  /// The programme on each date of payment before the last, and the present value of 1 on all dates. Without
  /// discounting, the last date is the only one.
  std::vector<Programme> earlier;
  std::vector<double> discounts{1};
  Simulation simulation;
  std::vector<double> levels;
  std::vector<double> return_periods;
  std::optional<double> variance_loading;
  std::optional<double> deviation_loading;
  std::vector<Distortion> distortions;
  std::optional<std::uint64_t> stand_alone_paths;
  bool ground_up = true;
  bool line_shares = true;
  bool save_years = false;
  bool parameter_uncertainty = false;
  bool cedant = false;
  /// In a sweep: the programmes of all variants on these losses, and the years that a precision target took
  /// for the most demanding variant.
  std::shared_ptr<const std::vector<Programme>> alongside;
  std::optional<std::uint64_t> settled_years;

  /// The layer of a view, if it has paid reinstatements.
  [[nodiscard]] const Layer* paid_layer(std::size_t view) const {
    return programme.is_layer(view) && programme.layers[view].has_paid_reinstatements()
               ? &programme.layers[view]
               : nullptr;
  }

  /// The books of a view, if it is a layer with a premium.
  [[nodiscard]] std::optional<Bookkeeper> books(std::size_t view) const {
    if (!programme.is_layer(view)) return std::nullopt;
    const std::optional<Account>& account = programme.layers[view].account;
    return account ? std::optional(Bookkeeper(*account, discounts)) : std::nullopt;
  }

  [[nodiscard]] double rarest_level() const {
    return std::max(std::ranges::max(levels), 1 - 1 / std::ranges::max(return_periods));
  }

  /// The views to which a precision target applies: the layers or, without any, the gross.
  [[nodiscard]] std::size_t headline_views() const {
    return std::max<std::size_t>(programme.layers.size(), 1);
  }
};

/// Reads `[[layer]]`, `[risk]` and `[simulation]`. A study whose lines are of its own making has no shares by
/// line.
Pricing read_pricing(const Section& root, Portfolio portfolio, bool has_own_lines = false);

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
  largest_claim,
  largest_event
};

std::string_view name_of(Quantity quantity);

/// One row of `losses` or `exceedance`.
struct Figure {
  Quantity quantity;
  double level = not_a_number;
  Estimate estimate;
  Numeric numeric;
  std::optional<double> tilted_years{};  ///< If the estimate comes from those.
};

/// All that is known of one view.
struct ViewFigures {
  std::string name;
  std::vector<Figure> losses;
  std::vector<Figure> exceedance;  ///< The quantity is the curve, and the level its return period.

  std::vector<SamplePrice> prices{};                 ///< By distortion,
  std::vector<Numeric> numeric_prices{};             ///< as is this, unless it is empty.
  std::optional<AccountFigures<Numeric>> account{};  ///< The deterministic figures of a layer with a premium.

  std::optional<Estimate> result{};  ///< Its reinsurer's simulated mean result.

  /// The first row of `losses` with this quantity,
  [[nodiscard]] const Figure& operator[](Quantity quantity) const;
  /// and the one at this level.
  [[nodiscard]] const Figure& at(Quantity quantity, double level) const;
};

/// The simulated years of a programme.
struct Sampled {
  YearModel model;
  std::vector<ViewModel> views;
  std::vector<ViewSample> samples;
  std::vector<Estimate> line_shares;
  std::vector<bool> precise;                 ///< For each headline view, whether its mean meets the target.
  std::map<std::size_t, RareSample> rare{};  ///< By view, for the layers that have tilted years.
};

/// The sample refers to the pricing.
Sampled sample_programme(const Pricing& pricing, Scheduler& scheduler);

/// Checks the sample, and fills the tables of the layers study.
std::vector<ViewFigures> price_programme(const Pricing& pricing, const Sampled& sampled, Scheduler& scheduler,
                                         Findings& findings);

/// A view's simulated figures, with those that its tail rules out marked as such. They are those of the plain
/// years, on which the notes are silent if the view `is_tilted` too.
ViewFigures simulated_figures(const Pricing& pricing, std::size_t view, const ViewSample& sample,
                              const ViewModel& model, bool is_tilted, Findings& findings);

/// Fills in the deterministic values, and returns the checks of the estimates against them.
std::vector<Check> add_numeric(const Pricing& pricing, std::size_t view, const ViewSample& sample,
                               const ViewLimits& limits, double budget, ViewFigures& figures);

/// Runs the years again for the tables `account` and `cedant`, if the programme has either.
void report_accounts(const Pricing& pricing, const Sampled& sampled, std::vector<ViewFigures>& figures,
                     double budget, Scheduler& scheduler, Findings& findings);

/// The tables `tail_shares` and `prices`, for which the years may run again.
void report_capital(const Pricing& pricing, const Sampled& sampled, const std::vector<ViewFigures>& figures,
                    Scheduler& scheduler, Findings& findings);

/// Says what each table of events or years brings, and checks each tabulated law against its rows.
void report_tables(const Pricing& pricing, const Sampled& sampled, Findings& findings);

/// Says how each line's small claims were summed, and checks what is tabulated against claim-by-claim sums.
void report_small_claims(const Pricing& pricing, const YearModel& model, Scheduler& scheduler,
                         Findings& findings);

/// Kendall's tau between the lines of each copula, beside the one that was asked for.
void report_copulas(const Pricing& pricing, const Sampled& sampled, Scheduler& scheduler, Findings& findings);

/// The simulated moments and joint tables of dependent counts, beside the exact ones.
void report_dependence(const Pricing& pricing, std::uint64_t years, Scheduler& scheduler, Findings& findings);

}  // namespace cramer
