#include "simulate/years/joined_totals.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "execution/parallel.hpp"
#include "kernels/buffer.hpp"

namespace cramer {
namespace {

constexpr double least_group = 1 << 14;
constexpr double greatest_group = 1 << 20;

/// A larger group is chosen only while it has no more years of lines than this, at some 50 bytes each.
constexpr double most_line_years = 1 << 21;

/// From this tau on, two lines are so often in the same cell that their order within it shows.
constexpr double close_tau = 0.85;

/// The candidates have streams for the purposes of a year, and their events take this one.
constexpr std::uint64_t event_purpose = 0;

}  // namespace

/// One line's own years.
struct JoinedTotals::Candidates {
  std::vector<double> events;
  std::vector<double> small;
  std::vector<double> largest_small;
  std::vector<double> totals;

  explicit Candidates(std::size_t count) : events(count), small(count), largest_small(count), totals(count) {}

  /// In runs that fit the cache.
  void draw(const kernels::Simd& simd, kernels::PathRange all, const Member& member, const LineLaw& law) {
    constexpr std::size_t run = 2048;
    const kernels::Buffer<std::uint64_t> words(2 * run);
    std::vector<double> unused(2 * run);
    for (std::size_t first = 0; first < all.count; first += run) {
      const kernels::PathRange own{all.key, all.first + first, run};
      const auto part = [&](std::vector<double>& column) { return std::span(column).subspan(first, run); };
      for (std::vector<double>* column : {&small, &largest_small, &totals})
        std::ranges::fill(part(*column), 0.0);
      kernels::draw_words(simd, own, words.span());
      std::vector<double> counts =
          member.counts.draw(simd, own.for_purpose(YearPurpose::counts), words.span().first(run));
      law.sum_small(simd, own, 0, words.span().last(run), counts,
                    {part(small), part(totals), part(largest_small)});
      std::ranges::copy(counts, part(events).begin());
      if (law.event_chance > 0)
        kernels::sum_small_claims(simd, member.events, own.for_purpose(event_purpose), counts,
                                  {part(totals), std::span(unused).first(run), std::span(unused).last(run)});
    }
  }

  /// Hands over those that are picked, as the years from `at` on.
  void hand_over(std::span<const std::uint32_t> picks, std::uint64_t first_path, const PickedYears& to,
                 std::size_t at) const {
    for (std::size_t year = at; const std::uint32_t pick : picks) {
      to.totals[year] = totals[pick];
      to.events[year] = events[pick];
      to.origins[year] = first_path + pick;
      if (!to.small.pooled_sums.empty()) {
        to.small.pooled_sums[year] += to.small.sums[year] = small[pick];
        to.small.pooled_largest[year] = std::max(to.small.pooled_largest[year], largest_small[pick]);
      }
      ++year;
    }
  }
};

std::size_t JoinedTotals::group_for(const Portfolio& portfolio, double rarest_level) {
  const double room =
      std::clamp(most_line_years / static_cast<double>(portfolio.lines.size()), least_group, greatest_group);
  const double wanted = std::clamp(years_beyond_level / (1 - rarest_level), least_group, greatest_group);
  return std::min(std::bit_ceil(static_cast<std::size_t>(wanted)),
                  std::bit_floor(static_cast<std::size_t>(room)));
}

kernels::StreamKey JoinedTotals::event_key(kernels::StreamKey years, std::size_t line) {
  return kernels::PathRange{years}.for_purpose(YearPurpose::candidates, line).for_purpose(event_purpose).key;
}

JoinedTotals::JoinedTotals(const Copula& copula, const Portfolio& portfolio, std::span<const LineLaw> laws,
                           std::size_t group)
    : lines_(copula.lines), group_(group), scores_(copula) {
  for (const std::size_t line : lines_) {
    const LineLaw& law = laws[line];
    members_.push_back(
        {{{{portfolio.lines[line].frequency, {0}, {}}}, {law.counted_share()}}, {infinity, law.events}, {}});
  }
  // The pilots only place the cuts, so they need not go by the run's seed or instruction set.
  for_each_index(lines_.size(), [&](std::size_t k) {
    Candidates pilot(candidates());
    pilot.draw(kernels::runnable_simd().front(), {kernels::StreamKey(~k), 0, candidates()}, members_[k],
               laws[lines_[k]]);
    bool closely = false;
    for (std::size_t j = 0; j < lines_.size(); ++j)
      closely = closely || (j != k && std::abs(copula.tau(j, k)) >= close_tau);
    members_[k].cells = TotalCells(portfolio.lines[lines_[k]], std::move(pilot.totals), scores_, k, closely);
  });
}

std::vector<std::size_t> JoinedTotals::coarse_lines() const {
  std::vector<std::size_t> coarse;
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    if (members_[k].cells.is_coarse()) coarse.push_back(lines_[k]);
  }
  return coarse;
}

void JoinedTotals::draw(const kernels::Simd& simd, kernels::PathRange years, std::span<const LineLaw> laws,
                        std::span<const PickedYears> picked) const {
  const kernels::Buffer<double> scores(lines_.size() * group_);
  const kernels::Buffer<std::uint32_t> picks(group_);
  Candidates drawn(candidates());
  const std::uint64_t end = years.first + years.count;
  for (std::uint64_t group = years.first / group_; group * group_ < end; ++group) {
    const kernels::PathRange whole{years.key, group * group_, group_};
    const std::uint64_t first = std::max(whole.first, years.first);
    const std::span<const std::uint32_t> wanted =
        picks.span().subspan(first - whole.first, std::min(whole.first + group_, end) - first);
    kernels::draw_scores(simd, scores_.sampler(), whole.for_purpose(YearPurpose::scores, lines_.front()),
                         scores.span());
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      const kernels::PathRange own{years.key, group * candidates(), candidates()};
      drawn.draw(simd, own.for_purpose(YearPurpose::candidates, lines_[k]), members_[k], laws[lines_[k]]);
      members_[k].cells.match(scores.span().subspan(k * group_, group_), drawn.totals, picks.span());
      drawn.hand_over(wanted, own.first, picked[k], first - years.first);
    }
  }
}

}  // namespace cramer
