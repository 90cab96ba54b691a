#pragma once

#include <functional>
#include <span>

#include "execution/scheduler.hpp"
#include "input/scenario/section.hpp"
#include "model/portfolio.hpp"
#include "studies/common/briefing.hpp"
#include "studies/common/findings.hpp"

namespace cramer {

/// A study's work, with its input read and validated.
using Job = std::function<void(Scheduler&, Findings&)>;

/// How far a figure of some variant lies from that of the first, with the error of the pair.
struct PairedDifference {
  std::size_t variant;
  FigureName name;
  Estimate estimate;
};

/// The work of all variants of a sweep, each with its own findings.
using SweepJob = std::function<std::vector<PairedDifference>(Scheduler&, std::span<Findings>)>;

struct Study {
  std::string_view name;
  Keys keys;  ///< At the top of a scenario, besides those that all studies share.

  /// Throws an `InputError` for anything that would stop the job. It simulates nothing.
  Job (*prepare)(const Section& root);
  /// Puts the question, the assumptions and the answer into words.
  void (*brief)(Briefing& briefing);
  /// In place of `prepare` for each variant, if the study can pair their random numbers.
  SweepJob (*prepare_sweep)(std::span<const Section> roots) = nullptr;
};

std::uint64_t read_seed(const Section& root);

/// The `[simulation]` table.
struct Simulation {
  Effort effort;
  std::string method;
  bool check = true;
};

/// `methods` are those that the study offers besides auto and crude.
Simulation read_simulation(const Section& root, std::uint64_t default_paths, const Keys& methods = {});

/// Default paths for a study of data: `most`, or fewer if they would take more than some seconds.
std::uint64_t affordable_paths(double work_per_path, double most);

/// The table `lines`.
void report_lines(const Portfolio& portfolio, Findings& findings);

/// Says whether `relative_error` was met, if there is one.
void note_precision(Findings& findings, const Effort& effort, bool met, std::string_view where = {});

}  // namespace cramer
