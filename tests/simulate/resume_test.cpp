#include <atomic>

#include "execution/cpu_quota.hpp"
#include "output/exports.hpp"
#include "studies/examples.hpp"
#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

TEST_CASE("Every built-in scenario resumes to the same bits from its first, middle and last checkpoint") {
  for (const std::string_view name : example_names()) {
    CAPTURE(name);
    const PreparedScenario scenario(Scenario::load(
        std::string(name) + ".toml", {"simulation.paths=300", "simulation.check=false"}, read_example_file));
    const auto run_with = [&](Scheduler::Control control, int threads) {
      Scheduler scheduler(kernels::runnable_simd().front(), std::move(control));
      return scenario.run(scheduler, threads);
    };
    std::vector<std::string> saved;
    const std::string unbroken = to_json(run_with(
        {.save = [&](const Journal& journal) { saved.push_back(journal.bytes()); }, .save_every = 0}, 2));
    if (saved.empty()) continue;
    for (const std::size_t index : {std::size_t{0}, saved.size() / 2, saved.size() - 1})
      CHECK((to_json(run_with({.journal = Journal(saved[index])}, 3)) == unbroken));
    Monitor stopped;
    stopped.request_stop();
    CHECK_FALSE(run_with({.monitor = &stopped}, 2).complete);
  }
}

TEST_CASE("A resumed batch runs only the paths that are left") {
  std::string saved;
  std::atomic<std::uint64_t> simulated = 0;
  const Batch batch{
      StreamKey(1), 100'000, 1, 1, [&](const Block& block) { simulated += block.range.count; }, {}};
  const kernels::Simd simd = kernels::runnable_simd().front();
  Monitor stopped;
  stopped.request_stop();
  CHECK(
      Scheduler(simd, {.save = [&](const Journal& journal) { saved = journal.bytes(); }, .monitor = &stopped})
          .run(batch)
          .paths < batch.paths);
  CHECK(Scheduler(simd, {.journal = Journal(saved)}).run(batch).paths == batch.paths);
  CHECK(simulated == batch.paths);
}

TEST_CASE_METHOD(Workspace, "The tightest cgroup quota limits the threads") {
  write("proc/self/cgroup", "0::/job/step\n");
  write("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  CHECK_FALSE(cpu_quota(*this / ""));
  write("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
  CHECK(cpu_quota(*this / "") == 3);
  write("proc/self/cgroup", "5:memory:/x\n4:cpu,cpuacct:/elsewhere\n");
  write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n");
  write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  CHECK(cpu_quota(*this / "") == 1);
}

TEST_CASE_METHOD(Workspace, "The affinity mask limits the threads") {
  CHECK(shell("taskset -c $(taskset -cp $$ | grep -oE '[0-9]+$') cramer info | awk '/^threads/ { print $2 }'")
            .out == "1\n");
}

}  // namespace
}  // namespace cramer::test
