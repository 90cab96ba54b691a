#include "harness.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <map>
#include <memory>
#include <sstream>
#include <vector>

namespace cramer::bench {
namespace {

struct Comparison {
  std::string subject;
  std::string baseline;
  std::string target;
};

std::vector<Comparison>& comparisons() {
  static std::vector<Comparison> all;
  return all;
}

/// Keeps each benchmark's fastest repetition, the one least disturbed by the machine's other work.
class RatioReporter : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& context) override {
    PrintBasicContext(&GetOutputStream(), context);
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration || !run.counters.contains("items_per_second")) continue;
      const double time = 1e9 / run.counters.at("items_per_second").value;
      double& best = nanoseconds_.try_emplace(run.run_name.function_name, time).first->second;
      best = std::min(best, time);
    }
  }

  void Finalize() override {
    fmt::print("\n{:<52}{:>16}\n", "benchmark", "ns an item");
    for (const auto& [name, time] : nanoseconds_)
      fmt::print("{:<52}{:>16.{}f}\n", name, time, time < 100 ? 3 : 0);
    fmt::print("\n{:<44}{:<44}{:>9}  {}\n", "subject", "baseline", "speed-up", "target");
    for (const auto& [subject, baseline, target] : comparisons()) {
      if (!nanoseconds_.contains(subject) || !nanoseconds_.contains(baseline)) continue;
      fmt::print("{:<44}{:<44}{:>8.2f}x  {}\n", subject, baseline,
                 nanoseconds_[baseline] / nanoseconds_[subject], target);
    }
  }

 private:
  std::map<std::string, double> nanoseconds_;
};

}  // namespace

void measure(const std::string& name, const std::function<double()>& work) {
  const auto body = [work](benchmark::State& state) {
    double items = 0;
    while (state.KeepRunning()) items += work();
    state.counters["items_per_second"] = benchmark::Counter(items, benchmark::Counter::kIsRate);
  };
  benchmark::RegisterBenchmark(name.c_str(), body)->UseRealTime()->Iterations(1);
}

void measure_peer(const std::string& name, const std::string& interpreter, const std::string& script) {
  const auto body = [command = fmt::format("cd '{}' && {} {} 2>/dev/null", CRAMER_PEERS, interpreter,
                                           script)](benchmark::State& state) {
    while (state.KeepRunning()) {
      const std::unique_ptr<std::FILE, int (*)(std::FILE*)> output(popen(command.c_str(), "r"), pclose);
      std::array<char, 200> line{};
      double items = 0;
      double seconds = 0;
      if (output && std::fgets(line.data(), line.size(), output.get()) != nullptr)
        std::istringstream(line.data()) >> items >> seconds;
      if (seconds > 0) state.counters["items_per_second"] = items / seconds;
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), body)->Iterations(1);
}

void compare(const std::string& subject, const std::string& baseline, std::string_view target) {
  comparisons().push_back({subject, baseline, std::string(target)});
}

void keep(double value) { benchmark::DoNotOptimize(value); }

}  // namespace cramer::bench

int main(int argc, char** argv) {
  // Defaults first, so that the user's flags win.
  std::string repetitions = "--benchmark_repetitions=7";
  std::string interleaving = "--benchmark_enable_random_interleaving=true";
  std::vector<char*> arguments{argv[0], repetitions.data(), interleaving.data()};
  arguments.insert(arguments.end(), argv + 1, argv + argc);
  int count = static_cast<int>(arguments.size());
  benchmark::Initialize(&count, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(count, arguments.data())) return 2;

  cramer::bench::register_ruin();
  cramer::bench::register_courses();
  cramer::bench::register_layers();
  cramer::bench::register_programmes();
  cramer::bench::register_events();
  cramer::bench::register_studies();
  cramer::bench::register_scaling();
  cramer::bench::RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  benchmark::Shutdown();
}
