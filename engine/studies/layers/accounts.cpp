// The tables `account` and `cedant`.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analytic/years/view_law.hpp"
#include "execution/parallel.hpp"
#include "studies/common/checks.hpp"
#include "studies/layers/second_pass.hpp"

namespace cramer {
namespace {

/// With fewer years, or fewer beyond a level, an estimate is too far from normal to be checked.
constexpr double least_years = 1000;
constexpr double least_tail_years = 100;

class AccountReporter {
 public:
  AccountReporter(const Pricing& pricing, double years, Findings& findings)
      : pricing_(pricing), years_(years), findings_(findings) {}

  void account(const std::string& view, const AccountFigures<Estimate>& estimates,
               const AccountFigures<Numeric>& numeric, const ViewLimits& limits) {
    const auto add = [&](std::string_view quantity, const Estimate& estimate, const Numeric& value) {
      findings_.table("account").add(Row{{"view", view}, {"quantity", quantity}} + fields(estimate, value));
      explain("account", fmt::format("{} {}", view, quantity), estimate, value);
      return fmt::format("account {} of {}", quantity, view);
    };
    const double rounding = Ramp::least_share * std::abs(estimates.means.premium.value);
    for (std::size_t item = 0; item < YearAccount::count; ++item)
      check(add(YearAccount::names.at(item), estimates.means[item], numeric.means[item]),
            estimates.means[item], numeric.means[item], rounding);
    const std::string sd = add("result_sd", estimates.result_sd, numeric.result_sd);
    if (std::isfinite(limits.per_event) || std::isfinite(limits.annual))
      check(sd, estimates.result_sd, numeric.result_sd, rounding);
    const std::string chance = add("p_deficit", estimates.p_deficit, numeric.p_deficit);
    if (!std::isnan(numeric.p_deficit.value))
      findings_.check(check_proportion(chance, std::round(estimates.p_deficit.value * years_), years_,
                                       {numeric.p_deficit.value, numeric.p_deficit.error}));
    check(add("expected_deficit", estimates.expected_deficit, numeric.expected_deficit),
          estimates.expected_deficit, numeric.expected_deficit);
  }

  void cedant(const std::string& view, std::string_view quantity, double level, const Estimate& estimate,
              const Numeric& numeric) {
    findings_.table("cedant").add(Row{{"view", view}, {"quantity", quantity}, {"level", level}} +
                                  fields(estimate, numeric));
    explain("cedant", fmt::format("{} {}", view, quantity), estimate, numeric);
    if (years_ * (1 - level) >= least_tail_years && estimate.std_error > 0)
      check(fmt::format("{} of {} at {}", quantity, view, level), estimate, numeric);
  }

 private:
  void check(std::string name, const Estimate& estimate, const Numeric& numeric, double rounding = 0) {
    if (years_ >= least_years && std::isfinite(numeric.value) && std::isfinite(estimate.std_error))
      findings_.check(check_leaning(std::move(name), estimate, {numeric.value, numeric.error + rounding}));
  }

  void explain(std::string_view table, const std::string& where, const Estimate& estimate,
               const Numeric& numeric) {
    if (std::isnan(estimate.std_error))
      findings_.note(table,
                     "A figure has no standard error where the tail of the loss is too heavy for one, or the "
                     "years are too few.",
                     where);
    if (std::isnan(numeric.value) && pricing_.simulation.check)
      findings_.note(table,
                     "A figure has no numeric value where it is no function of one annual sum, or where a "
                     "lattice cannot resolve it.",
                     where);
  }

