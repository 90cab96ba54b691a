#include "simulate/views/allocation_tally.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace cramer {
namespace {

constexpr double below = 1 - 2 * Histogram::rounding;
constexpr double above = 1 + 2 * Histogram::rounding;

/// A cell has these, followed by the sums of each line.
struct CellSums {
  double years = 0;
  double loss = 0;
};

struct LineSums {
  MeanSums part;
  MeanSums share;  ///< Of the year's loss, by which assets that run out are divided.
};

/// The worst years, which say how much of a year that the sample lacks could be one line's.
constexpr double worst_years = 16;

}  // namespace

struct AllocationTally::Cell {
  double years;
  double loss;
  MeanSums part;
  bool at_assets = false;

  [[nodiscard]] double mean() const { return part.values / years; }
  [[nodiscard]] double share() const { return loss > 0 ? part.values / loss : 0; }
};

AllocationTally::AllocationTally(std::size_t view, std::size_t lines, const SampleTail& sample,
                                 std::span<const Distortion> distortions, std::span<const SamplePrice> prices,
                                 double fineness)
    : view_(view), lines_(lines) {
  std::vector<double> edges;
  const auto cut_above = [&](double rank, double atom_years) {
    const Histogram::Bucket& bucket = sample.bucket_of(rank);
    edges.push_back(std::min(bucket.greatest, 1e300) * above);
    if (static_cast<double>(bucket.count) > atom_years)
      edges.push_back(std::min(bucket.least, 1e300) * below);
  };
  // The weights change by about a sixteenth from cell to cell, and a cell has enough years for its mean.
  for (double beyond = 0, step = 1; beyond < sample.size(); beyond += step) {
    step = std::ceil(std::max(std::min(beyond / 16, sample.size() / 64), std::sqrt(std::max(beyond, 1.0))) /
                     fineness);
    cut_above(sample.size() - beyond, step);
  }
  for (std::size_t k = 0; k < prices.size(); ++k) {
    if (std::isfinite(prices[k].assets)) edges.push_back(prices[k].assets * below);
    if (distortions[k].family == DistortionFamily::tvar)
      cut_above(sample.rank_of(distortions[k].parameter),
                std::sqrt(sample.size() * (1 - distortions[k].parameter)));
  }
  std::ranges::sort(edges);
  edges.erase(std::ranges::unique(edges).begin(), edges.end());
  cells_ = edges.size() + 1;
  edges_ = kernels::Edges(std::move(edges));
}

std::size_t AllocationTally::cell_size() const { return sums_in<CellSums> + lines_ * sums_in<LineSums>; }

void AllocationTally::add(const kernels::YearLosses& by_line, std::span<double> sums) const {
  const std::span<const double> losses = by_line.annual(view_).first(by_line.years().size());
  std::vector<std::uint32_t> cells(losses.size());
  edges_.locate(losses, cells);
  for (std::size_t i = 0; i < losses.size(); ++i) {
    if (losses[i] <= 0) continue;
    const std::span<double> own = sums.subspan(cells[i] * cell_size());
    add_record(own, CellSums{1, losses[i]});
    const double inverse = 1 / losses[i];
    for (std::size_t line = 0; line < lines_; ++line) {
      const double part = by_line.of_line(view_, line)[i];
      add_record(own.subspan(sums_in<CellSums>), LineSums{MeanSums::of(part), MeanSums::of(part * inverse)},
                 line);
    }
  }
}

/// Those with any years, in ascending order. The years without a loss are the first, and all that reach the
/// assets are the last, in which each is paid its share of them.
std::vector<AllocationTally::Cell> AllocationTally::cells_of(std::size_t line, double assets, double years,
                                                             std::span<const double> sums) const {
  std::vector<Cell> cells{{years, 0, {}}};
  Cell last{0, 0, {}, true};
  for (std::size_t k = 0; k < cells_; ++k) {
    const auto [count, loss] = read_record<CellSums>(sums.subspan(k * cell_size()));
    if (count == 0) continue;
    const auto [part, share] = read_record<LineSums>(sums.subspan(k * cell_size() + sums_in<CellSums>), line);
    cells.front().years -= count;
    if (loss / count <= assets * below) {
      cells.push_back({count, loss, part});
    } else {
      last.years += count;
      last.loss += count * assets;
      accumulate(last.part, {assets * share.values, square(assets) * share.squares});
    }
  }
  if (last.years > 0) cells.push_back(last);
  if (cells.front().years == 0) cells.erase(cells.begin());
  return cells;
}

// A year moves the mean of its own cell, and the weights of all cells up to its own. So its influence is
// w (part - m), with w its cell's weight, plus the sum of (step in m) g'(t) over those cells.
Estimate AllocationTally::estimate(const Distortion& g, const SamplePrice& price, std::size_t line,
                                   double years, double design_effect, std::span<const double> sums) const {
  if (price.price.value == 0 && price.price.std_error == 0) return Estimate::exact(0);
  if (price.price.value == 0) return {0, price.price.std_error, 0, price.price.ci_high};
  const std::vector<Cell> cells = cells_of(line, price.assets, years, sums);
  if (std::isinf(price.price.value) || (g.has_assets() && g.parameter > 0 && !cells.back().at_assets))
    return {};

  double from = years;
  double previous = 0;
  double influence = 0;
  double value = 0;
  double total = 0;
  double greatest_share = 0;
  SkewedSums influences;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    const Cell& cell = cells[k];
    const double beyond = from - cell.years;
    const double weight = (g(from / years) - (beyond > 0 ? g(beyond / years) : 0)) / cell.years;
    value += weight * cell.part.values;
    total += weight * cell.loss;
    influence += (cell.mean() - std::exchange(previous, cell.mean())) * g.slope(from / years);
    if (cell.at_assets && price.assets_influence > 0 && k > 0) {
      // Greater assets pay more, and leave out the years that just reached them.
      influence += g(from / years) * cell.share() * price.assets_influence +
                   g(0) * price.assets * (cell.share() - cells[k - 1].share()) * years / cell.years;
    }
    const double within =
        square(years * weight) * std::max(cell.part.squares / cell.years - square(cell.mean()), 0.0);
    accumulate(influences,
               {influence, square(influence) + within, influence * (square(influence) + 3 * within)},
               cell.years);
    if (beyond < worst_years) greatest_share = std::max(greatest_share, cell.share());
    from = beyond;
  }
  value *= price.price.value / total;
  if (std::isnan(price.price.std_error)) return {.value = value};

  Estimate part = influences.mean(years, 0, design_effect).moved_to(value);
  allow_for_rare_values(part, greatest_share * price.rare_step);
  if (const Cell& last = cells.back(); last.at_assets) {
    // A few years may have to divide all the capital. Of one more this line could have any share, or
    // once they are ten, any within three of their deviations.
    const double capital = g(0) * price.assets;
    const double deviation =
        std::sqrt(std::max(last.part.squares / last.years - square(last.mean()), 0.0)) / price.assets;
    const double reach = last.years / design_effect < 10 ? 1 : 3 * deviation;
    for (const double own : {std::max(last.share() - reach, 0.0), std::min(last.share() + reach, 1.0)})
      allow_for_rare_values(part, [&](double count) {
        return value + capital * (own - last.share()) * count / (last.years / design_effect + count);
      });
  }
  return part.at_least(0);
}

}  // namespace cramer
