#include "simulate/years/joined_counts.hpp"

#include <algorithm>

#include "model/frequencies/count_law.hpp"

namespace cramer {

JoinedCounts::JoinedCounts(const Copula& copula, const Portfolio& portfolio)
    : lines_(copula.lines), scores_(copula) {
  for (const std::size_t line : lines_) {
    const auto [first, chances] = count_window(portfolio.lines[line].frequency);
    std::vector<Split> cuts(chances.size() - 1);
    Split sums{0, 0};
    for (std::size_t n = 0; n < cuts.size(); ++n) {
      cuts[n].below = sums.below += chances[n];
      cuts[cuts.size() - 1 - n].above = sums.above += chances[cuts.size() - n];
    }
    margins_.push_back({first, scores_.edges(margins_.size(), cuts)});
  }
}

std::vector<double> JoinedCounts::draw(const kernels::Simd& simd, kernels::PathRange years) const {
  std::vector<double> values(lines_.size() * years.count);
  kernels::draw_scores(simd, scores_.sampler(), years, values);
  std::vector<std::uint32_t> cells(years.count);
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    const std::span<double> own = std::span(values).subspan(k * years.count, years.count);
    margins_[k].scores.locate(own, cells);
    std::ranges::transform(cells, own.begin(),
                           [least = margins_[k].least](std::uint32_t cell) { return least + cell; });
  }
  return values;
}

}  // namespace cramer
