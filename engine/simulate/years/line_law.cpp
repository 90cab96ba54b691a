#include "simulate/years/line_law.hpp"

#include <algorithm>
#include <functional>

#include "kernels/buffer.hpp"
#include "kernels/sampling/counts.hpp"
#include "model/sampling/samplers.hpp"

namespace cramer {
namespace {

/// With fewer claims a year than this in all, none is treated as small: that would save no time, and a year's
/// loss is often one claim, whose exact law then shows.
constexpr double least_claims_to_split = 8;

/// Events rarer than this never come up, and their law cannot be tabulated.
constexpr double least_event_chance = 1e-200;

/// True if the line's count is Poisson, and independent of the other lines'.
bool is_poisson(const std::vector<CountSource>& sources, std::size_t line) {
  return std::ranges::all_of(sources, [&](const CountSource& source) {
    return source.weight(line) == 0 ||
           (source.lines.size() == 1 && std::holds_alternative<Poisson>(source.frequency));
  });
}

}  // namespace

Severity with_standard_tail(Severity spliced) {
  spliced.continuous.front().law = Gpd{0, 1, RedrawnTail(spliced).fitted.location};
  return spliced;
}

LineLaw line_law(const Portfolio& portfolio, const std::vector<CountSource>& sources, std::size_t line,
                 ClaimReach reach, const YearOptions& options) {
  Severity claim = portfolio.lines[line].severity;
  LineLaw law;
  law.shares = std::move(reach.shares);

  // A year is picked by its gross total, whatever the layers see of it.
  const bool by_total = portfolio.is_joined(line, Joins::totals);
  double cap = options.ground_up || by_total ? infinity : reach.exhausting;
  if (options.redraw_tails && claim.fitted_excesses > 0) {
    const double location = law.tail.emplace(claim).fitted.location;
    claim = with_standard_tail(claim);
    if (options.ground_up || reach.exhausting > 0) reach.threshold = std::min(reach.threshold, location);
    cap = infinity;
  }
  const bool is_total = portfolio.lines[line].source == Source::annual_total;
  const bool is_silent = mean_claims(sources, line) == 0;
  law.is_flow = is_total && is_silent;
  if (is_total && (by_total || !is_silent)) law.total = make_sampler(claim);
  if (is_total || is_silent) {
    law.event_chance = 0;
    law.events = PieceTable().finish().sampler;
    return law;
  }
  std::optional<double> floor = reach.threshold;
  if (by_total || std::ranges::max(law.shares) > 0) {
    double claims = 0;
    for (const CountSource& source : sources) claims += mean_count(source.frequency);
    if (claims >= least_claims_to_split)
      law.small = plan_small_claims(claim, sources, line,
                                    {reach.threshold, options.crude, options.lowest_largest_level});
    floor = law.small ? std::optional(law.small->law.threshold) : std::nullopt;
  }
  law.event_chance = floor ? survival(claim, *floor) : 1;
  if (law.small && is_poisson(sources, line) && !portfolio.is_joined(line, Joins::counts))
    law.small_counts = make_count_sampler(Poisson{law.small->mean_count});
  if (law.event_chance < least_event_chance) {
    law.event_chance = 0;
    law.events = PieceTable().finish().sampler;
  } else if (floor && law.event_chance < 1) {
    law.events = make_sampler_above(claim, *floor, cap);
  } else {
    law.events =
        portfolio.lines.size() == 1 ? make_sampler(claim) : tabulate(claim, infinity).finish().sampler;
  }
  return law;
}

void LineLaw::sum_small(const kernels::Simd& simd, kernels::PathRange years, std::size_t line,
                        std::span<const std::uint64_t> words, std::span<double> counts,
                        kernels::SmallTotals totals) const {
  if (total) {
    kernels::sample_words(simd, *total, words, totals.sums);
    for (std::size_t y = 0; y < years.count; ++y)
      totals.pooled_sums[y] += totals.sums[y] = std::min(totals.sums[y], 1e300);
  }
  if (!small) return;
  const kernels::Buffer<double> claims(years.count);
  if (small_counts) {
    kernels::sample_words(simd, *small_counts, words, claims.span());
  } else {
    // Given their number, each claim is an event with the same chance, whatever made that number.
    std::ranges::copy(counts, claims.data());
    kernels::thin_counts(simd, years.for_purpose(YearPurpose::split, 1 + line), event_chance, counts, words);
    std::ranges::transform(claims.span(), counts, claims.data(), std::minus());
  }
  kernels::sum_small_claims(simd, small->law, years.for_purpose(YearPurpose::small_claims, line),
                            claims.span(), totals);
}

}  // namespace cramer
