#include "simulate/years/total_cells.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analytic/years/sum_law.hpp"
#include "kernels/buffer.hpp"

namespace cramer {
namespace {

/// A cell has this many candidates on average, or more. One with half as many is empty once in 1e7 groups.
constexpr double least_candidates = 32;

/// A cell holds this share of the probability that lies beyond it, up to `largest_cell_share` of the whole.
constexpr double share_of_tail = 1.0 / 16;
constexpr double largest_cell_share = 1.0 / 128;

/// The error allowed in the probability p below a cut, over √(p (1 - p)): one standard error of 2.5e7 years.
constexpr double cut_tolerance = 2e-4;

/// In operations, for each lattice.
constexpr double budget = 2e8;

/// Totals this close, beside their size, are one atom reached by different roundings.
constexpr double rounding = 1e-10;

/// Amounts between the pilot's sorted totals, so that none falls on an atom. An atom is cut off on both
/// sides.
std::vector<double> places_to_cut(std::span<const double> pilot) {
  const auto size = static_cast<double>(pilot.size());
  std::vector<double> places;
  const auto cut_before = [&](auto total) {
    if (total != pilot.begin() && total != pilot.end())
      places.push_back(total[-1] == 0 ? 0 : std::midpoint(total[-1], *total));
  };
  for (double rank = least_candidates; rank < size / 2;
       rank += std::clamp(rank * share_of_tail, least_candidates, size * largest_cell_share)) {
    for (const double at : {rank, size - rank}) {
      const double total = pilot[static_cast<std::size_t>(at)];
      const auto first = std::ranges::lower_bound(pilot, total * (1 - rounding));
      const auto last = std::ranges::upper_bound(pilot, total * (1 + rounding));
      cut_before(first);
      if (last - first > 1) cut_before(last);
    }
  }
  std::ranges::sort(places);
  places.erase(std::ranges::unique(places).begin(), places.end());
  return places;
}

SumLaw total_of(const Line& line) {
  PaymentStreams streams;
  streams.add(line.frequency, {{line.severity, BrokenRamp(Ramp::identity())}});
  return {CompoundSum(std::move(streams)), budget};
}

struct Ranked {
  double value;
  std::uint32_t index;

  bool operator<(const Ranked& other) const {
    return value < other.value || (value == other.value && index < other.index);
  }
};

/// Hands the picks of these years round within each cell, so that a higher score has a higher total.
void pair_by_rank(std::span<const std::uint32_t> years, std::span<const std::uint32_t> cell_of_year,
                  std::size_t cells, std::span<const double> scores, std::span<const double> totals,
                  std::span<std::uint32_t> picks) {
  std::vector<std::size_t> ends(cells + 1);
  for (const std::uint32_t year : years) ++ends[cell_of_year[year] + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<Ranked> by_score(years.size());
  std::vector<Ranked> by_total(years.size());
  for (const std::uint32_t year : years) {
    const std::size_t at = ends[cell_of_year[year]]++;
    by_score[at] = {scores[year], year};
    by_total[at] = {totals[picks[year]], picks[year]};
  }
  for (std::size_t first = 0; const std::size_t end : ends) {
    std::ranges::sort(std::span(by_score).subspan(first, end - first), std::less());
    std::ranges::sort(std::span(by_total).subspan(first, end - first), std::less());
    first = end;
  }
  for (std::size_t i = 0; i < years.size(); ++i) picks[by_score[i].index] = by_total[i].index;
}

}  // namespace

TotalCells::TotalCells(const Line& line, std::vector<double> pilot, const Scores& scores,
                       std::size_t dimension, bool closely) {
  sort_values(pilot);
  const double least_mass = least_candidates / 2 / static_cast<double>(pilot.size());
  SumLaw law = total_of(line);
  std::vector<double> places;
  std::vector<Split> cuts;
  double above = 1;
  auto first = pilot.begin();
  const auto close_cell = [&](double place, double beyond) {
    const auto last = std::ranges::upper_bound(pilot, place);
    const bool atom = last - first > 1 && last[-1] <= *first * (1 + rounding);
    const bool wide = above - beyond > 1.6 * share_of_tail * std::min(beyond, 1 - above);
    ranked_.push_back(!atom && (wide || closely) ? 1 : 0);
    coarse_ = coarse_ || (!atom && above - beyond >= 0.1);
    first = last;
    above = beyond;
  };
  for (const double place : places_to_cut(pilot)) {
    const Numeric beyond = line.source == Source::annual_total
                               ? Numeric{survival(line.severity, place), 0}
                               : law.rough_chance_beyond(place, cut_tolerance);
    const double p = beyond.value;
    if (std::isnan(p) || std::min(above - p, p) < least_mass) continue;
    places.push_back(place);
    cuts.push_back({1 - p, p});
    close_cell(place, p);
  }
  close_cell(infinity, 0);
  totals_ = kernels::Edges(std::move(places));
  scores_ = scores.edges(dimension, cuts);
}

void TotalCells::match(std::span<const double> scores, std::span<const double> totals,
                       std::span<std::uint32_t> picks) const {
  const kernels::Buffer<std::uint32_t> cells(totals.size());
  totals_.locate(totals, cells.span());
  std::vector<std::uint32_t> starts(ranked_.size() + 1);
  for (const std::uint32_t cell : cells.span()) ++starts[cell + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  // The spare place lets an empty last cell take from the one below it; any other takes from above.
  const kernels::Buffer<std::uint32_t> by_cell(totals.size() + 1);
  std::vector<std::uint32_t> next = starts;
  for (std::uint32_t candidate = 0; candidate < totals.size(); ++candidate)
    by_cell.data()[next[cells.data()[candidate]]++] = candidate;
  by_cell.data()[totals.size()] = by_cell.data()[totals.size() - 1];

  const std::span<std::uint32_t> wanted = cells.span().first(scores.size());
  scores_.locate(scores, wanted);
  next = starts;
  const kernels::Buffer<std::uint32_t> to_rank(scores.size() + 1);
  std::size_t ranked = 0;
  for (std::uint32_t year = 0; year < scores.size(); ++year) {
    const std::uint32_t cell = wanted[year];
    picks[year] = by_cell.data()[next[cell]];
    next[cell] = next[cell] + 1 < starts[cell + 1] ? next[cell] + 1 : starts[cell];
    to_rank.data()[ranked] = year;
    ranked += ranked_[cell];
  }

  pair_by_rank(to_rank.span().first(ranked), wanted, ranked_.size(), scores, totals, picks);
}

}  // namespace cramer
