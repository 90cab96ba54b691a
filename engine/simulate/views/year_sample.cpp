#include "simulate/views/year_sample.hpp"

#include <algorithm>
#include <numeric>

#include "execution/parallel.hpp"
#include "simulate/views/design_effects.hpp"
#include "simulate/views/tail_shares.hpp"

namespace cramer {
namespace {

std::vector<ViewTally> tallies_of(const YearModel& model, const std::vector<ViewModel>& view_models,
                                  const WantedLevels& levels) {
  std::vector<ViewTally> views;
  views.reserve(model.views());
  for (std::size_t view = 0; view < model.views(); ++view) {
    const bool has_remainder = levels.remainders && view + 2 < model.views();
    views.emplace_back(view, view_models[view], model.has_joint_claims(),
                       has_remainder ? std::optional(model.views() - 2) : std::nullopt);
  }
  return views;
}

/// Lets the views learn from the stage before, if there was one, and returns their empty histograms.
std::vector<Histogram> prepare_stage(std::vector<ViewTally>& views, const std::vector<ViewSample>& pilots,
                                     const WantedLevels& levels, double years, bool exact) {
  std::vector<Histogram> histograms;
  for (std::size_t view = 0; view < views.size(); ++view) {
    if (!pilots.empty()) views[view].learn(pilots[view], levels);
    views[view].prepare(years, pilots.empty() ? nullptr : &pilots[view], exact, histograms);
  }
  return histograms;
}

/// Until they are measured, a catalogue's design effects are the greatest possible.
std::vector<ViewSample> samples_of(const Tally& tally, const std::vector<ViewTally>& views,
                                   const std::vector<ViewModel>& view_models, const YearModel& model) {
  return map_indices(views.size(), [&](std::size_t view) {
    ViewSample sample = views[view].sample(tally);
    sample.moments.is_whole_table = model.is_replay();
    if (view_models[view].sees_catalogue)
      sample.set_design_effect(
          std::max(sample.moments.years / static_cast<double>(model.catalogue()->years), 1.0));
    return sample;
  });
}

/// It refers to the views and their models.
PrecisionTarget target_of(const std::vector<ViewTally>& views, const std::vector<ViewModel>& view_models,
                          const std::vector<ViewSample>& pilots, const IsTargeted& is_targeted,
                          double relative_error) {
  std::vector<std::size_t> targeted;
  for (std::size_t view = 0; view < views.size(); ++view) {
    if (is_targeted(view, pilots[view])) targeted.push_back(view);
  }
  return [&views, &view_models, targeted, relative_error](const Tally& tally) {
    double growth = 0;
    for (const std::size_t view : targeted)
      growth = std::max(growth, growth_needed(views[view].moments(tally), view_models[view], relative_error));
    return growth;
  };
}

/// The years of the pilots and of the run itself, each of which starts again from the first year. A run that
/// may stop at a precision target must not be shorter than its pilot. A catalogue's years may be in any
/// order, so a pilot takes them all.
std::vector<std::uint64_t> stages_of(const YearModel& model, const Effort& effort) {
  constexpr std::uint64_t first = 8192;
  std::vector<std::uint64_t> stages{effort.paths};
  while (effort.relative_error == 0 && stages.back() / 40 >= 4 * first) stages.push_back(stages.back() / 40);
  stages.push_back(
      std::clamp<std::uint64_t>(effort.paths / 32, std::min<std::uint64_t>(effort.paths, 32), first));
  std::ranges::reverse(stages);
  if (const Catalogue* catalogue = model.catalogue()) {
    for (std::uint64_t& years : stages) years = catalogue->in_whole_passes(years);
    stages.erase(std::unique(stages.begin(), stages.end() - 1), stages.end() - 1);
  }
  return stages;
}

}  // namespace

YearSample sample_years(Scheduler& scheduler, const YearModel& model,
                        const std::vector<ViewModel>& view_models, const WantedLevels& levels,
                        const Effort& effort, const IsTargeted& is_targeted) {
  std::vector<ViewTally> views = tallies_of(model, view_models, levels);
  const std::size_t view_sums = views.size() * ViewTally::sums();
  // A replay's shares are to be exact, and so wait for its exact quantiles.
  const bool shares_at_once = levels.line_shares && !model.is_replay();
  std::optional<TailShares> shares;
  std::vector<double> share_sums;
  Batch batch = model.batch(effort.key, 0, view_sums, {});
  batch.simulate = [&](const Block& block) {
    const YearBlock drawn = model.draw(block.simd, block.range);
    const kernels::YearLosses losses = model.losses(block.simd, drawn);
    if (shares) shares->add(block.simd, drawn, losses, block.sums.subspan(view_sums));
    for (const ViewTally& view : views) view.add(block, losses);
  };
  std::vector<ViewSample> samples;
  for (const std::uint64_t years : stages_of(model, effort)) {
    batch.histograms = prepare_stage(views, samples, levels, static_cast<double>(years), model.is_replay());
    batch.paths = years;
    if (years == effort.paths && !samples.empty() && shares_at_once)
      batch.sums += shares.emplace(model, samples, levels.tails, static_cast<double>(years)).sums();
    if (effort.relative_error > 0 && !samples.empty())
      batch.target = target_of(views, view_models, samples, is_targeted, effort.relative_error);
    const Tally tally = scheduler.run(batch);
    // An interrupted stage may know less than the one before it.
    if (!samples.empty() && static_cast<double>(tally.paths) < samples.front().moments.years) break;
    samples = samples_of(tally, views, view_models, model);
    share_sums.assign(tally.sums.begin() + static_cast<std::ptrdiff_t>(view_sums), tally.sums.end());
    if (scheduler.interrupted()) break;
  }
  if (model.catalogue() != nullptr && !scheduler.interrupted())
    scheduler.attempt(
        [&] { measure_design_effects(scheduler, model, view_models, levels, effort.key, samples); });
  for_each_index(samples.size(),
                 [&](std::size_t view) { add_missing_years(view_models[view], samples[view]); });

  YearSample result{std::move(samples), {}};
  if (shares && !share_sums.empty() && shares->resolves(share_sums, result.views.front().moments.years)) {
    result.line_shares = shares->estimates(share_sums, result.views);
  } else if (levels.line_shares) {
    scheduler.attempt([&] {
      result.line_shares = replay_tail_shares(scheduler, model, result.views, levels.tails, effort.key);
    });
  }
  return result;
}

double years_to_simulate(const YearModel& model, const Effort& effort) {
  const std::vector<std::uint64_t> stages = stages_of(model, effort);
  return static_cast<double>(std::reduce(stages.begin(), stages.end()));
}

}  // namespace cramer
