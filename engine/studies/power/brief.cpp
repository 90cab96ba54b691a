#include <fmt/format.h>
#include <algorithm>

#include "studies/common/premises.hpp"
#include "studies/power/power.hpp"

namespace cramer {
namespace {

void say_verdicts(Briefing& briefing, const Selection& cells) {
  constexpr std::size_t most_tests = 3;
  const std::vector<Selection> tests = cells.by({"test"});
  for (std::size_t k = 0; k < std::min(tests.size(), most_tests); ++k) {
    const Selection& test = tests[k];
    const Selection too_often = test.where("verdict", "rejects too often");
    const Selection largest =
        test.where("sample_size", test.greatest("sample_size")["sample_size"]).greatest("estimate");
    briefing.say(fmt::format(
        "Under {}, the {} test rejects {} of samples of {}{}.", largest.text("truth"),
        in_words(test.text("test")), as_percent(largest), in_digits(largest["sample_size"]),
        too_often.empty() ? ""
                          : fmt::format("; but it rejects a true hypothesis too often, even at {}",
                                        in_digits(too_often.greatest("sample_size")["sample_size"]))));
  }
}

}  // namespace

void brief_power(Briefing& briefing) {
  briefing.brief.question = "How often do these tests reject, rightly and wrongly?";
  const Stated keys = briefing.root.section("power");
  for (const Stated& truth : keys.sections("truth"))
    briefing.assume(fmt::format("Samples{} are drawn from {}.",
                                truth.has("name") ? " called " + truth.text("name") : "", law_words(truth)));
  if (keys.has("null"))
    briefing.assume(fmt::format("The hypothesis is {}.", law_words(keys.section("null"))));
  briefing.assume(
      fmt::format("Each test is made at the level {}. Its real size is how often it rejects a true "
                  "hypothesis, and its corrected power is that at a real size of this level.",
                  as_rate(keys.number("alpha", 0.05))));
  Exhibit sizes{"The sample that reaches the power"};
  for (const Selection& row : briefing.table("sample_sizes").each()) {
    sizes.add(
        {words("test", in_words(row.text("test"))),
         words("truth", row.text("truth")),
         {"power wanted", as_rate(row["target_power"])},
         {"sample size", std::isnan(row["sample_size"]) ? "not reached" : in_digits(row["sample_size"])}});
    briefing.compare({fmt::format("{}, {}", in_words(row.text("test")), row.text("truth")), "sample_size"},
                     "sample needed", row["sample_size"], not_a_number);
  }
  briefing.show(std::move(sizes));
  const Selection cells = briefing.table("power");
  say_verdicts(briefing, cells);
  Exhibit rates{"Rejection rates"};
  for (const Selection& row : cells.each()) {
    rates.add({words("test", in_words(row.text("test"))),
               words("truth", row.text("truth")),
               {"sample size", in_digits(row["sample_size"])},
               {"rejects", percent_with_error(row)},
               {"corrected power", as_percent(row["corrected_power"], row["corrected_power_std_error"])},
               {"real size", as_percent(row["size"], row["size_std_error"])},
               words("verdict", row.text("verdict"))});
    briefing.compare({fmt::format("{}, {}{}", in_words(row.text("test")), row.text("truth"),
                                  cells.varies("sample_size") ? ", " + in_digits(row["sample_size"]) : ""),
                      "power"},
                     "rejection rate", row, KeyFigure::Kind::chance);
  }
  briefing.show(std::move(rates));
  briefing.brief.charts.push_back({.title = "Corrected power",
                                   .table = "power",
                                   .x = "sample_size",
                                   .lines = {"corrected_power"},
                                   .series = {"test", "truth"},
                                   .y_label = "rejection rate",
                                   .log_x = true});
  briefing.brief.charts.push_back({.title = "Real size",
                                   .table = "power",
                                   .x = "sample_size",
                                   .lines = {"size"},
                                   .series = {"test", "truth"},
                                   .y_label = "rate of false rejections",
                                   .log_x = true});
}

}  // namespace cramer
