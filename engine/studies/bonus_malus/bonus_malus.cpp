#include "studies/bonus_malus/bonus_malus.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "studies/bonus_malus/system.hpp"

namespace cramer {
namespace {

const Keys parameter_keys{"frequency_variance", "cost_variance",       "covariance", "claim_variance",
                          "cost_shape",         "heterogeneity_shape", "frequency"};

struct Questions {
  std::vector<History> histories;
  std::vector<double> years;
  Simulation simulation;
};

BonusMalusSystem read_parameters(const Section& keys) {
  BonusMalusSystem system;
  system.gamma.frequency_variance = keys.between("frequency_variance", 0, 100);
  system.frequencies = keys.numbers_or("frequency", {1e-6, 1e4}, {0.1});
  NormalHeterogeneity& model = system.correlated;
  model.frequency = std::log1p(system.gamma.frequency_variance);
  if (keys.has("cost_variance") || keys.has("covariance") || keys.has("claim_variance")) {
    model = {model.frequency, keys.number("covariance", {-10, 10}, 0), keys.between("cost_variance", 0, 10),
             keys.between("claim_variance", 1e-6, 100)};
    if (square(model.covariance) > model.frequency * model.cost) {
      keys.fail("covariance", "this makes the correlation greater than 1.",
                fmt::format("Keep it within {:.4g} of 0.", std::sqrt(model.frequency * model.cost)));
    }
    system.has_costs = true;
  }
  if (keys.has("cost_shape") || keys.has("heterogeneity_shape")) {
    system.gamma.cost_shape = keys.between("cost_shape", 1e-3, 1e6);
    system.gamma.heterogeneity_shape = keys.between("heterogeneity_shape", 1.001, 1e6);
    system.has_costs = true;
  }
  system.lognormal = {model.frequency, 0, model.cost, model.within};
  return system;
}

std::vector<History> read_histories(const Section& keys, bool has_costs) {
  const std::vector<double> premiums = keys.numbers_or("premiums", {1e-6, 1e4}, {0.05, 0.1, 0.2, 0.5, 1, 2});
  const std::vector<double> residuals = keys.numbers_or(
      "residuals", {-10, 10}, has_costs ? std::vector{-1.0, -0.5, 0.0, 0.5, 1.0} : std::vector{0.0});
  std::vector<History> histories;
  for (const double claims : keys.numbers_or("claims", Range::count(0, 1e4), {0, 1})) {
    for (const double residual : claims > 0 ? residuals : std::vector{0.0}) {
      for (const double premium : premiums)
        histories.push_back({premium, claims, claims * residual, claims * std::exp(residual)});
      if (histories.size() > 10'000)
        keys.fail("premiums", "premiums, claims and residuals make more than 10000 histories.",
                  "Shorten the lists.");
    }
  }
  return histories;
}

void report_parameters(const BonusMalusSystem& system, Findings& findings) {
  const auto add = [&](std::string_view model, std::string name, double value, double error = not_a_number) {
    if (!std::isnan(value))
      add_estimate(findings, model, {std::move(name), value, error}, {{"part", "heterogeneity"}});
  };
  const auto add_limits = [&](std::string_view model, const Coefficients& limits) {
    for (std::size_t k = 0; k < system.quantities(); ++k)
      add(model, fmt::format("{}_limiting_cv", coefficient_names.at(k)), limits[k]);
  };
  add("gamma", "frequency_variance", system.gamma.frequency_variance, system.frequency_variance_error);
  add("gamma_likelihood", "frequency_variance", system.by_likelihood.value, system.by_likelihood.std_error);
  add("gamma", "eta", system.gamma.eta());
  add_limits("gamma", system.gamma.limiting_cv());
  for (const auto& [name, model] :
       {std::pair("lognormal", system.lognormal), std::pair("correlated", system.correlated)}) {
    add(name, "log_frequency_variance", model.frequency,
        system.frequency_variance_error / (1 + system.gamma.frequency_variance));
    add_limits(name, model.limiting_cv());
    if (!system.has_costs) break;
    add(name, "cost_variance", model.cost);
    add(name, "covariance", model.covariance);
    add(name, "claim_variance", model.within);
  }
}

void run(const BonusMalusSystem& system, const Questions& questions, Scheduler& scheduler,
         Findings& findings) {
  report_parameters(system, findings);
  tabulate_coefficients(system, questions.histories, questions.simulation, scheduler, findings);
  simulate_portfolio(system, questions.years, questions.simulation, scheduler, findings);
  findings.show("Heterogeneity", "estimates", {"model", "quantity", "estimate", "std_error"},
                {"part", "heterogeneity"});
  findings.show("Coefficients in the correlated model, by quadrature", "coefficients");
  findings.show("A simulated portfolio: the mean coefficient, and the share of heterogeneity revealed",
                "portfolio", {"model", "quantity", "years", "estimate", "std_error", "cv", "revealed"});
  findings.chart({.title = "Heterogeneity revealed",
                  .table = "portfolio",
                  .x = "years",
                  .lines = {"revealed"},
                  .series = {"model", "quantity"},
                  .y_label = "share of the variance"});
  findings.chart({.title = "Frequency coefficient",
                  .table = "coefficients",
                  .x = "premium",
                  .lines = {"frequency"},
                  .series = {"claims", "residual"},
                  .x_label = "claims expected so far",
                  .log_x = true});
}

Job prepare_bonus_malus(const Section& root) {
  const bool on_data = root.has("data");
  const Section keys = on_data ? root.optional_section("bonus_malus") : root.section("bonus_malus");
  Keys allowed = on_data ? Keys{"costs"} : parameter_keys;
  allowed.insert(allowed.end(), {"premiums", "claims", "residuals", "years"});
  keys.allow(allowed);
  const BonusMalusSystem given = on_data ? BonusMalusSystem() : read_parameters(keys);
  Questions questions{read_histories(keys, given.has_costs || keys.has("costs")),
                      keys.numbers_or("years", {1e-3, 1000}, {1, 5, 10, 20, 40}),
                      read_simulation(root, 100'000)};
  std::ranges::sort(questions.years);
  if (!on_data)
    return [=](Scheduler& scheduler, Findings& findings) { run(given, questions, scheduler, findings); };
  return [questions, panel = read_policy_panel(root.section("data"), keys)](Scheduler& scheduler,
                                                                            Findings& findings) {
    if (const std::optional<BonusMalusSystem> system = rate_panel(panel, findings))
      run(*system, questions, scheduler, findings);
  };
}

}  // namespace

Study bonus_malus_study() {
  return {"bonus_malus", {"data", "bonus_malus"}, prepare_bonus_malus, brief_bonus_malus};
}

}  // namespace cramer
