#include "studies/ruin/question.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "analytic/ruin/numeric_ruin.hpp"
#include "input/readers/read_portfolio.hpp"
#include "input/readers/read_programme.hpp"
#include "input/text/text.hpp"
#include "model/surplus/event_streams.hpp"
#include "model/treaties/alternatives.hpp"
#include "studies/common/listing.hpp"
#include "studies/ruin/insurer.hpp"

namespace cramer {
namespace {

constexpr std::size_t max_cells = 100'000;
constexpr std::size_t max_retentions = 1000;
constexpr std::size_t max_targets = 50;

SurplusRules read_rules(const Section& ruin) {
  const SurplusRules rules{
      static_cast<kernels::Observed>(ruin.choice_or_first("observed", {"always", "year_end"})),
      ruin.number("interest", {0, 10}, 0),
      ruin.number("volatility", Range::non_negative(), 0),
      ruin.number("dividend_barrier", Range::non_negative().or_inf(), infinity),
      ruin.flag("capital_injections", false),
      ruin.number("discount", {0, 10}, 0)};
  for (const auto& [key, force] :
       {std::pair("interest", rules.interest), std::pair("discount", rules.discount)}) {
    if (force >= 1)
      ruin.caution(key, fmt::format("this is a force of {}%.", 100 * force), "For 3%, write 0.03.");
    if (force > 0 && force < 1e-9)
      ruin.fail(key, "a force below 1e-9 is lost in rounding.", "Give 0, or take a longer unit of time.");
  }
  if (rules.discount > 0 && !rules.has_barrier() && !rules.injections)
    ruin.caution("discount", "only dividends and injections are discounted, and there are none.",
                 "For a return on the surplus, use interest.");
  if (rules.volatility > 0 && !rules.at_year_ends() && (rules.interest > 0 || rules.has_barrier())) {
    const std::string_view other = rules.interest > 0 ? "interest" : "dividend_barrier";
    ruin.fail(
        "volatility",
        fmt::format(
            "volatility and {} together have no exact step between claims, and a grid would understate ruin.",
            other),
        R"(Remove one of them, or set observed = "year_end".)");
  }
  return rules;
}

/// Copulas and catalogues give a year's losses, but not a process in time.
void demand_year_ends(const Section& root, const Portfolio& portfolio, const SurplusRules& rules) {
  if (portfolio.copulas.empty() && !portfolio.catalogue) return;
  const std::string_view what = portfolio.copulas.empty() ? "a replayed table of years" : "a copula";
  if (!rules.at_year_ends())
    root.section("ruin").fail(
        "observed", fmt::format("{} makes whole years, so ruin can be observed only at their ends.", what),
        R"(Set observed = "year_end".)");
  if (std::ranges::any_of(count_sources(portfolio), [](const CountSource& source) {
        return std::holds_alternative<Renewal>(source.frequency);
      }))
    root.fail("line", fmt::format("{} makes independent years, which renewal arrivals do not have.", what),
              "Give the line a count for the year.");
}

Programme read_layers(const Section& root, const Portfolio& portfolio) {
  const Section risk = root.optional_section("risk");
  risk.allow({"inflation"});
  if (root.has("layer") && root.has("reinsurance"))
    root.fail("reinsurance", "the scenario has both [reinsurance] and [[layer]].",
              "Write the retention as one more layer, with that attachment and a premium.");
  Programme programme = read_programme(root, portfolio, risk.number("inflation", {-0.5, 1}, 0));
  const std::vector<Section> slips = root.optional_sections("layer", max_layers);
  for (const Alternatives& alternatives : find_alternatives(programme, portfolio))
    slips[alternatives.layers[1]].fail(
        "stage",
        fmt::format(
            "the layers {} and {} together take more than the whole of a claim, so there is no net loss.",
            quote(programme.layers[alternatives.layers[0]].name),
            quote(programme.layers[alternatives.layers[1]].name)),
        "Keep one of them, lower their shares, or give one a later stage.");
  for (std::size_t j = 0; j < slips.size(); ++j) {
    if (!programme.layers[j].account)
      slips[j].caution(
          "premium",
          fmt::format("the layer {} has no premium, so its cover is free.", quote(programme.layers[j].name)),
          "Give it one, unless premium.rate is net of it.");
  }
  if (std::ranges::any_of(portfolio.lines, [](const Line& line) { return line.payments.size() > 1; }))
    root.scenario().remark(
        "A claim leaves the surplus in full when it occurs; payments only set how far it is inflated.");
  return programme;
}

/// By the same sum that later judges the profit, so that a loading of 0 leaves exactly none.
double mean_gross_claims(const Portfolio& portfolio, const Programme& programme) {
  const std::optional<ClaimProcess> process = make_cedant(portfolio, {}, {}, 0).process;
  return process && programme.claim_factors.empty()
             ? process->layer_rate(0, infinity)
             : mean_claims_of_view(portfolio, programme, programme.gross());
}

std::vector<Cedant> read_retentions(const Section& root, const Cedant& gross) {
  if (!root.has("reinsurance")) return {gross};
  const Section keys = root.section("reinsurance");
  keys.allow({"retention", "loading", "rate"});
  if (!gross.programme.claim_factors.empty())
    root.section("risk").fail("inflation", "inflation goes with [[layer]], and not with [reinsurance].",
                              "Write the retention as a layer.");
  const std::vector<double> retentions =
      keys.numbers("retention", Range::non_negative().or_inf(), max_retentions);
  const bool by_loading = keys.either("loading", "rate");
  const double loading =
      by_loading ? read_loading(root, "reinsurance", gross.portfolio, "Give reinsurance.rate instead.") : 0;
  const std::vector<double> rates =
      by_loading ? std::vector<double>() : keys.numbers("rate", Range::non_negative());
  if (!by_loading && rates.size() != retentions.size())
    keys.fail("rate", fmt::format("there are {} rates for {} retentions.", rates.size(), retentions.size()),
              "Give one rate for each retention.");

  std::vector<Cedant> cedants;
  for (std::size_t i = 0; i < retentions.size(); ++i) {
    Cedant& cedant = cedants.emplace_back(under_cover(gross, {retentions[i], gross.cover.net_premium}));
    if (!by_loading) {
      cedant.cover.net_premium -= rates[i];
    } else if (gross.process) {
      cedant.cover =
          RetentionProblem{*gross.process, gross.cover.net_premium, loading}.cover_at(retentions[i]);
    } else if (std::isfinite(retentions[i])) {
      cedant.cover.net_premium -= (1 + loading) * mean_claims_of_view(cedant.portfolio, cedant.programme, 0);
    }
  }
  return cedants;
}

void read_grid(const Section& root, RuinQuestion& question) {
  const Section ruin = root.section("ruin");
  if (ruin.has("target_probability"))
    question.target_probabilities = ruin.numbers("target_probability", {1e-30, 1 - 1e-6}, max_targets);
  if (std::ranges::any_of(question.target_probabilities, [](double p) { return p >= 0.9; }))
    ruin.caution("target_probability", "this is the probability of ruin, and not of survival.",
                 "For 99.5%, write 0.005.");
  question.sensitivities = ruin.flag("sensitivities", false);
  if (ruin.has("initial_surplus") || question.target_probabilities.empty())
    question.initial_surpluses = ruin.numbers("initial_surplus", Range::non_negative());
  if (question.initial_surpluses.empty() && question.sensitivities)
    ruin.fail("sensitivities",
              "they are those of the ruin probability at an initial surplus, and none is given.",
              "Add initial_surplus.");
  question.horizons = ruin.numbers("horizon", Range::positive().or_inf());
  limit_grid(root,
             (question.initial_surpluses.size() + question.target_probabilities.size()) *
                 question.horizons.size() * question.cedants.size(),
             max_cells);
  for (const double horizon : question.rules().at_year_ends() ? question.horizons : std::vector<double>()) {
    if (horizon < 1)
      ruin.fail("horizon", fmt::format("no year ends within a horizon of {}.", horizon),
                R"(Give 1 or more, or set observed = "always".)");
    if (horizon != std::floor(horizon))
      ruin.caution(
          "horizon",
          fmt::format("a horizon of {} is watched only up to year {}.", horizon, std::floor(horizon)),
          "Give whole years.");
  }
}

/// Between claims the surplus would fall, which the steps for a barrier and for injections do not allow for.
void demand_income(const Section& root, const Cedant& cedant) {
  const SurplusRules& rules = cedant.rules;
  const double premium = cedant.cover.net_premium;
  if (!root.has("reinsurance") && premium < 0)
    root.caution("premium", fmt::format("the layers cost {:.6g} more than the premium income.", -premium),
                 "Check that their premiums are amounts for one year.");
  if (rules.at_year_ends() || premium > 0 ||
      (!rules.has_barrier() && (!rules.injections || rules.volatility > 0 || premium == 0)))
    return;
  const std::string_view key = rules.has_barrier() ? "dividend_barrier" : "capital_injections";
  root.section("ruin").fail(key,
                            fmt::format("{} needs a positive net premium, and it is {:.6g}.", key, premium),
                            R"(Raise the premium, buy less reinsurance, or set observed = "year_end".)");
}

}  // namespace

std::vector<RuinCell> RuinQuestion::cells() const {
  std::vector<RuinCell> all;
  for (const double surplus : initial_surpluses) {
    for (const double horizon : horizons) {
      for (const Cedant& cedant : cedants) all.push_back(cedant.cell(surplus, horizon));
    }
  }
  return all;
}

RuinQuestion read_question(const Section& root) {
  Portfolio portfolio =
      read_portfolio(root, root.has("copula") ? Arrivals::yearly_counts : Arrivals::in_time, Sources::all);
  Programme programme = read_layers(root, portfolio);
  const double premium =
      read_premium(root, portfolio, [&] { return mean_gross_claims(portfolio, programme); });
  const Section ruin = root.section("ruin");
  ruin.allow({"initial_surplus", "horizon", "observed", "interest", "volatility", "dividend_barrier",
              "capital_injections", "discount", "target_probability", "sensitivities"});
  const SurplusRules rules = read_rules(ruin);
  demand_year_ends(root, portfolio, rules);

  RuinQuestion question;
  question.simulation = read_simulation(root, 1'000'000, {"tilted", "conditional"});
  if (rules.at_year_ends() || !portfolio.event_tables.empty())
    refuse_unlistable(portfolio, programme, question.simulation.method == "crude", root);
  question.cedants =
      read_retentions(root, make_cedant(std::move(portfolio), std::move(programme), rules, premium));
  for (const Cedant& cedant : question.cedants) demand_income(root, cedant);
  read_grid(root, question);
  return question;
}

double numeric_budget_among(std::size_t values) {
  return numeric_budget * std::min(1.0, 12 / static_cast<double>(values));
}

Row place_of(const RuinCell& cell) {
  return {{"initial_surplus", cell.initial_surplus},
          {"horizon", cell.horizon},
          {"retention", cell.cover.retention}};
}

}  // namespace cramer
