#include "simulate/year_sample.hpp"

#include <algorithm>
#include <cmath>

#include "simulate/quantile_windows.hpp"

namespace cramer {
namespace {

/// How one view is tallied. Its sums are the power sums, then the counts of annual and of largest losses.
class ViewTally {
 public:
  static constexpr std::size_t annual_at = std::tuple_size_v<kernels::PowerSums>;
  static constexpr std::size_t largest_at = annual_at + QuantileWindows::counts;
  static constexpr std::size_t sums = largest_at + QuantileWindows::counts;

  ViewTally(std::size_t view, const ViewLimits& limits)
      : view_(view), limits_(limits), annual_(limits.exhaustion), largest_(limits.per_claim) {}

  /// A pilot tells where to centre the sums, and how much the histograms can leave out.
  void learn(const ViewSample& pilot, const WantedLevels& levels) {
    const double median = std::ceil(pilot.moments.years / 2);
    if (!centred_) shift_ = std::min(pilot.annual.order_statistic(median), 1e300);
    centred_ = true;
    annual_.narrow(pilot.annual, levels.quantiles, levels.tail);
    largest_.narrow(pilot.largest, levels.quantiles, std::ranges::max(levels.quantiles));
  }

  void add(const Block& block, const kernels::YearLosses& losses) const {
    const std::span<double> own = block.sums.subspan(view_ * sums);
    std::ranges::copy(kernels::power_sums(block.simd, losses.annual(view_), losses.reinstated(view_), shift_),
                      own.begin());
    // The years that the kernel left out are zeros. There may be fewer than none, since it pads with zeros.
    double term = static_cast<double>(block.range.count) - static_cast<double>(losses.annual(view_).size());
    for (std::size_t power = 0; power < 4; ++power) own[power] += term *= -shift_;
    annual_.tally(block.simd, losses.annual(view_), own.subspan(annual_at), block.histograms[2 * view_]);
    largest_.tally(block.simd, losses.largest(view_), own.subspan(largest_at),
                   block.histograms[2 * view_ + 1]);
  }

  [[nodiscard]] LossMoments moments(const Tally& tally) const {
    LossMoments found{static_cast<double>(tally.paths), shift_, {}};
    std::ranges::copy(std::span(tally.sums).subspan(view_ * sums, annual_at), found.sums.begin());
    return found;
  }

  [[nodiscard]] ViewSample sample(const Tally& tally) const {
    const auto years = static_cast<double>(tally.paths);
    const std::span<const double> own = std::span(tally.sums).subspan(view_ * sums);
    return {
        moments(tally), own[annual_at], own[annual_at + 1],
        annual_.sample(own.subspan(annual_at), tally.histograms[2 * view_], years, limits_.annual),
        largest_.sample(own.subspan(largest_at), tally.histograms[2 * view_ + 1], years, limits_.per_claim)};
  }

 private:
  std::size_t view_;
  ViewLimits limits_;
  bool centred_ = false;
  double shift_ = 0;
  QuantileWindows annual_;
  QuantileWindows largest_;
};

/// The years of the pilots and of the run itself, each of which starts again from the first year. A run that
/// may stop at a precision target must not be shorter than its pilot.
std::vector<std::uint64_t> stages_of(const Effort& effort) {
  constexpr std::uint64_t first = 8192;
  std::vector<std::uint64_t> stages{effort.paths};
  while (effort.relative_error == 0 && stages.back() / 40 >= 4 * first) stages.push_back(stages.back() / 40);
  stages.push_back(
      std::clamp<std::uint64_t>(effort.paths / 32, std::min<std::uint64_t>(effort.paths, 32), first));
  std::ranges::reverse(stages);
  return stages;
}

}  // namespace

bool is_settled(const LossMoments& moments, const ViewLimits& limits, double relative_error) {
  return limits.annual == 0 || limits.moment_limit <= 2 || moments.mean().within(relative_error);
}

std::vector<ViewSample> sample_years(Scheduler& scheduler, const YearModel& model,
                                     const std::vector<ViewLimits>& limits, const WantedLevels& levels,
                                     const Effort& effort, std::size_t headline_views) {
  std::vector<ViewTally> views;
  views.reserve(model.views());
  for (std::size_t view = 0; view < model.views(); ++view) views.emplace_back(view, limits[view]);
  Batch batch{effort.key, 0, model.work_per_year(), views.size() * ViewTally::sums, {}, {}, 2 * views.size()};
  batch.simulate = [&](const Block& block) {
    const kernels::YearLosses losses = model.simulate(block.simd, block.range);
    for (const ViewTally& view : views) view.add(block, losses);
  };
  const auto enough = [&](const Tally& tally) {
    for (std::size_t view = 0; view < headline_views; ++view) {
      if (!is_settled(views[view].moments(tally), limits[view], effort.relative_error)) return false;
    }
    return true;
  };

  std::vector<ViewSample> samples;
  for (const std::uint64_t years : stages_of(effort)) {
    for (std::size_t view = 0; view < samples.size(); ++view) views[view].learn(samples[view], levels);
    batch.paths = years;
    if (effort.relative_error > 0 && !samples.empty()) batch.enough = enough;
    const Tally tally = scheduler.run(batch);
    // An interrupted stage may know less than the one before it.
    if (!samples.empty() && static_cast<double>(tally.paths) < samples.front().moments.years) break;
    samples.clear();
    for (const ViewTally& view : views) samples.push_back(view.sample(tally));
    if (tally.paths < years) break;
  }
  return samples;
}

}  // namespace cramer
