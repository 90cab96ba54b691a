#include "simulate/years/small_claims.hpp"

#include <algorithm>

#include <utility>
#include "analytic/years/count_transform.hpp"
#include "model/sampling/claim_cells.hpp"
#include "model/sampling/samplers.hpp"
#include "model/sampling/sum_expansion.hpp"

namespace cramer {
namespace {

/// With fewer small claims a year than this, a line is as fast with all its claims as events.
constexpr double least_small_count = 1.5;

/// From so many small claims a year on, their sum is drawn whole.
constexpr double many_small_claims = 300;

/// Cells leave this share of the claims to be events. The tail's singularity then lies four cells beyond the
/// last one, where a cubic is right to about 5e-6.
constexpr double share_beyond_cells = 1.0 / 64;

/// An event takes about as long as so many small claims of an exact law.
constexpr double claims_per_event = 15;

/// The part of a law that lies at or below a threshold, without the parts that have nothing there.
Severity parts_up_to(Severity claim, double threshold) {
  std::erase_if(claim.continuous, [&](const auto& part) { return survival_of(part.law, threshold) == 1; });
  std::erase_if(claim.discrete, [&](const auto& part) { return part.law.count_up_to(threshold) == 0; });
  return claim;
}

PieceTable tabulate_up_to(const Severity& claim, double threshold) {
  return tabulate(parts_up_to(claim, threshold), infinity, {}, threshold);
}

SmallClaims exact_claims(const Severity& claim, double mean_count, double threshold,
                         std::optional<PieceTable> table = std::nullopt) {
  SmallClaims small{{threshold, {}}, mean_count * (1 - survival(claim, threshold))};
  const Severity below = parts_up_to(claim, threshold);
  if (below.continuous.empty() && below.discrete.size() == 1) {
    small.law.exact = make_atom_sampler(below.discrete.front().law, threshold);
  } else {
    small.law.exact = (table ? *std::move(table) : tabulate_up_to(claim, threshold)).finish().sampler;
  }
  return small;
}

std::optional<SmallClaims> claims_in_cells(const Severity& claim, double mean_count, double threshold) {
  const Severity below = parts_up_to(claim, threshold);
  if (below.continuous.size() != 1 || !below.discrete.empty()) return std::nullopt;
  if (survival(claim, threshold) < share_beyond_cells) threshold = upper_quantile(claim, share_beyond_cells);
  PieceTable table = tabulate_up_to(claim, threshold);
  std::optional<CellTable> cells = fit_cells(table.pieces());
  if (!cells) return std::nullopt;
  SmallClaims small = exact_claims(claim, mean_count, threshold, std::move(table));
  small.law.cells = std::move(cells->cells);
  small.error = cells->error;
  return small;
}

/// P(no claim of the line in a year is of a kind that has this probability).
double chance_of_none(const std::vector<CountSource>& sources, std::size_t line, double probability) {
  double log_chance = 0;
  for (const CountSource& source : sources) {
    if (source.weight(line) > 0)
      log_chance += CountTransform(source.frequency)(-probability * source.weight(line)).real();
  }
  return std::exp(log_chance);
}

/// The threshold is lowered, and more claims become events, until two things hold. The expansion serves
/// nearly all years. And every wanted quantile of the year's largest claim is at least the threshold, because
/// a sum that is drawn whole does not show its largest claim.
std::optional<SmallClaims> claims_as_sums(const Severity& claim, const std::vector<CountSource>& sources,
                                          std::size_t line, const SmallClaimNeeds& needs) {
  const double mean_count = mean_claims(sources, line);
  const double level = needs.lowest_largest_level;
  std::optional<SmallClaims> best;
  double tried = infinity;
  for (double events = 2; events <= std::min(mean_count / 16, 1024.0); events *= 2) {
    const double threshold = std::min(needs.threshold, upper_quantile(claim, events / mean_count));
    const double reaching = std::min(survival(claim, threshold) + probability(claim, threshold), 1.0);
    if (threshold == std::exchange(tried, threshold) ||
        chance_of_none(sources, line, reaching) > level - std::min(level, 1 - level) / 2)
      continue;
    PieceTable table = tabulate_up_to(claim, threshold);
    const std::optional<ExpandedSums> sums =
        expand_sums(table, best && best->law.expansion ? best->law.expansion->least_count / 2 : mean_count);
    if (!sums) continue;
    best = exact_claims(claim, mean_count, threshold, std::move(table));
    best->law.expansion = sums->expansion;
    best->error = sums->error;
    // Under a geometric count, the years with fewer than n claims have n²/(2 mean) claims on average.
    if (square(sums->expansion.least_count) / (2 * mean_count) <= claims_per_event * events) break;
  }
  return best;
}

}  // namespace

std::optional<SmallClaims> plan_small_claims(const Severity& claim, const std::vector<CountSource>& sources,
                                             std::size_t line, const SmallClaimNeeds& needs) {
  const double mean_count = mean_claims(sources, line);
  const double small_count = mean_count * (1 - survival(claim, needs.threshold));
  if (needs.threshold == 0 || small_count < least_small_count) return std::nullopt;
  std::optional<SmallClaims> small;
  if (!needs.crude && small_count >= many_small_claims) small = claims_as_sums(claim, sources, line, needs);
  if (!needs.crude && !small) small = claims_in_cells(claim, mean_count, needs.threshold);
  return small ? small : exact_claims(claim, mean_count, needs.threshold);
}

}  // namespace cramer
