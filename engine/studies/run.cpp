#include "studies/run.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <chrono>
#include <map>

#include "cramer/input_error.hpp"
#include "execution/parallel.hpp"
#include "input/scenario/sweep.hpp"
#include "studies/studies.hpp"
#include "studies/sweep/comparison.hpp"
#include "studies/sweep/merge.hpp"

namespace cramer {
namespace {

Study study_of(const Section& root) {
  const std::vector<Study> studies = all_studies();
  const Study& study = studies[root.family(names_of(studies), "study")];
  Keys keys = study.keys;
  keys.insert(keys.end(), {"study", "title", "seed", "simulation", "reference"});
  root.allow(keys);
  return study;
}

/// Each variant by itself, with the same seed.
SweepJob in_turn(const Study& study, std::span<const Section> roots) {
  std::vector<Job> jobs;
  for (const Section& root : roots) jobs.push_back(study.prepare(root));
  return [jobs = std::move(jobs)](Scheduler& scheduler, std::span<Findings> findings) {
    for (std::size_t variant = 0; variant < jobs.size(); ++variant)
      jobs[variant](scheduler, findings[variant]);
    return std::vector<PairedDifference>();
  };
}

/// The message of a variant that is refused may point at a key that is not the swept one, so it says which it
/// is.
[[noreturn]] void refuse_variant(const Study& study, std::span<const Section> roots,
                                 std::span<const Variant> variants, const InputError& error) {
  for (std::size_t variant = 0; variant < roots.size(); ++variant) {
    try {
      study.prepare(roots[variant]);
    } catch (const InputError& own) {
      throw InputError(
          fmt::format("{}\nThis is in the variant {} of the sweep.", own.what(), variants[variant].name));
    }
  }
  throw InputError(error.what());
}

/// Two keys may name one place, by a position and by a name.
void refuse_twins(std::span<const Section> roots, std::span<const Variant> variants) {
  std::map<std::string, std::string> names;
  for (std::size_t variant = 0; roots.size() > 1 && variant < roots.size(); ++variant) {
    const std::string& name = variants[variant].name;
    const auto [twin, is_new] = names.try_emplace(
        fmt::format("{} {}", read_seed(roots[variant]), inline_text(roots[variant].node())), name);
    if (!is_new)
      throw InputError("--sweep",
                       fmt::format("the variants {} and {} are the same scenario.", twin->second, name),
                       "Sweep each key once.");
  }
}

template <class Item>
void add_new(std::vector<Item>& all, const std::vector<Item>& items) {
  for (const Item& item : items) {
    if (std::ranges::find(all, item) == all.end()) all.push_back(item);
  }
}

}  // namespace

std::string_view version() { return CRAMER_VERSION; }

PreparedScenario::PreparedScenario(Scenario scenario, std::span<const std::string> sweeps) {
  const std::vector<Variant> variants = variants_of(sweeps);
  blank_.input = scenario.record();
  blank_.input.sweeps.assign(sweeps.begin(), sweeps.end());
  std::vector<Scenario> scenarios(variants.size() - 1, scenario);
  scenarios.push_back(std::move(scenario));
  std::vector<Section> roots;
  for (std::size_t variant = 0; variant < variants.size(); ++variant) {
    for (const std::string& assignment : variants[variant].assignments) scenarios[variant].vary(assignment);
    const Study study = study_of(roots.emplace_back(scenarios[variant]));
    if (variant > 0 && study.name != study_.name)
      roots.back().fail("study", "the variants of a sweep must be of one study.",
                        "Run each study by itself.");
    study_ = study;
  }
  refuse_twins(roots, variants);
  blank_.study = study_.name;
  blank_.title = roots.front().text("title", "");
  blank_.seed = static_cast<std::int64_t>(read_seed(roots.front()));
  std::vector<StatedReference> references = read_references(roots.front());
  if (!sweeps.empty() && !references.empty()) {
    for (Scenario& own : scenarios) own.remark("The scenario's own references are not checked in a sweep.");
    references.clear();
  }
  try {
    job_ = !sweeps.empty() && study_.prepare_sweep != nullptr ? study_.prepare_sweep(roots)
                                                              : in_turn(study_, roots);
  } catch (const InputError& error) {
    if (sweeps.empty()) throw;
    refuse_variant(study_, roots, variants, error);
  }
  for (std::size_t variant = 0; variant < variants.size(); ++variant)
    keep(variants[variant].name, scenarios[variant]);
  readings_.front().references = std::move(references);
}

void PreparedScenario::keep(std::string name, Scenario& scenario) {
  readings_.push_back({std::move(name),
                       scenario.root(),
                       {},
                       scenario.remarks(),
                       scenario.cautions(),
                       Section(scenario).optional_section("simulation").has("relative_error")});
  add_new(remarks_, scenario.remarks());
  add_new(cautions_, scenario.cautions());
  add_new(files_, scenario.files());
  add_new(blank_.input.data_files, scenario.record().data_files);
}

void PreparedScenario::Reading::close(Findings& findings, bool complete) const {
  if (complete) {
    for (const StatedReference& reference : references) check_reference(reference, findings);
    if (has_target && !findings.has_note("relative_error"))
      findings.note("relative_error", "It applies to no figure here; simulation.paths sets the effort.");
  } else {
    findings.warn(
        "complete",
        "The run was interrupted. Figures that it had not reached are missing, and others may rest on fewer "
        "paths than were asked for.");
    findings.withdraw("relative_error");
    findings.stream({});
  }
  findings.finish();
}

Result PreparedScenario::run(Scheduler& scheduler, int threads) const {
  const auto start = std::chrono::steady_clock::now();
  std::vector<VariantResult> variants;
  for (const Reading& reading : readings_) variants.push_back({reading.name, blank_});
  std::vector<Findings> findings;
  for (std::size_t variant = 0; variant < variants.size(); ++variant) {
    Findings& own = findings.emplace_back(variants[variant].result);
    for (const std::string& remark : readings_[variant].remarks) own.note("data", remark);
    for (const std::string& caution : readings_[variant].cautions) own.warn("input", caution);
  }
  const MonitorScope scope(scheduler.monitor());
  begin_stage("");
  std::vector<PairedDifference> paired;
  with_threads(threads, [&] {
    threads = current_threads();
    scheduler.attempt([&] { paired = job_(scheduler, findings); });
  });

  std::vector<BriefedVariant> briefs;
  for (std::size_t variant = 0; variant < variants.size(); ++variant) {
    readings_[variant].close(findings[variant], !scheduler.interrupted());
    Briefing briefing = brief_of(study_, readings_[variant].root, variants[variant].result);
    briefs.push_back({variants[variant].name, std::move(briefing.brief), std::move(briefing.figures)});
  }
  Result result = blank_;
  if (variants.size() == 1) {
    result = std::move(variants.front().result);
    result.brief = std::move(briefs.front().brief);
  } else {
    merge_variants(variants, result);
    compare_variants(briefs, paired, result);
  }
  result.complete = !scheduler.interrupted();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  result.run = {std::string(version()), scheduler.simd().name, threads,
                static_cast<std::int64_t>(scheduler.ranks()), elapsed.count()};
  return result;
}

}  // namespace cramer
