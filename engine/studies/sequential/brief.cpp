#include <fmt/format.h>
#include <array>

#include "studies/common/premises.hpp"
#include "studies/sequential/sequential.hpp"

namespace cramer {
namespace {

void answer_on_data(Briefing& briefing) {
  const Selection periods = briefing.table("periods");
  if (periods.empty()) return;
  const Selection last = periods.last();
  const std::string decision = last.text("decision");
  const Selection factor = briefing.table("estimates").where("quantity", "credibility_factor");
  briefing.say(decision == "undecided"
                   ? fmt::format("After {} periods the test is still undecided.", periods.size())
                   : fmt::format("Credibility is {} from period {} on.", decision,
                                 periods.where("decision", decision).text("period")));
  briefing.say(fmt::format("The credibility factor for one period's claims is {}.", with_error(factor)));
  briefing.compare({"", "credibility_factor"}, "credibility factor", factor, KeyFigure::Kind::fitted);
  const auto fixed = [](double value) { return rounded(value, 0.05); };
  Exhibit exhibit{"The test after each period"};
  for (const Selection& period : periods.each())
    exhibit.add({words("period", period.text("period")),
                 {"claims", in_digits(period["claims"])},
                 {"statistic", fixed(period["statistic"])},
                 {"partial below", fixed(period["lower_boundary"])},
                 {"full above", fixed(period["upper_boundary"])},
                 {"factor for a period", fixed(period["credibility_factor"])},
                 {"classical factor so far", fixed(period["classical_credibility_factor"])},
                 words("decision", period.text("decision"))});
  briefing.show(std::move(exhibit));
  briefing.lead_with("periods");
}

void answer_on_model(Briefing& briefing) {
  const auto figure = [&](std::string_view quantity) {
    return briefing.table("estimates").where("quantity", quantity);
  };
  if (figure("p_full").empty()) return;
  briefing.say(
      fmt::format("The test grants full credibility to {} of such cohorts, and takes {} periods on average. "
                  "Full credibility is deserved from {} claims a period.",
                  as_percent(figure("p_full")), rounded(figure("mean_periods")),
                  in_digits(figure("frequency_for_full_credibility")["estimate"], 3)));
  constexpr auto chances = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"p_full", "full credibility"},
       {"p_partial", "partial credibility"},
       {"p_undecided", "no decision"},
       {"type_1_error", "full credibility that is just undeserved"},
       {"type_2_error", "partial credibility where full is just deserved"},
       {"repeated_test_type_1_error",
        "full credibility that is just undeserved, if a fixed-sample test is repeated"}});
  Exhibit outcomes{"How the test ends"};
  for (const auto& [quantity, outcome] : chances) {
    if (figure(quantity).empty()) continue;
    outcomes.add({words("outcome", std::string(outcome)), {"chance", percent_with_error(figure(quantity))}});
    briefing.compare({"", std::string(quantity)}, fmt::format("chance of {}", outcome), figure(quantity),
                     KeyFigure::Kind::chance);
  }
  briefing.compare({"", "mean_periods"}, "mean periods", figure("mean_periods"));
  briefing.show(std::move(outcomes));
  Exhibit frequencies{"At other frequencies"};
  for (const Selection& row : briefing.table("operating_characteristic").each())
    frequencies.add({words("claims a period", in_digits(row["frequency"])),
                     {"chance of full credibility", percent_with_error(row)},
                     {"mean periods", with_error(row["mean_periods"], row["mean_periods_std_error"])}});
  briefing.show(std::move(frequencies));
  briefing.lead_with("stopping_time");
  if (!briefing.table("operating_characteristic").varies("estimate")) return;
  if (Chart* chart = briefing.lead_with("operating_characteristic"))
    chart->legend = {"the sequential test", "a fixed-sample test, repeated"};
}

}  // namespace

void brief_sequential(Briefing& briefing) {
  const bool on_data = briefing.root.has("data");
  briefing.brief.question = on_data ? "Does this experience deserve full credibility?"
                                    : "When does a sequential test grant such a cohort full credibility?";
  on_data ? assume_data(briefing, "the losses") : assume_lines(briefing);
  const Stated keys = briefing.root.section("sequential");
  briefing.assume(fmt::format(
      "Full credibility means that a period's claims are within {} of their mean with probability {}.",
      as_rate(keys.number("precision", 0.1)), as_rate(1 - keys.number("probability", 0.05))));
  briefing.assume(fmt::format(
      "The test is meant to grant it wrongly at most {} of the time, and to deny it wrongly at most {}.",
      as_rate(keys.number("alpha", 0.05)), as_rate(keys.number("beta", 0.05))));
  on_data ? answer_on_data(briefing) : answer_on_model(briefing);
}

}  // namespace cramer
