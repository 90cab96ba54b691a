#include "simulate/years/design_effects.hpp"

#include <algorithm>
#include <cmath>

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

/// The statistics of one view's year. The loss comes first, and all are 0 in a year without one.
class Statistics {
 public:
  Statistics(std::size_t view, const ViewSample& sample, const WantedLevels& levels)
      : view(view),
        mean_(sample.moments.mean().value),
        tail_(sample.annual.value_at_risk(std::ranges::min(levels.tails)).value),
        annual_{0, tail_} {
    for (const double level : levels.quantiles) {
      annual_.push_back(sample.annual.value_at_risk(level).value);
      events_.push_back(sample.largest_event.value_at_risk(level).value);
    }
  }

  [[nodiscard]] std::size_t size() const { return 3 + annual_.size() + events_.size(); }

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
    take(std::max(loss - tail_, 0.0) / mean_);
    for (const double quantile : annual_) take(loss > quantile ? 1 : 0);
    for (const double quantile : events_) take(event > quantile ? 1 : 0);
  }

  std::size_t view;

 private:
  double mean_;
  double tail_;
  std::vector<double> annual_;
  std::vector<double> events_;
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
  scheduler.expect(years * work, "error of the catalogue");
  const Tally tally = scheduler.run(
      {key,
       catalogue.years,
       work,
       views.size() * size * sums_in<ClusterSums>,
       [&](const Block& block) { run_passes(block, model, views, static_cast<std::uint64_t>(passes)); },
       {}});
  if (tally.paths < catalogue.years) return;
  for (std::size_t v = 0; v < views.size(); ++v) {
    const auto effect = [&](std::size_t k) {
      return 1 +
             (all_passes - 1) * read_record<ClusterSums>(tally.sums, v * size + k).correlation(years, passes);
    };
    DesignEffects effects{effect(0), 1};
    for (std::size_t k = 0; k < size; ++k) effects.most = std::max(effects.most, effect(k));
    samples[views[v].view].set_design_effects(effects);
  }
}

}  // namespace cramer
