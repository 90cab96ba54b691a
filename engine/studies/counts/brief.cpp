#include <fmt/format.h>

#include "studies/common/premises.hpp"
#include "studies/common/ranked_models.hpp"
#include "studies/counts/counts.hpp"

namespace cramer {
void brief_counts(Briefing& briefing) {
  briefing.brief.question = "Which law do these numbers of claims follow?";
  const double policies = briefing.table("estimates").where("quantity", "policies")["estimate"];
  assume_data(briefing, std::isnan(policies) ? "numbers of claims"
                                             : fmt::format("the numbers of claims of {} policies or years",
                                                           in_digits(policies)));
  briefing.assume("They are independent and follow one law, whose parameters are for one year.");
  const std::string model = answer_with_ranking(briefing, "chi_square");
  std::vector<Selection> tests = briefing.table("tests").each();
  std::erase_if(tests, [](const Selection& test) { return test.text("test") == "chi_square"; });
  briefing.show_tests(tests);
  if (model.empty()) return;
  Chart* chart = briefing.lead_with("fitted", {{"model", {model}}});
  if (chart != nullptr && briefing.table("fitted").varies("y")) {
    // One chart, with a curve for each value of the second count.
    std::swap(chart->series, chart->panels);
    chart->x_label = "first count, x";
  }
}

}  // namespace cramer
