#include "simulate/views/design_effects.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>

namespace cramer {
namespace {

/// No more years are run again than this, if two passes and all samples fit into it.
constexpr double enough_years = 2e6;

struct ClusterSums {
  MeanSums paths;
  double squared_totals = 0;  ///< Of each catalogue year's passes.

  [[nodiscard]] double correlation(double years, double passes) const {
    const double centre = square(paths.values) / years;
    const double within_and_between = paths.squares - centre / passes;
    if (!(within_and_between > 1e-12 * paths.squares)) return 0;
    return std::clamp(((squared_totals - centre) / within_and_between - 1) / (passes - 1), 0.0, 1.0);
  }
};

/// The statistics of one view's year, all of which are 0 in a year without a loss: the loss, its squared
/// deviation, whether there is one, and then one for each threshold.
class Statistics {
 public:
  Statistics(std::size_t view, const ViewSample& sample, const WantedLevels& levels)
      : view(view), mean_(sample.moments.mean().value) {
    const auto add = [&](Kind kind, const SampleTail& tail, double level) {
      const double quantile = tail.order_statistic(tail.rank_of(level));
      thresholds_.push_back({kind, level, quantile * (1 + Histogram::rounding)});
      // On an atom, such as a layer's limit, the doubt is whether the years reach it.
      if (kind != Kind::excess) thresholds_.push_back({kind, level, quantile * (1 - Histogram::rounding)});
    };
    for (const double level : levels.quantiles) {
      add(Kind::annual, sample.annual, level);
      add(Kind::event, sample.largest_event, level);
    }
    for (const double level : levels.tails) {
      add(Kind::annual, sample.annual, level);
      add(Kind::excess, sample.annual, level);
    }
  }

  [[nodiscard]] std::size_t size() const { return of_moments + thresholds_.size(); }

  void add(double loss, double event, std::span<double> totals, std::span<double> sums) const {
    if (loss == 0) return;
    std::size_t k = 0;
    const auto take = [&](double value) {
      if (value != 0) {
        totals[k] += value;
        add_record(sums, ClusterSums{MeanSums::of(value)}, k);
      }
      ++k;
    };
    take(loss / mean_);
    take(loss / mean_ * (loss / mean_ - 2));
    take(1);
    for (const auto [kind, level, quantile] : thresholds_) {
      const double excess = std::max((kind == Kind::event ? event : loss) - quantile, 0.0);
      take(kind == Kind::excess || excess == 0 ? excess / mean_ : 1);
    }
  }

  /// From the design effect of each statistic.
  void apply(const std::function<double(std::size_t)>& effect, ViewSample& sample) const {
    sample.moments.effects = {effect(0), effect(1), std::max({effect(0), effect(1), effect(2)})};
    sample.annual.design_effects.clear();
    sample.largest_event.design_effects.clear();
    for (std::size_t k = of_moments; const Threshold& threshold : thresholds_)
      (threshold.kind == Kind::event ? sample.largest_event : sample.annual)
          .design_effects.push_back({threshold.level, effect(k++)});
    sample.largest_claim.design_effects = sample.largest_event.design_effects;
  }

  std::size_t view;

 private:
  static constexpr std::size_t of_moments = 3;
  /// Whether the year's loss or its largest event exceeds a quantile, or by how much the loss does.
  enum class Kind : std::uint8_t { annual, event, excess };
  struct Threshold {
    Kind kind;
    double level;
    double quantile;
  };

  double mean_;
  std::vector<Threshold> thresholds_;
};

void run_passes(const Block& block, const YearModel& model, const std::vector<Statistics>& views,
                std::uint64_t passes) {
  const std::size_t size = views.front().size();
  const std::size_t per_year = views.size() * size;
  std::vector<double> totals(block.range.count * per_year);
  for (std::uint64_t pass = 0; pass < passes; ++pass) {
    PathRange years = block.range;
    years.first += pass * model.catalogue()->years;
    const kernels::YearLosses losses = model.losses(block.simd, model.draw(block.simd, years));
    for (std::size_t v = 0; v < views.size(); ++v) {
      for (std::size_t i = 0; i < losses.years().size(); ++i) {
        views[v].add(losses.annual(views[v].view)[i], losses.largest_event(views[v].view)[i],
                     std::span(totals).subspan(losses.years()[i] * per_year + v * size),
                     block.sums.subspan(v * size * sums_in<ClusterSums>));
      }
    }
  }
  for (std::size_t i = 0; i < totals.size(); ++i)
    add_record(block.sums, ClusterSums{{}, square(totals[i])}, i % per_year);
}

}  // namespace

void measure_design_effects(Scheduler& scheduler, const YearModel& model,
                            const std::vector<ViewModel>& view_models, const WantedLevels& levels,
                            StreamKey key, std::vector<ViewSample>& samples) {
  const Catalogue& catalogue = *model.catalogue();
  const auto years = static_cast<double>(catalogue.years);
  const double all_passes = samples.front().moments.years / years;
  std::vector<Statistics> views;
  for (std::size_t view = 0; view < samples.size(); ++view) {
    if (view_models[view].sees_catalogue && samples[view].positive > 0)
      views.emplace_back(view, samples[view], levels);
  }
  if (all_passes <= 1 || views.empty()) return;

  const double passes = std::min(
      all_passes, std::max({2.0, static_cast<double>(catalogue.samples), std::ceil(enough_years / years)}));
  const std::size_t size = views.front().size();
  const double work = passes * (model.work_per_year() + static_cast<double>(views.size() * size));
  const std::optional<Tally> tally = model.run_again(
      scheduler, {"error of the catalogue", key, years, work, views.size() * size * sums_in<ClusterSums>},
      [&](const Block& block) { run_passes(block, model, views, static_cast<std::uint64_t>(passes)); });
  if (!tally) return;
  for (std::size_t v = 0; v < views.size(); ++v) {
    const auto effect = [&](std::size_t k) {
      return 1 + (all_passes - 1) *
                     read_record<ClusterSums>(tally->sums, v * size + k).correlation(years, passes);
    };
    views[v].apply(effect, samples[views[v].view]);
  }
  // What a layer leaves may depend on the catalogue as the gross does, or as the net.
  for (ViewSample& sample : samples) {
    if (!sample.remainder) continue;
    sample.remainder->design_effects = samples.back().annual.design_effects;
    std::ranges::copy(samples[samples.size() - 2].annual.design_effects,
                      std::back_inserter(sample.remainder->design_effects));
  }
}

}  // namespace cramer
