#include "simulate/views/tail_shares.hpp"

#include <algorithm>

namespace cramer {
namespace {

/// A cell has these, followed by the sums of each line.
struct ShareCellSums {
  double years = 0;
  MeanSums loss;
};

struct ShareLineSums {
  MeanSums part;
  double products = 0;  ///< Of the line's part and the view's loss.
};

/// The most cells about one quantile, and the most sums for all views.
constexpr double most_cells = 48;
constexpr double most_share_sums = 1 << 16;

/// The share δ of a tail that the cell at its start may hold. Spreading the weight evenly over that cell
/// moves a line's share by at most δ² g/8, where g is the slope of its share in the logarithm of the tail's
/// probability. Even if g is as large as the deviation of a year's share, that is 0.15 standard errors.
double widest_cell(double tail_years) { return std::sqrt(1.2 / std::sqrt(tail_years)); }

bool is_atom(double low, double high) { return high - low <= 8 * Histogram::rounding * high; }

/// Edges around the quantile at `level`, out to five of the earlier sample's standard errors. An atom among
/// them gets a cell of its own.
void add_edges(const SampleTail& earlier, double level, double years, double cells_allowed,
               std::vector<double>& edges) {
  const double tail = earlier.size() * (1 - level);
  const double reach = 5 * std::sqrt(tail * level) + 5;
  const double low = std::floor(earlier.size() * level - reach);
  const double high = std::min(std::ceil(earlier.size() * level + reach), earlier.size());
  const double cells = std::ceil((high - low) / tail / (widest_cell(years * (1 - level)) / 2));
  // Edges at single order statistics would be spaced at random, so they are interpolated between a few.
  const double parts = std::clamp(std::ceil(8 * cells / (high - low)), 1.0, 4.0);
  const double steps = std::ceil(std::clamp(cells, 1.0, cells_allowed) / parts);
  if (earlier.size() == years) {
    const double quantile = std::min(earlier.order_statistic(earlier.rank_of(level)), 1e300);
    edges.insert(edges.end(),
                 {quantile * (1 - 2 * Histogram::rounding), quantile * (1 + 2 * Histogram::rounding)});
  }
  double previous = 0;
  for (double step = 0; step <= steps; ++step) {
    const double rank = std::round(std::lerp(low, high, step / steps));
    const double edge = rank < 1 ? 0 : std::min(earlier.order_statistic(rank), 1e300);
    for (double part = 1; step > 0 && edge > previous && part < parts; ++part)
      edges.push_back(std::lerp(previous, edge, part / parts));
    if (rank >= 1) {
      const Histogram::Bucket& bucket = earlier.bucket_of(rank);
      if (bucket.count > 1 && is_atom(bucket.least, bucket.greatest))
        edges.push_back(edge * (1 - 2 * Histogram::rounding));
    }
    edges.push_back(edge * (1 + 2 * Histogram::rounding));
    previous = edge;
  }
}

/// The sums of one line over the years of a tail, each with its weight w.
struct TailSums {
  RatioSums ratio;             ///< Of w part over w loss.
  double years = 0;            ///< Σ w,
  double squared_weights = 0;  ///< Σ w²,
  double part = 0;             ///< Σ w² part,
  double loss = 0;             ///< and Σ w² loss.
};

/// With r the share, a year's residual is e = part - r loss. The tail's start is estimated too: one more year
/// in the tail pushes out one at the start, where e has the mean c. So a year's influence is w (e - c).
Estimate share_of(const TailSums& tail, const RatioSums& at_start, double start_years, double all_years) {
  const Estimate known_start = tail.ratio.ratio();
  const double share = known_start.value;
  const double c =
      start_years > 0 ? (at_start.numerator.values - share * at_start.denominator.values) / start_years : 0;
  const double total = tail.ratio.denominator.values;
  const double added = square(c) * (tail.squared_weights - square(tail.years) / all_years) -
                       2 * c * (tail.part - share * tail.loss);
  return Estimate::normal(share,
                          std::sqrt(std::max(square(known_start.std_error) + added / total / total, 0.0)));
}

/// Makes room for one more rare year, which may be all the line's or not at all.
Estimate with_rare_year(const Estimate& plain, const RatioSums& sums, double rare_loss) {
  Estimate share = plain;
  for (const double own : {0.0, 1.0}) {
    Estimate side = plain;
    allow_for_rare_values(side, [&](double count) {
      return (sums.numerator.values + count * rare_loss * own) /
             (sums.denominator.values + count * rare_loss);
    });
    share = {plain.value, std::max(share.std_error, side.std_error), std::min(share.ci_low, side.ci_low),
             std::max(share.ci_high, side.ci_high)};
  }
  share.ci_low = std::max(share.ci_low, 0.0);
  share.ci_high = std::min(share.ci_high, 1.0);
  return share;
}

}  // namespace

std::size_t TailShares::cell_size() const {
  return sums_in<ShareCellSums> + model_.lines() * sums_in<ShareLineSums>;
}

TailShares::TailShares(const YearModel& model, const std::vector<ViewSample>& earlier,
                       std::vector<double> levels, double years)
    : model_(model), levels_(std::move(levels)) {
  const double allowed = std::clamp(
      most_share_sums / static_cast<double>(earlier.size() * levels_.size() * cell_size()), 6.0, most_cells);
  for (const ViewSample& sample : earlier) {
    std::vector<double> edges;
    for (const double level : levels_) add_edges(sample.annual, level, years, allowed, edges);
    std::ranges::sort(edges);
    edges.erase(std::ranges::unique(edges).begin(), edges.end());
    cells_ += views_.emplace_back(ViewCells{std::move(edges), cells_}).edges.size();
  }
}

void TailShares::add(const kernels::Simd& simd, const YearBlock& block, const kernels::YearLosses& losses,
                     std::span<double> sums) const {
  std::vector<double> beyond(losses.years().size());
  for (std::size_t view = 0; view < views_.size(); ++view) {
    std::ranges::transform(beyond, losses.annual(view), beyond.begin(),
                           [floor = views_[view].edges.front()](double most, double loss) {
                             return std::max(most, loss - floor);
                           });
  }
  std::vector<std::uint64_t> years(beyond.size());
  std::size_t wanted = 0;
  for (std::size_t i = 0; i < beyond.size(); ++i) {
    years[wanted] = losses.years()[i];
    wanted += beyond[i] > 0 ? 1U : 0U;
  }
  if (wanted == 0) return;

  const kernels::YearLosses parts = model_.losses_by_line(simd, block, std::span(years).first(wanted));
  for (std::size_t view = 0; view < views_.size(); ++view) {
    const std::vector<double>& edges = views_[view].edges;
    for (std::size_t i = 0; i < parts.years().size(); ++i) {
      const double loss = parts.annual(view)[i];
      if (loss <= edges.front()) continue;
      const auto cell = static_cast<std::size_t>(std::ranges::lower_bound(edges, loss) - edges.begin()) - 1;
      const std::span<double> own = sums.subspan((views_[view].first_cell + cell) * cell_size());
      add_record(own, ShareCellSums{1, MeanSums::of(loss)});
      for (std::size_t line = 0; line < model_.lines(); ++line) {
        const double part = parts.of_line(view, line)[i];
        add_record(own.subspan(sums_in<ShareCellSums>), ShareLineSums{MeanSums::of(part), part * loss}, line);
      }
    }
  }
}

TailShares::TailStart TailShares::start_of(const ViewCells& view, std::span<const double> sums,
                                           double tail_years) const {
  double wanting = tail_years;
  for (std::size_t cell = view.edges.size(); cell-- > 0;) {
    const double years =
        read_record<ShareCellSums>(sums.subspan((view.first_cell + cell) * cell_size())).years;
    if (years >= wanting) {
      const bool atom =
          years > 1 && cell + 1 < view.edges.size() && is_atom(view.edges[cell], view.edges[cell + 1]);
      return {cell, wanting / years, atom,
              atom || years <= std::max(widest_cell(tail_years) * tail_years, 1.0)};
    }
    wanting -= years;
  }
  // Years without a loss fill up the tail, and add nothing to it.
  return {0, 1, false, view.edges.front() == 0, true};
}

bool TailShares::resolves(std::span<const double> sums, double years) const {
  return std::ranges::all_of(views_, [&](const ViewCells& view) {
    return std::ranges::all_of(
        levels_, [&](double level) { return start_of(view, sums, years * (1 - level)).resolved; });
  });
}

Estimate TailShares::estimate(const ViewCells& view, std::span<const double> sums, TailStart start,
                              std::size_t line, double years, double design_effect, double rare_loss) const {
  // The mean residual at the start needs this many years, and takes them from the cells around it.
  constexpr double least_start_years = 30;
  const auto cell_sums = [&](std::size_t cell) {
    return sums.subspan((view.first_cell + cell) * cell_size());
  };
  const auto years_in = [&](std::size_t cell) { return read_record<ShareCellSums>(cell_sums(cell)).years; };
  const auto ratio_in = [&](std::size_t cell) {
    const auto [part, products] =
        read_record<ShareLineSums>(cell_sums(cell).subspan(sums_in<ShareCellSums>), line);
    return RatioSums{part, read_record<ShareCellSums>(cell_sums(cell)).loss, products};
  };
  TailSums tail;
  for (std::size_t cell = start.cell; cell < view.edges.size(); ++cell) {
    const auto [part, loss, products] = ratio_in(cell);
    const double w = cell == start.cell ? start.weight : 1;
    // Off an atom, the true weights in the first cell are 1 for that share of its years, and 0 for the rest.
    const double w2 = start.on_atom ? w * w : w;
    accumulate(tail,
               {{{w * part.values, w2 * part.squares}, {w * loss.values, w2 * loss.squares}, w2 * products},
                w * years_in(cell),
                w2 * years_in(cell),
                w2 * part.values,
                w2 * loss.values});
  }
  RatioSums at_start;
  double start_years = 0;
  const auto take = [&](std::size_t cell) {
    accumulate(at_start, ratio_in(cell));
    start_years += years_in(cell);
  };
  if (!start.below_cells) take(start.cell);
  for (std::size_t away = 1; !start.below_cells && !start.on_atom && start_years < least_start_years &&
                             away <= start.cell && start.cell + away + 1 < view.edges.size();
       ++away) {
    take(start.cell - away);
    take(start.cell + away);
  }
  const Estimate share = share_of(tail, at_start, start_years, years);
  return with_rare_year(share.spread_by(std::sqrt(design_effect)), tail.ratio, design_effect * rare_loss);
}

std::vector<Estimate> TailShares::estimates(std::span<const double> sums,
                                            const std::vector<ViewSample>& samples) const {
  std::vector<Estimate> shares;
  for (std::size_t view = 0; view < views_.size(); ++view) {
    const ViewCells& cells = views_[view];
    const ViewSample& sample = samples[view];
    for (const double level : levels_) {
      const TailStart start = start_of(cells, sums, sample.moments.years * (1 - level));
      // Where the tail is one atom at the view's limit, a rare year has the same small weight as the others.
      const double quantile = sample.annual.order_statistic(sample.annual.rank_of(level));
      const double rare = std::max(sample.moments.mean().value + sample.rare.excess, quantile);
      const double rare_weight = rare > quantile * (1 + Histogram::rounding) ? 1 : start.weight;
      const double rare_loss = sample.rare.squared + sample.idle.squared == 0 ? 0 : rare * rare_weight;
      for (std::size_t line = 0; line < model_.lines(); ++line)
        shares.push_back(estimate(cells, sums, start, line, sample.moments.years,
                                  sample.annual.design_effect(level), rare_loss));
    }
  }
  return shares;
}

std::vector<Estimate> replay_tail_shares(Scheduler& scheduler, const YearModel& model,
                                         const std::vector<ViewSample>& samples,
                                         const std::vector<double>& levels, StreamKey key) {
  const double years = samples.front().moments.years;
  const TailShares shares(model, samples, levels, years);
  const auto simulate = [&](const Block& block) {
    const YearBlock drawn = model.draw(block.simd, block.range);
    shares.add(block.simd, drawn, model.losses(block.simd, drawn), block.sums);
  };
  const std::optional<Tally> tally = model.run_again(
      scheduler, {"shares of TVaR", key, years, model.work_per_year(), shares.sums()}, simulate);
  return tally ? shares.estimates(tally->sums, samples) : std::vector<Estimate>();
}

}  // namespace cramer
