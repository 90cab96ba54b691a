#include "simulate/year_sample.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {
namespace {

/// A view's sums: the power sums, then the years above 0 and at the top, for annual and largest losses.
constexpr std::size_t power_count = std::tuple_size_v<kernels::PowerSums>;
constexpr std::size_t view_sums = power_count + 4;

/// Where a view's sample lies, as a pilot found it.
struct Window {
  double shift = 0;
  std::array<double, 2> floors{};
};

std::array<double, 2> tops_of(const ViewLimits& limits) { return {limits.exhaustion, limits.per_claim}; }

void tally_view(const Block& block, const kernels::YearLosses& losses, std::size_t view, const Window& window,
                const ViewLimits& limits) {
  const std::span<double> sums = block.sums.subspan(view * view_sums);
  std::ranges::copy(
      kernels::power_sums(block.simd, losses.annual(view), losses.reinstated(view), window.shift),
      sums.begin());
  // The years that the kernel left out are zeros. There may be fewer than none, since it pads with zeros.
  double term = static_cast<double>(block.range.count) - static_cast<double>(losses.annual(view).size());
  for (std::size_t power = 0; power < 4; ++power) sums[power] += term *= -window.shift;

  for (std::size_t kind = 0; kind < 2; ++kind) {
    const std::span<double> values = kind == 0 ? losses.annual(view) : losses.largest(view);
    const kernels::Selection selection =
        kernels::select_between(block.simd, values, window.floors.at(kind), tops_of(limits).at(kind));
    sums[power_count + 2 * kind] = static_cast<double>(selection.positive);
    sums[power_count + 2 * kind + 1] = static_cast<double>(selection.at_top);
    block.histograms[2 * view + kind].add(values.first(selection.kept));
  }
}

LossMoments moments_of(const Tally& tally, std::size_t view, const Window& window) {
  LossMoments moments{static_cast<double>(tally.paths), window.shift, {}};
  std::ranges::copy(std::span(tally.sums).subspan(view * view_sums, power_count), moments.sums.begin());
  return moments;
}

ViewSample sample_of(const Tally& tally, std::size_t view, const Window& window, const ViewLimits& limits) {
  const auto years = static_cast<double>(tally.paths);
  const std::span<const double> counts = std::span(tally.sums).subspan(view * view_sums + power_count);
  const auto tail = [&](std::size_t kind) {
    std::vector<Histogram::Bucket> buckets = tally.histograms[2 * view + kind].buckets();
    const double top = tops_of(limits).at(kind);
    if (counts[2 * kind + 1] > 0)
      buckets.push_back({top, top, static_cast<std::uint64_t>(counts[2 * kind + 1])});
    const auto zeros = static_cast<std::uint64_t>(years - counts[2 * kind]);
    if (window.floors.at(kind) == 0 && zeros > 0) buckets.insert(buckets.begin(), {0, 0, zeros});
    return SampleTail(std::move(buckets), years, 0, kind == 0 ? limits.annual : limits.per_claim);
  };
  return {moments_of(tally, view, window), counts[0], counts[1], tail(0), tail(1)};
}

/// A value that the quantile and its interval stay above, unless the pilot is 8 standard errors off.
double safe_floor(const SampleTail& pilot, double years, double level) {
  const double rank = std::floor(years * level - 10 * std::sqrt(years * level * (1 - level)) - 40);
  return rank < 1 ? 0 : std::min(pilot.bucket_of(rank).least, 1e300) * (1 - 0x1p-13);
}

/// Centres the sums, and gives the covariances of (d, d², y).
struct Centred {
  std::array<double, 3> means;  ///< Of the loss, its squared deviation, and the reinstatements.
  std::array<std::array<double, 3>, 3> covariances;

  explicit Centred(const LossMoments& m) : means(), covariances() {
    const auto raw = [&](std::size_t k) { return m.sums.at(k) / m.years; };
    const double d = raw(0);
    const double variance = std::max(raw(1) - d * d, 0.0);
    const double third = raw(2) - 3 * d * raw(1) + 2 * d * d * d;
    const double fourth = raw(3) - 4 * d * raw(2) + 6 * d * d * raw(1) - 3 * square(d * d);
    const double with_loss = raw(6) - d * raw(4);
    const double with_square = raw(7) - raw(1) * raw(4) - 2 * d * with_loss;
    means = {m.shift + d, variance, raw(4)};
    covariances = {{{variance, third, with_loss},
                    {third, fourth - square(variance), with_square},
                    {with_loss, with_square, raw(5) - square(raw(4))}}};
  }

