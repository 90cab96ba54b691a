#include "simulate/years/year_sample.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "execution/parallel.hpp"
#include "model/frequencies/count_law.hpp"
#include "model/severities/survival_rule.hpp"
#include "simulate/tallies/quantile_windows.hpp"
#include "simulate/years/tail_shares.hpp"

namespace cramer {
namespace {

struct ViewSums {
  kernels::PowerSums powers;
  QuantileWindows::Counts annual;
  QuantileWindows::Counts largest;
};

/// How one view is tallied.
class ViewTally {
 public:
  ViewTally(std::size_t view, const ViewModel& model)
      : view_(view),
        limits_(model.limits),
        annual_(limits_.exhaustion, model.atoms),
        largest_(limits_.per_claim, {}) {}

  /// Appends the histograms of annual and of largest losses.
  void prepare(double years, const ViewSample* pilot, std::vector<Histogram>& histograms) const {
    histograms.push_back(annual_.blank_histogram(years, pilot != nullptr ? &pilot->annual : nullptr));
    histograms.push_back(largest_.blank_histogram(years, pilot != nullptr ? &pilot->largest : nullptr));
  }

  /// A pilot tells where to centre the sums, and how much the histograms can leave out.
  void learn(const ViewSample& pilot, const WantedLevels& levels) {
    const double median = std::ceil(pilot.moments.years / 2);
    if (!centred_) shift_ = std::min(pilot.annual.order_statistic(median), 1e300);
    centred_ = true;
    annual_.narrow(pilot.annual, levels.quantiles, levels.tail);
    largest_.narrow(pilot.largest, levels.quantiles, std::ranges::max(levels.quantiles));
  }

  void add(const Block& block, const kernels::YearLosses& losses) const {
    ViewSums own{
        kernels::power_sums(block.simd, losses.annual(view_), losses.reinstated(view_), shift_), {}, {}};
    // The years that the kernel left out are zeros. There may be fewer than none, since it pads with zeros.
    const double zeros =
        static_cast<double>(block.range.count) - static_cast<double>(losses.annual(view_).size());
    if (zeros != 0)
      accumulate(own.powers, {-shift_, square(shift_), -square(shift_) * shift_, square(square(shift_))},
                 zeros);
    own.annual = annual_.tally(block.simd, losses.annual(view_), block.histograms[2 * view_]);
    own.largest = largest_.tally(block.simd, losses.largest(view_), block.histograms[2 * view_ + 1]);
    add_record(block.sums, own, view_);
  }

  [[nodiscard]] LossMoments moments(const Tally& tally) const {
    return {static_cast<double>(tally.paths), shift_, read_record<ViewSums>(tally.sums, view_).powers};
  }

  [[nodiscard]] ViewSample sample(const Tally& tally) const {
    const auto years = static_cast<double>(tally.paths);
    const auto own = read_record<ViewSums>(tally.sums, view_);
    return {moments(tally),
            own.annual.positive,
            own.annual.at_top,
            annual_.sample(own.annual, tally.histograms[2 * view_], years, limits_.annual),
            largest_.sample(own.largest, tally.histograms[2 * view_ + 1], years, limits_.per_claim),
            {},
            {}};
  }

