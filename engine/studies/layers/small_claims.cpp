// How small claims were summed, and the check of what is tabulated.
#include <fmt/format.h>

#include <algorithm>

#include "model/sampling/sum_expansion.hpp"
#include "studies/common/checks.hpp"
#include "studies/layers/pricing.hpp"

namespace cramer {
namespace {

/// The two kinds of sum are compared above these numbers of standard deviations from the mean. They are not
/// round, so that none falls on an atom.
constexpr std::array probes{-1.4137, -0.4713, 0.4713, 1.4137};

/// At each probe: whether the tabulated sum exceeds it, less whether the claim-by-claim sum does.
using ProbeSums = std::array<MeanSums, probes.size()>;

/// All lines together get about this many claims, which take some hundredths of a second.
constexpr double claims_to_check = 2e7;

/// Cells are checked on sums of this many claims. An expansion is checked at its least count, where it is
/// worst.
constexpr double claims_in_cell_sums = 16;

Check check_sums(const Line& line, const kernels::SmallClaimLaw& law, double claims, StreamKey key,
                 Scheduler& scheduler) {
  const double count = law.expansion ? law.expansion->least_count : claims_in_cell_sums;
  // The probes come from the line's own law, by its limited moments.
  const double beyond = survival(line.severity, law.threshold);
  const double mean = (limited_mean(line.severity, law.threshold) - beyond * law.threshold) / (1 - beyond);
  const double mean_square =
      (layer_second_moment(line.severity, 0, law.threshold) - beyond * square(law.threshold)) / (1 - beyond);
  const double deviation =
      std::max(std::sqrt(count * std::max(mean_square - square(mean), 0.0)), 1e-9 * count * mean);
  const kernels::SmallClaimLaw exact{law.threshold, law.exact};
  const auto simulate = [&](const Block& block) {
    const auto sums_of = [&](const kernels::SmallClaimLaw& own, PathRange paths) {
      std::vector<double> counts(paths.count, count);
      std::vector<double> sums(paths.count);
      std::vector<double> pooled(paths.count);
      std::vector<double> largest(paths.count);
      kernels::sum_small_claims(block.simd, own, paths, counts, {sums, pooled, largest});
      return sums;
    };
    const std::vector<double> tabulated = sums_of(law, block.range);
    const std::vector<double> one_by_one = sums_of(exact, block.range.for_purpose(YearPurpose::check));
    for (std::size_t k = 0; k < probes.size(); ++k) {
      const auto exceeds = [probe = count * mean + probes.at(k) * deviation](double sum) {
        return sum > probe ? 1.0 : 0.0;
      };
      for (std::size_t i = 0; i < block.range.count; ++i)
        add_record(block.sums, MeanSums::of(exceeds(tabulated[i]) - exceeds(one_by_one[i])), k);
    }
  };
  const auto paths = static_cast<std::uint64_t>(std::clamp(claims / count, 256.0, 65536.0));
  const Tally tally = scheduler.run({key, paths, count, sums_in<ProbeSums>, simulate, {}});

  // The worst probe stands for all. If the two laws agree, each sum that differs is as likely to be above as
  // below.
  const auto probe_sums = read_record<ProbeSums>(tally.sums);
  const MeanSums worst = std::ranges::max(
      probe_sums, {}, [](const MeanSums& sums) { return square(sums.values) / (sums.squares + 1); });
  const auto done = static_cast<double>(tally.paths);
  Check check = check_normal(
      fmt::format("tabulated less claim-by-claim tail of the small claims of {}", line.name),
      Estimate::normal(worst.values / done, std::sqrt(worst.squares) / done), {0, expansion_tolerance});
  check.p_value = std::min(check.p_value * static_cast<double>(probes.size()), 1.0);
  return check;
}

}  // namespace

void report_small_claims(const Pricing& pricing, const YearModel& model, Scheduler& scheduler,
                         Findings& findings) {
  for (std::size_t index = 0; index < model.lines(); ++index) {
    const std::optional<SmallClaims>& small = model.small_claims(index);
    if (!small) continue;
    const Line& line = pricing.portfolio.lines[index];
    const kernels::SmallClaimLaw& law = small->law;
    std::string_view method = law.cells.empty() ? "exact" : "cells";
    if (law.expansion) {
      method = "sums";
      findings.note(
          "small_claims",
          "A year's many small claims are drawn as one sum. The table small_claims gives the error, and "
          "simulation.method = \"crude\" draws every claim.",
          line.name);
    }
    findings.table("small_claims")
        .add({{"line", line.name},
              {"threshold", law.threshold},
              {"mean_count", small->mean_count},
              {"method", method},
              {"least_count", law.expansion ? law.expansion->least_count : not_a_number},
              {"error", small->error}});
    if (!pricing.simulation.check || (law.cells.empty() && !law.expansion)) continue;
    const StreamKey key = PathRange{pricing.simulation.effort.key}.for_purpose(YearPurpose::check, index).key;
    scheduler.attempt([&] {
      findings.check(
          check_sums(line, law, claims_to_check / static_cast<double>(model.lines()), key, scheduler));
    });
  }
}

}  // namespace cramer