  const Pricing& pricing_;
  double years_;
  Findings& findings_;
};

/// The VaR and the TVaR of what some cover leaves, by level.
struct Kept {
  std::vector<Numeric> value_at_risk;
  std::vector<Numeric> tail_value_at_risk;
};

/// A layer that sees the gross claims leaves what it would as the only one.
Kept kept_by(const Pricing& pricing, std::size_t view, const std::vector<ViewFigures>& figures,
             double budget) {
  const Programme& programme = pricing.programme;
  Kept kept{std::vector<Numeric>(pricing.levels.size()), std::vector<Numeric>(pricing.levels.size())};
  if (!pricing.simulation.check) return kept;
  if (!programme.is_layer(view) || programme.layers.size() == 1) {
    for (std::size_t k = 0; k < pricing.levels.size(); ++k) {
      kept.value_at_risk[k] = figures.back().at(Quantity::value_at_risk, pricing.levels[k]).numeric;
      kept.tail_value_at_risk[k] = figures.back().at(Quantity::tail_value_at_risk, pricing.levels[k]).numeric;
    }
    return kept;
  }
  const std::size_t lines = pricing.portfolio.lines.size();
  const Programme alone{{programme.layers[view]}, programme.claim_factors};
  const auto inures = [&](const Layer& layer) {
    return programme.inures_to(layer, view) && layer.shares_a_line_with(programme.layers[view]);
  };
  std::optional<ViewFormula> formula = view_formula(alone, alone.net(), lines);
  if (!formula || std::ranges::any_of(programme.layers, inures)) return kept;
  ViewLaw law(pricing.portfolio, alone, std::move(*formula), budget);
  for (std::size_t k = 0; k < pricing.levels.size(); ++k) {
    kept.value_at_risk[k] = law.value_at_risk(pricing.levels[k]);
    kept.tail_value_at_risk[k] = law.tail_value_at_risk(pricing.levels[k]);
  }
  return kept;
}

/// The sum of the layers' results, or one layer's.
Numeric net_cost(const Programme& programme, std::size_t view, const std::vector<ViewFigures>& figures) {
  Numeric cost{0, 0};
  for (std::size_t layer = 0; layer < programme.layers.size(); ++layer) {
    if (layer == view || view == programme.net())
      cost = cost + figures[layer].account.value_or(AccountFigures<Numeric>()).means.result;
  }
  return cost;
}

void report_cedant(const Pricing& pricing, const std::vector<CedantEstimates>& sides,
                   const std::vector<ViewFigures>& figures, double budget, AccountReporter& reporter) {
  std::vector<Kept> kept(sides.size());
  begin_stage("numeric values");
  for_each_index(sides.size(),
                 [&](std::size_t i) { kept[i] = kept_by(pricing, sides[i].view, figures, budget); });
  begin_stage("");
  const ViewFigures& gross = figures[pricing.programme.gross()];
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const CedantEstimates& side = sides[i];
    const std::string& name = figures[side.view].name;
    if (side.net_cost)
      reporter.cedant(name, "net_cost", not_a_number, *side.net_cost,
                      net_cost(pricing.programme, side.view, figures));
    const auto add = [&](Quantity measure, const std::vector<Estimate>& reliefs,
                         const std::vector<Numeric>& left) {
      for (std::size_t k = 0; k < reliefs.size(); ++k)
        reporter.cedant(name, fmt::format("{}_relief", name_of(measure)), pricing.levels[k], reliefs[k],
                        gross.at(measure, pricing.levels[k]).numeric - left[k]);
    };
    add(Quantity::value_at_risk, side.value_at_risk_relief, kept[i].value_at_risk);
    add(Quantity::tail_value_at_risk, side.tail_value_at_risk_relief, kept[i].tail_value_at_risk);
  }
}

}  // namespace

void report_accounts(const Pricing& pricing, const Sampled& sampled, std::vector<ViewFigures>& figures,
                     double budget, Scheduler& scheduler, Findings& findings) {
  if ((!pricing.programme.has_account() && !pricing.cedant) || scheduler.interrupted()) return;
  const std::optional<SecondPass> pass =
      run_second_pass(pricing, sampled, figures.size() > pricing.programme.net(), scheduler);
  if (!pass) return;
  AccountReporter reporter(pricing, sampled.samples.front().moments.years, findings);
  for (std::size_t view = 0; view < pass->accounts.size(); ++view) {
    const std::optional<AccountFigures<Estimate>>& estimates = pass->accounts[view];
    if (!estimates) continue;
    figures[view].result = estimates->means.result;
    reporter.account(figures[view].name, *estimates,
                     figures[view].account.value_or(AccountFigures<Numeric>()), sampled.views[view].limits);
  }
  if (pricing.programme.has_account())
    findings.show(pricing.discounts.back() == 1 ? "The reinsurer's account for a year"
                                                : "The reinsurer's account for a year, at present value",
                  "account", {"view", "quantity", "estimate", "std_error", "ci_low", "ci_high", "numeric"});
  if (!pricing.cedant) return;
  report_cedant(pricing, pass->cedant, figures, budget, reporter);
  findings.show("What each layer, and all together (net), cost the cedant and take off its gross risk",
                "cedant",
                {"view", "quantity", "level", "estimate", "std_error", "ci_low", "ci_high", "numeric"});
}

}  // namespace cramer
