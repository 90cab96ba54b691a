#include "studies/common/study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/frequencies/count_law.hpp"

namespace cramer {

std::uint64_t read_seed(const Section& root) {
  const std::uint64_t seed = root.count("seed", 0, 0x1p63, 1);
  if (seed >> 63 != 0) root.fail("seed", "the seed is too large.", "Give a whole number below 2^63.");
  return seed;
}

Simulation read_simulation(const Section& root, std::uint64_t default_paths, const Keys& methods) {
  const Section keys = root.optional_section("simulation");
  keys.allow({"paths", "relative_error", "method", "check"});
  Keys offered{"auto", "crude"};
  offered.insert(offered.end(), methods.begin(), methods.end());
  return {{StreamKey(read_seed(root)), keys.count("paths", 1, 1e15, default_paths),
           keys.number("relative_error", Range::probability(), 0)},
          std::string(offered[keys.choice_or_first("method", offered)]),
          keys.flag("check", true)};
}

std::uint64_t affordable_paths(double work_per_path, double most) {
  return static_cast<std::uint64_t>(std::clamp(2e9 / work_per_path, 20.0, most));
}

void report_lines(const Portfolio& portfolio, Findings& findings) {
  for (const Line& line : portfolio.lines) {
    findings.table("lines").add(
        {{"line", line.name},
         {"mean_count",
          is_truncated(line.frequency) ? count_moments(line.frequency).mean : mean_count(line.frequency)},
         {"mean_claim", mean(line.severity)}});
  }
}

void note_precision(Findings& findings, const Effort& effort, bool met, std::string_view where) {
  if (effort.relative_error == 0) return;
  if (met)
    return findings.note("relative_error", fmt::format("The target of {} was met.", effort.relative_error),
                         where);
  findings.warn("relative_error",
                fmt::format("The target of {} was not met: all {} paths were spent. Raise simulation.paths.",
                            effort.relative_error, effort.paths),
                where);
}

}  // namespace cramer
