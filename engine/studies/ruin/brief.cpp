#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <functional>

#include "studies/common/premises.hpp"
#include "studies/common/towers.hpp"
#include "studies/ruin/ruin.hpp"

namespace cramer {
namespace {

std::string horizon_words(double horizon) {
  return std::isinf(horizon) ? "ever" : "within " + in_years(horizon);
}

std::string ruin_words(double horizon) {
  return std::isinf(horizon) ? "ultimate ruin" : "ruin " + horizon_words(horizon);
}

std::string retention_words(double retention) {
  return std::isinf(retention) ? "no reinsurance" : "retention " + in_short(retention);
}

/// What tells a row from the others of its table.
std::string cell_words(const Selection& row, const Selection& table) {
  std::vector<std::string> parts;
  if (table.varies("initial_surplus")) parts.push_back("capital " + in_short(row["initial_surplus"]));
  if (table.varies("probability")) parts.push_back("ruin " + as_percent(row["probability"]));
  if (table.varies("horizon")) parts.push_back(horizon_words(row["horizon"]));
  if (table.varies("retention")) parts.push_back(retention_words(row["retention"]));
  return fmt::format("{}", fmt::join(parts, ", "));
}

using RowText = std::function<std::string(const Selection&)>;

/// A column for each retention or, if there is only one, for each horizon.
Exhibit grid(std::string caption, const Selection& table, std::string_view down, const std::string& heading,
             const RowText& label, const RowText& cell) {
  const bool by_retention = table.varies("retention");
  Exhibit exhibit{by_retention && !table.varies("horizon")
                      ? fmt::format("{}, {}", caption, horizon_words(table["horizon"]))
                      : std::move(caption)};
  const bool by_both = by_retention && table.varies("horizon");
  for (const Selection& line : by_both ? table.by({down, "horizon"}) : table.by({down})) {
    std::vector<Exhibit::Cell> cells{words(heading, label(line))};
    if (by_both) cells.push_back(words("horizon", horizon_words(line["horizon"])));
    for (const Selection& row : line.each())
      cells.push_back(
          {by_retention ? retention_words(row["retention"]) : horizon_words(row["horizon"]), cell(row)});
    exhibit.add(cells);
  }
  return exhibit;
}

void compare_cells(Briefing& briefing, const Selection& table, const std::string& quantity,
                   const std::string& words, KeyFigure::Kind kind) {
  const std::vector<Selection> rows = table.each();
  // A sweep of a few variants has no use for thousands of cells.
  if (rows.size() > Exhibit::most_rows) return;
  for (const Selection& row : rows) briefing.compare({cell_words(row, table), quantity}, words, row, kind);
}

void answer_capital(Briefing& briefing) {
  const Selection capital = briefing.table("capital");
  if (capital.empty()) return;
  const Selection least = capital.where("horizon", capital["horizon"])
                              .where("probability", capital["probability"])
                              .least("estimate");
  const std::string ruin =
      fmt::format("{} to {}", ruin_words(capital["horizon"]), as_percent(capital["probability"]));
  if (std::isinf(least["estimate"])) {
    briefing.say(fmt::format("No capital keeps {}.", ruin));
  } else if (!least.empty()) {
    briefing.say(fmt::format("It takes capital of {} to keep {}{}.", with_error(least), ruin,
                             capital.varies("retention")
                                 ? fmt::format(", at best ({})", retention_words(least["retention"]))
                                 : ""));
  }
  briefing.show(grid(
      "Capital needed", capital, "probability", "probability of ruin",
      [](const Selection& row) { return as_percent(row["probability"]); },
      [](const Selection& row) { return with_error(row); }));
  compare_cells(briefing, capital, "capital", "capital needed", KeyFigure::Kind::amount);
  briefing.lead_with("ruin_curve");
}

void answer_probabilities(Briefing& briefing) {
  const Selection ruin = briefing.table("ruin");
  if (ruin.empty()) return;
  const Selection least = ruin.least("estimate");
  const Selection most = ruin.greatest("estimate");
  if (least.empty()) return;
  if (ruin.size() == 1) {
    briefing.say(fmt::format("With capital of {}, the probability of {} is {}.",
                             in_short(ruin["initial_surplus"]), ruin_words(ruin["horizon"]),
                             percent_with_error(ruin)));
  } else if (as_percent(least) == as_percent(most)) {
    briefing.say(fmt::format("The probability of ruin is {} in every case.", as_percent(most)));
  } else {
    briefing.say(fmt::format("The probability of ruin runs from {} ({}) to {} ({}).", as_percent(least),
                             cell_words(least, ruin), as_percent(most), cell_words(most, ruin)));
  }
  briefing.remark_on("estimate");
  if (ruin.size() > 1)
    briefing.show(grid(
        "Probability of ruin", ruin, "initial_surplus", "capital",
        [](const Selection& row) { return in_short(row["initial_surplus"]); },
        [](const Selection& row) { return percent_with_error(row); }));
  compare_cells(briefing, ruin, "ruin", "probability of ruin", KeyFigure::Kind::chance);
  if (ruin.size() == 1) {
    Exhibit details{"Ruin in detail"};
    details.add(
        {{"probability", percent_with_error(ruin)},
         {"numerically", as_percent(ruin["numeric"])},
         {"Lundberg's bound", as_percent(ruin["lundberg_bound"])},
         {"mean years to ruin", with_error(ruin["mean_time_to_ruin"], ruin["mean_time_to_ruin_std_error"])},
         {"mean deficit", with_error(ruin["mean_deficit"], ruin["mean_deficit_std_error"])}});
    return briefing.show(std::move(details));
  }
  std::vector<std::string> axes{"retention", "initial_surplus", "horizon"};
  std::ranges::stable_partition(axes, [&](const std::string& axis) { return ruin.varies(axis); });
  // No reinsurance has no place on an axis of retentions.
  if (ruin.varies("initial_surplus") && axes.front() == "retention") std::swap(axes[0], axes[1]);
  briefing.brief.charts.push_back({.title = "Probability of ruin",
                                   .table = "ruin",
                                   .x = axes[0],
                                   .lines = {"estimate"},
                                   .band = {"ci_low", "ci_high"},
                                   .series = {axes[1]},
                                   .panels = {axes[2]},
                                   .x_label = axes[0] == "initial_surplus" ? "capital" : axes[0],
                                   .y_label = "probability of ruin",
                                   .log_y = true});
}

void show_cash_and_derivatives(Briefing& briefing) {
  const Selection flows = briefing.table("cash_flows");
  Exhibit cash{"Expected payments, at present value"};
  for (const Selection& cell : flows.by({"initial_surplus", "horizon", "retention"})) {
    cash.add({words("case", cell_words(cell, flows)),
              {"dividends", with_error(cell.where("quantity", "dividends"))},
              {"capital injections", with_error(cell.where("quantity", "injections"))}});
  }
  briefing.show(std::move(cash));
  for (const Selection& kind : flows.by({"quantity"}))
    compare_cells(briefing, kind, kind.text("quantity"), kind.text("quantity"), KeyFigure::Kind::amount);

  const Selection slopes = briefing.table("sensitivities");
  Exhibit derivatives{"Derivatives of the probability of ruin"};
  for (const Selection& cell : slopes.by({"initial_surplus", "horizon", "retention"})) {
    std::vector<Exhibit::Cell> cells{words("case", cell_words(cell, slopes))};
    for (const Selection& slope : cell.each())
      cells.push_back({fmt::format("by {}{}{}", in_words(slope.text("parameter")),
                                   slope.text("line").empty() ? "" : " of ", slope.text("line")),
                       with_error(slope)});
    derivatives.add(cells);
  }
  briefing.show(std::move(derivatives));
}

void assume_rules(Briefing& briefing) {
  const Stated rules = briefing.root.section("ruin");
  briefing.assume(fmt::format("Ruin is a surplus below 0, {}.",
                              rules.text("observed") == "year_end" ? "at the end of a year" : "at any time"));
  if (const double force = rules.number("interest", 0); force != 0)
    briefing.assume(fmt::format("The surplus earns interest at a force of {}.", as_rate(force)));
  if (const double deviation = rules.number("volatility", 0); deviation > 0)
    briefing.assume(
        fmt::format("The surplus also drifts at random, with a standard deviation of {} over a year.",
                    in_short(deviation)));
  if (rules.has("dividend_barrier"))
    briefing.assume(
        fmt::format("Any surplus above {} is paid out.", in_short(rules.number("dividend_barrier"))));
  if (rules.flag("capital_injections"))
    briefing.assume("New capital makes each deficit good, and ruin is the first such injection.");
  if (const double force = rules.number("discount", 0); force != 0)
    briefing.assume(fmt::format("Dividends and injections are discounted at a force of {}.", as_rate(force)));
}

}  // namespace

void assume_insurer(Briefing& briefing) {
  assume_lines(briefing);
  const Stated premium = briefing.root.section("premium");
  briefing.assume(premium.has("rate")
                      ? fmt::format("The premium income is {} a year.", in_short(premium.number("rate")))
                      : fmt::format("The premium income is the expected claims plus {}.",
                                    as_rate(premium.number("loading"))));
  double claims = 0;
  for (const Selection& line : briefing.table("lines").each())
    claims += line["mean_count"] * line["mean_claim"];
  if (premium.has("rate") && claims > 0 && !briefing.root.has("common_shock")) {
    briefing.assume(fmt::format("The expected gross claims are {} a year.", in_digits(claims)));
    if (premium.number("rate") <= claims)
      briefing.brief.remarks.push_back(
          fmt::format("The premium does not exceed the expected gross claims of {}.", in_digits(claims)));
  }
  const Stated reinsurance = briefing.root.section("reinsurance");
  if (reinsurance.has("loading") || reinsurance.has("rate"))
    briefing.assume(fmt::format(
        "Reinsurance pays the part of each claim above the retention{}, and costs {}.",
        reinsurance.has("retention") ? fmt::format(" ({})", listed(reinsurance.numbers("retention"))) : "",
        reinsurance.has("rate") ? listed(reinsurance.numbers("rate")) + " a year"
                                : "its expected claims plus " + as_rate(reinsurance.number("loading"))));
  assume_layers(briefing);
  assume_rules(briefing);
}

void brief_ruin(Briefing& briefing) {
  briefing.brief.question = briefing.root.section("ruin").has("target_probability")
                                ? "How much capital keeps this insurer's ruin unlikely enough?"
                                : "How likely is this insurer's ruin?";
  assume_insurer(briefing);
  draw_towers(briefing);
  answer_capital(briefing);
  answer_probabilities(briefing);
  show_cash_and_derivatives(briefing);
  const Selection fan = briefing.table("surplus_fan");
  if (Chart* chart = briefing.lead_with("surplus_fan"))
    chart->title =
        fmt::format("The surplus from a capital of {}{}: its median, and the central 50, 90 and 98%",
                    in_digits(fan["initial_surplus"]),
                    std::isinf(fan["retention"]) ? "" : ", with " + retention_words(fan["retention"]));
}

}  // namespace cramer
