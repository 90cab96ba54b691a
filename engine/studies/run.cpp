#include "studies/run.hpp"

#include <chrono>

#include "execution/parallel.hpp"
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
namespace {

/// The list of studies.
std::vector<Study> all_studies() {
  return {
      ruin_study(),        retention_study(),  layers_study(),     exposure_study(), counts_study(),
      tail_study(),        power_study(),      sequential_study(), reserve_study(),  credibility_study(),
      bonus_malus_study(), graduation_study(), severity_study(),
  };
}

}  // namespace

std::string_view version() { return CRAMER_VERSION; }

PreparedScenario::PreparedScenario(Scenario scenario) {
  const Section root(scenario);
  const std::vector<Study> studies = all_studies();
  const Keys names = names_of(studies);
  const Study& study = studies[root.family(names, "study")];
  Keys keys = study.keys;
  keys.insert(keys.end(), {"study", "title", "seed", "simulation", "reference"});
  root.allow(keys);

  blank_.study = study.name;
  blank_.title = root.text("title", "");
  blank_.seed = static_cast<std::int64_t>(read_seed(root));
  references_ = read_references(root);
  job_ = study.prepare(root);
  blank_.input = scenario.record();
  remarks_ = scenario.remarks();
  cautions_ = scenario.cautions();
  has_target_ = root.optional_section("simulation").has("relative_error");
  files_ = scenario.files();
}

Result PreparedScenario::run(Scheduler& scheduler, int threads) const {
  const auto start = std::chrono::steady_clock::now();
  Result result = blank_;
  Findings findings(result);
  for (const std::string& remark : remarks_) findings.note("data", remark);
  for (const std::string& caution : cautions_) findings.warn("input", caution);
  const MonitorScope scope(scheduler.monitor());
  begin_stage("");
  with_threads(threads, [&] {
    threads = current_threads();
    scheduler.attempt([&] { job_(scheduler, findings); });
  });
  result.complete = !scheduler.interrupted();
  if (result.complete) {
    for (const StatedReference& reference : references_) check_reference(reference, findings);
    if (has_target_ && !findings.has_note("relative_error"))
      findings.note("relative_error", "It applies to no figure here; simulation.paths sets the effort.");
  } else {
    findings.warn(
        "complete",
        "The run was interrupted. Figures that it had not reached are missing, and others may rest on fewer "
        "paths than were asked for.");
    findings.withdraw("relative_error");
    result.years = {};
  }
  findings.finish();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  result.run = {std::string(version()), scheduler.simd().name, threads,
                static_cast<std::int64_t>(scheduler.ranks()), elapsed.count()};
  return result;
}

}  // namespace cramer
