#include "studies/studies.hpp"

#include <algorithm>

#include "cramer/input_error.hpp"
#include "studies/bonus_malus/bonus_malus.hpp"
#include "studies/counts/counts.hpp"
#include "studies/credibility/credibility.hpp"
#include "studies/exposure/exposure.hpp"
#include "studies/graduation/graduation.hpp"
#include "studies/layers/layers.hpp"
#include "studies/power/power.hpp"
#include "studies/reserve/reserve.hpp"
#include "studies/retention/retention.hpp"
#include "studies/ruin/ruin.hpp"
#include "studies/sequential/sequential.hpp"
#include "studies/severity/severity.hpp"
#include "studies/tail/tail.hpp"

namespace cramer {
std::vector<Study> all_studies() {
  return {
      ruin_study(),        retention_study(),  layers_study(),     exposure_study(), counts_study(),
      tail_study(),        power_study(),      sequential_study(), reserve_study(),  credibility_study(),
      bonus_malus_study(), graduation_study(), severity_study(),
  };
}

Briefing brief_of(const Study& study, const Node& scenario, const Result& result) {
  Briefing briefing(scenario, result);
  study.brief(briefing);
  briefing.remark_on("data");
  if (briefing.brief.answer.empty()) {
    briefing.say("This run gives no answer.");
    for (const Selection& notes : briefing.table("notes").by({"subject"})) {
      if (notes.text("subject") != "data") briefing.remark_on(notes.text("subject"));
    }
  }
  return briefing;
}

Result with_brief(Result stored) {
  const std::vector<Study> studies = all_studies();
  const auto study = std::ranges::find(studies, stored.study, &Study::name);
  if (!stored.brief.question.empty() || !stored.input.sweeps.empty() || study == studies.end()) return stored;
  try {
    const Scenario scenario(stored.input.scenario, "scenario", stored.input.overrides);
    stored.brief = brief_of(*study, scenario.root(), stored).brief;
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): its tables are still worth showing.
  }
  return stored;
}

}  // namespace cramer