 private:
  std::size_t view_;
  ViewLimits limits_;
  bool centred_ = false;
  double shift_ = 0;
  QuantileWindows annual_;
  QuantileWindows largest_;
};

/// A claim too rare for the sample, on top of an ordinary year and within the view's limit.
RareYear unseen_year(const LossMoments& moments, const ViewModel& view) {
  if (!view.varies) return {};
  const RareYear rare = once_in(moments.years, view.claims);
  const double room = std::max(view.limits.annual - moments.mean().value, 0.0);
  return {std::min(rare.excess, room), std::min(rare.squared, square(room))};
}

/// Above an aggregate deductible, it can take many claims together to cause a rare loss, and then no single
/// claim shows how large the next one may be. So the tail goes on from the worst year seen, as an exponential
/// one whose mean is that of the losses seen, or of a lone claim's if that is more.
RareYear beyond_the_worst(const ViewModel& view, const ViewSample& sample, double worst) {
  constexpr double greatest_rare_share = 0.1;
  const double years = sample.moments.years;
  double lone_losses = 0;
  for (const PaidClaims& line : view.claims)
    lone_losses += line.rate * survival(*line.claim, line.ramp.last_at(0));
  if (sample.positive > greatest_rare_share * years || sample.positive <= 2 * years * lone_losses) return {};
  const double mean = sample.moments.mean().value;
  const double lone = lone_losses > least_probability ? once_in(1 / lone_losses, view.claims).excess : 0;
  // A sample that lacks large years also has too small a mean, so that is raised by its standard error.
  const double step = std::max(mean * years / sample.positive, lone) * (1 + 1 / std::sqrt(sample.positive));
  const double room = std::max(view.limits.annual - mean, 0.0);
  return {std::min(worst + step, room), std::min(square(worst + step) + square(step), square(room))};
}

/// The rare year, and the idle one, for which the sample's intervals make room.
void add_missing_years(const ViewModel& view, ViewSample& sample) {
  if (!view.varies) return;
  const LossMoments& moments = sample.moments;
  const double mean = moments.mean().value;
  const RareYear unseen = unseen_year(moments, view);
  const double worst = sample.annual.order_statistic(moments.years) - mean;
  const RareYear next = beyond_the_worst(view, sample, worst);
  sample.rare = {std::max({unseen.excess, worst, next.excess}),
                 std::max({unseen.squared, square(worst), next.squared})};
  constexpr double few_years = 25;
  if (moments.deviation().value <= Histogram::rounding * mean ||
      (moments.leans_left() && moments.effective_years() < few_years))
    sample.idle = {-mean, square(mean)};
}

/// Lets the views learn from the stage before, if there was one, and returns their empty histograms.
std::vector<Histogram> prepare_stage(std::vector<ViewTally>& views, const std::vector<ViewSample>& pilots,
                                     const WantedLevels& levels, double years) {
  std::vector<Histogram> histograms;
  for (std::size_t view = 0; view < views.size(); ++view) {
    if (!pilots.empty()) views[view].learn(pilots[view], levels);
    views[view].prepare(years, pilots.empty() ? nullptr : &pilots[view], histograms);
  }
  return histograms;
}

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

ViewModel::ViewModel(const Programme& programme, std::size_t view, const Portfolio& portfolio)
    : limits(view_limits(programme, view, portfolio)), atoms(total_loss_atoms(programme, view)) {
  const std::vector<CountSource> sources = count_sources(portfolio);
  // A stop loss without a limit bounds the net.
  if (const auto formula =
          view == programme.net() ? view_formula(programme, view, portfolio.lines.size()) : std::nullopt) {
    limits.annual = std::min(limits.annual, formula->annual.top());
  }
  for (const CountSource& source : sources) varies = varies || count_moments(source.frequency).variance > 0;
  for (const Line& line : portfolio.lines)
    varies = varies || extent(line.severity).low < extent(line.severity).high;
  std::vector<Ramp> ramps = lone_claim_ramps(programme, view, portfolio.lines.size());
  for (std::size_t line = 0; line < ramps.size(); ++line) {
    if (ramps[line].top() > 0)
      claims.push_back({mean_claims(sources, line), &portfolio.lines[line].severity, std::move(ramps[line])});
  }
}

double growth_needed(const LossMoments& moments, const ViewModel& view, double relative_error) {
  if (view.limits.annual == 0 || view.limits.moment_limit <= 2) return 0;
  Estimate mean = moments.mean();
  if (!mean.within(relative_error)) return mean.growth_to(relative_error);
  const RareYear rare = unseen_year(moments, view);
  allow_for_rare_values(mean, [&](double count) { return moments.with_rare_years(count, rare).loss; });
  return mean.growth_to(relative_error);
}

YearSample sample_years(Scheduler& scheduler, const YearModel& model,
                        const std::vector<ViewModel>& view_models, const WantedLevels& levels,
                        const Effort& effort, std::size_t headline_views) {
  std::vector<ViewTally> views;
  views.reserve(model.views());
  for (std::size_t view = 0; view < model.views(); ++view) views.emplace_back(view, view_models[view]);

  const std::size_t view_sums = views.size() * sums_in<ViewSums>;
  std::optional<TailShares> shares;
  std::vector<double> share_sums;
  Batch batch{effort.key, 0, model.work_per_year(), view_sums, {}, {}};
  batch.simulate = [&](const Block& block) {
    const YearBlock drawn = model.draw(block.simd, block.range);
    const kernels::YearLosses losses = model.losses(block.simd, drawn);
    if (shares) shares->add(block.simd, drawn, losses, block.sums.subspan(view_sums));
    for (const ViewTally& view : views) view.add(block, losses);
  };
  const auto target = [&](const Tally& tally) {
    double growth = 0;
    for (std::size_t view = 0; view < headline_views; ++view)
      growth = std::max(growth,
                        growth_needed(views[view].moments(tally), view_models[view], effort.relative_error));
    return growth;
  };

  std::vector<ViewSample> samples;
  for (const std::uint64_t years : stages_of(effort)) {
    batch.histograms = prepare_stage(views, samples, levels, static_cast<double>(years));
    batch.paths = years;
    if (years == effort.paths && !samples.empty() && !levels.line_shares.empty())
      batch.sums += shares.emplace(model, samples, levels.line_shares, static_cast<double>(years)).sums();
    if (effort.relative_error > 0 && !samples.empty()) batch.target = target;
    const Tally tally = scheduler.run(batch);
    // An interrupted stage may know less than the one before it.
    if (!samples.empty() && static_cast<double>(tally.paths) < samples.front().moments.years) break;
    samples.clear();
    for (const ViewTally& view : views) samples.push_back(view.sample(tally));
    share_sums.assign(tally.sums.begin() + static_cast<std::ptrdiff_t>(view_sums), tally.sums.end());
    if (scheduler.interrupted()) break;
  }
  for_each_index(samples.size(),
                 [&](std::size_t view) { add_missing_years(view_models[view], samples[view]); });

  YearSample result{std::move(samples), {}};
  if (shares && !share_sums.empty() && shares->resolves(share_sums, result.views.front().moments.years)) {
    result.line_shares = shares->estimates(share_sums, result.views);
  } else if (!levels.line_shares.empty()) {
    scheduler.attempt([&] {
      result.line_shares = replay_tail_shares(scheduler, model, result.views, levels.line_shares, effort.key);
    });
  }
  return result;
}

double years_to_simulate(const Effort& effort) {
  const std::vector<std::uint64_t> stages = stages_of(effort);
  return static_cast<double>(std::reduce(stages.begin(), stages.end()));
}

}  // namespace cramer