  /// The delta method.
  [[nodiscard]] Estimate estimate(double value, std::array<double, 3> gradient, double years) const {
    double variance = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      for (std::size_t j = 0; j < 3; ++j) {
        if (gradient.at(i) != 0 && gradient.at(j) != 0)
          variance += gradient.at(i) * gradient.at(j) * covariances.at(i).at(j);
      }
    }
    Estimate result =
        Estimate::normal(value, years < 2 ? not_a_number : std::sqrt(std::max(variance, 0.0) / (years - 1)));
    result.ci_low = std::max(result.ci_low, 0.0);
    return result;
  }
};

}  // namespace

Estimate LossMoments::mean() const {
  Estimate estimate = skewed_mean(shift, {sums[0], sums[1], sums[2]}, years);
  estimate.ci_low = std::max(estimate.ci_low, 0.0);
  return estimate;
}

Estimate LossMoments::deviation() const {
  if (years < 2) return {};
  const Centred centred(*this);
  const double sd = std::sqrt(centred.means[1] * years / (years - 1));
  return centred.estimate(sd, {0, sd > 0 ? 0.5 / sd : 0, 0}, years);
}

Estimate LossMoments::premium(double variance_loading, double deviation_loading) const {
  const Centred centred(*this);
  const auto [loss, variance, reinstated] = centred.means;
  if (reinstated == 0 && variance_loading == 0 && deviation_loading == 0) return mean();
  const double sd = years < 2 ? 0 : deviation().value;
  const double value = (loss + variance_loading * square(sd) + deviation_loading * sd) / (1 + reinstated);
  const double slope = variance_loading + (sd > 0 ? deviation_loading / (2 * sd) : 0);
  return centred.estimate(value, {1 / (1 + reinstated), slope / (1 + reinstated), -value / (1 + reinstated)},
                          years);
}

Estimate LossMoments::reinstatement_premium() const {
  const Centred centred(*this);
  const auto [loss, variance, reinstated] = centred.means;
  return centred.estimate(loss * reinstated / (1 + reinstated),
                          {reinstated / (1 + reinstated), 0, loss / square(1 + reinstated)}, years);
}

double LossMoments::effective_years() const {
  const Centred centred(*this);
  return years * square(centred.means[1]) / (centred.covariances[1][1] + square(centred.means[1]));
}

bool is_settled(const LossMoments& moments, const ViewLimits& limits, double relative_error) {
  return limits.annual == 0 || limits.moment_limit <= 2 || moments.mean().within(relative_error);
}

std::vector<ViewSample> sample_years(Scheduler& scheduler, const YearModel& model,
                                     const std::vector<ViewLimits>& limits, LowestLevels levels,
                                     const Effort& effort, std::size_t headline_views) {
  const std::size_t views = model.views();
  std::vector<Window> windows(views);
  Batch batch{effort.key,
              std::clamp<std::uint64_t>(effort.paths / 32, std::min<std::uint64_t>(effort.paths, 32), 8192),
              model.work_per_year(),
              views * view_sums,
              {},
              {},
              2 * views};
  batch.simulate = [&](const Block& block) {
    const kernels::YearLosses losses = model.simulate(block.simd, block.range);
    for (std::size_t view = 0; view < views; ++view)
      tally_view(block, losses, view, windows[view], limits[view]);
  };
  const auto samples_of = [&](const Tally& tally) {
    std::vector<ViewSample> samples;
    samples.reserve(views);
    for (std::size_t view = 0; view < views; ++view)
      samples.push_back(sample_of(tally, view, windows[view], limits[view]));
    return samples;
  };

  // The first few years tell where to centre the sums, and how much the histograms can leave out.
  const std::vector<ViewSample> pilot = samples_of(scheduler.run(batch));
  for (std::size_t view = 0; view < views; ++view) {
    const double years = pilot[view].moments.years;
    windows[view] = {std::min(pilot[view].annual.order_statistic(std::ceil(years / 2)), 1e300),
                     {safe_floor(pilot[view].annual, years, levels.annual),
                      safe_floor(pilot[view].largest, years, levels.largest)}};
  }
  batch.paths = effort.paths;
  if (effort.relative_error > 0) {
    batch.enough = [&](const Tally& tally) {
      for (std::size_t view = 0; view < headline_views; ++view) {
        if (!is_settled(moments_of(tally, view, windows[view]), limits[view], effort.relative_error))
          return false;
      }
      return true;
    };
  }
  return samples_of(scheduler.run(batch));
}

}  // namespace cramer
