#include "studies/common/premises.hpp"
#include "studies/common/ranked_models.hpp"
#include "studies/severity/severity.hpp"

namespace cramer {
void brief_severity(Briefing& briefing) {
  briefing.brief.question = "Which law do the sizes of these losses follow?";
  assume_data(briefing, "the losses");
  briefing.assume(
      "They are independent, from the ground up and at one level of prices. Each family is fitted by maximum "
      "likelihood.");
  if (const std::string model = answer_with_ranking(briefing, "anderson_darling"); !model.empty())
    briefing.lead_with("severity_fit", {{"model", {model}}}, 2);
}

}  // namespace cramer
