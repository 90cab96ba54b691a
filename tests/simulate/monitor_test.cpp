#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>

#include "studies/examples.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

/// Runs a scenario, and asks it to stop once it has entered a stage. Returns its result and its checkpoint.
std::pair<Result, std::string> stopped_in(const std::string& text, std::string_view stage,
                                          const std::vector<std::string>& overrides = {}) {
  const PreparedScenario scenario(make_scenario(text, overrides));
  Monitor monitor;
  std::string saved;
  Scheduler scheduler(
      kernels::runnable_simd().front(),
      {.save = [&](const Journal& journal) { saved = journal.bytes(); }, .monitor = &monitor});
  auto running = std::async(std::launch::async, [&] { return scenario.run(scheduler, 2); });
  while (!monitor.progress().stage.starts_with(stage) &&
         running.wait_for(std::chrono::milliseconds(1)) != std::future_status::ready) {
  }
  monitor.request_stop();
  Result result = running.get();
  return {std::move(result), saved};
}

TEST_CASE("A stop cuts a numeric stage short, and keeps what was simulated") {
  const auto [result, saved] = stopped_in(read_example_file("danish_fire.toml", 0), "numeric values",
                                          {"simulation.paths=200", "simulation.method='crude'"});
  CHECK_FALSE(result.complete);
  CHECK_FALSE(saved.empty());
  const std::vector<RowView> cells = rows(result, "ruin");
  CHECK(std::ranges::all_of(cells, [](const RowView& cell) { return cell["paths"] == 200; }));
  CHECK(std::ranges::any_of(cells, [](const RowView& cell) { return std::isnan(cell["numeric"]); }));
  CHECK_THAT(notes(result), !ContainsSubstring("too slow") && !ContainsSubstring("overflows"));
}

TEST_CASE("A stop gives up blocks of very long paths") {
  // One block of any of these takes many seconds, and none is finished.
  const std::string line =
      R"(line = { frequency = { family = "poisson", mean = 9e7 }, severity = { family = "gamma", shape = 2, scale = 1 } })";
  const std::string study = GENERATE("study = 'layers'\nsimulation.method = 'crude'",
                                     "study = 'layers'\nlayer.aggregate_limit = 1e8",
                                     "study = 'ruin'\npremium.loading = 0.1\nruin = { initial_surplus = 1e3, "
                                     "horizon = 1 }\nsimulation.method = 'crude'");
  const Result result = stopped_in(study + '\n' + line, "simulating").first;
  CHECK_FALSE(result.complete);
  for (const char* table : {"losses", "ruin"})
    CHECK((result.find(table) == nullptr || result.find(table)->rows() == 0));
}

TEST_CASE("A round that is given up counts no value twice") {
  Monitor monitor;
  std::atomic<bool> stalls = true;
  Batch batch{StreamKey(1), 100'000, 1, 1, {}, {}, {Histogram()}};
  batch.simulate = [&](const Block& block) {
    block.histograms.front().add(std::vector<double>(block.range.count, 1));
    block.sums[0] = static_cast<double>(block.range.count);
    while (stalls && block.range.first == 20 * block.range.count) {
      monitor.request_stop();
      heed_stop();
    }
  };
  const kernels::Simd simd = kernels::runnable_simd().front();
  std::string saved;
  Scheduler first(simd, {.save = [&](const Journal& journal) { saved = journal.bytes(); },
                         .save_every = 0,
                         .monitor = &monitor});
  const Tally part = first.run(batch);
  CHECK(part.paths < batch.paths);
  CHECK(part.histograms.front().buckets().front().count == part.paths);
  stalls = false;
  const Tally whole = Scheduler(simd, {.journal = Journal(saved)}).run(batch);
  CHECK(whole.sums[0] == 1e5);
  CHECK(whole.histograms.front().buckets().front().count == 100'000);
}

TEST_CASE("Progress is the share of the paths that a precision target will take") {
  // The target is met at 1e7 paths, a tiny part of those allowed.
  Monitor monitor;
  Scheduler scheduler(kernels::runnable_simd().front(), {.monitor = &monitor});
  double share = 0;
  double paths = 0;
  const auto target = [&](const Tally& tally) {
    if (tally.paths < 9'000'000)
      std::tie(share, paths) = std::pair(monitor.progress().share, static_cast<double>(tally.paths));
    return 1e7 / static_cast<double>(tally.paths);
  };
  scheduler.run({StreamKey(1), 1'000'000'000'000, 1, 1, [](const Block&) {}, target});
  // It is read before the last round counts, which is at most a fifth of the paths so far.
  CHECK(share <= paths / 1e7);
  CHECK(share >= 0.79 * paths / 1e7);
  CHECK(std::isnan(monitor.progress().share));
}

}  // namespace
}  // namespace cramer::test
