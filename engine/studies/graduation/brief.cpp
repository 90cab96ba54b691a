#include <fmt/format.h>

#include "studies/common/premises.hpp"
#include "studies/graduation/graduation.hpp"

namespace cramer {
void brief_graduation(Briefing& briefing) {
  briefing.brief.question = "Which smooth law of mortality fits these deaths?";
  assume_data(briefing, "the deaths and central exposures by age");
  const Stated keys = briefing.root.section("graduation");
  briefing.assume(fmt::format(
      "Deaths are Poisson{}. {} of the force of mortality is a polynomial of degree {} in (age - {})/{}.",
      keys.text("dispersion") == "estimated" ? ", with one dispersion for duplicate policies" : "",
      keys.text("link") == "power" ? fmt::format("The power {}", keys.number("power")) : "The logarithm",
      keys.number("degree", 1), keys.number("center", 70), keys.number("scale", 50)));
  const Selection ages = briefing.table("diagnostics");
  if (ages.empty()) return;
  const Selection tests = briefing.table("tests").where("model", "poisson");
  const Selection worst = tests.least("p_value");
  if (worst["p_value"] < 0.005) {
    briefing.say(fmt::format("Do not use this curve: the {} test rejects it.", in_words(worst.text("test"))));
  } else {
    briefing.say(worst.empty() ? "No test of the curve could be made."
                               : fmt::format("The curve {}: the least p-value of its tests is {}.",
                                             worst["p_value"] < 0.05 ? "is in doubt" : "fits",
                                             as_p_value(worst["p_value"])));
  }
  const auto force = [](const Selection& age) { return rounded(age["force"], age["force_std_error"]); };
  const Selection youngest = ages.least("age");
  const Selection oldest = ages.greatest("age");
  briefing.say(fmt::format("Its force of mortality runs from {} at age {} to {} at {}.", force(youngest),
                           youngest["age"], force(oldest), oldest["age"]));

  Exhibit table{"The graduated rates"};
  for (const Selection& age : ages.each()) {
    table.add(
        {words("age", age.text("age")),
         {"exposure", in_digits(age["exposure"], 3)},
         {"deaths", in_digits(age["deaths"])},
         {"expected", rounded(age["expected"], 0.5)},
         {"deviation in standard errors", rounded(age["z"], 0.5)},
         {"force of mortality", with_error(age["force"], age["force_std_error"])},
         {"chance of death in a year", rounded(age["q_x"], age["force_std_error"] * (1 - age["q_x"]))}});
    briefing.compare({"age " + age.text("age"), "force"}, "force of mortality", age["force"],
                     age["force_std_error"], KeyFigure::Kind::fitted);
  }
  briefing.show(std::move(table));
  Exhibit coefficients{"The polynomial"};
  for (const Selection& row : briefing.table("estimates").where("model", "poisson").each()) {
    if (!std::isnan(row["std_error"]))
      coefficients.add({words("term", row.text("quantity")), {"coefficient", with_error(row)}});
  }
  briefing.show(std::move(coefficients));
  briefing.show_tests(tests.each());
  briefing.lead_with("diagnostics");
}

}  // namespace cramer
