#include "simulate/views/line_parts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "execution/parallel.hpp"
#include "simulate/tallies/quantile_windows.hpp"
#include "simulate/views/allocation_tally.hpp"

namespace cramer {
namespace {

/// For the allocations of all views together.
constexpr double most_sums = 1 << 19;

/// The pilot keeps every value, so it is shorter where lines and views are many.
constexpr double most_pilot_values = 1 << 21;

using Counts = QuantileWindows::Counts;

/// Its sums are the counts of each view's lines, and then each view's allocations.
class Pass {
 public:
  Pass(const YearModel& model, const KnownViews& views)
      : model_(model), views_(views), windows_(views.samples.size() * model.lines(), {infinity, {}}) {}

  [[nodiscard]] std::size_t parts() const { return windows_.size(); }

  /// Leaves out of the histograms what lies below the level, and starts the allocations.
  void learn(const Tally& pilot, double level) {
    pilots_ = map_indices(parts(), [&](std::size_t part) { return tail_of(pilot, part); });
    for (std::size_t part = 0; part < parts(); ++part) windows_[part].narrow(pilots_[part], {}, level);
    const double fineness =
        std::clamp(most_sums / (AllocationTally::usual_sums * static_cast<double>(parts())), 0.1, 1.0);
    allocations_ = map_indices(views_.distortions.empty() ? 0 : views_.samples.size(), [&](std::size_t view) {
      return AllocationTally(view, model_.lines(), views_.samples[view].annual, views_.distortions,
                             views_.prices[view], fineness);
    });
  }

  [[nodiscard]] Batch batch(StreamKey key, std::uint64_t years) const {
    Batch batch = model_.batch(key, years, allocation_at(allocations_.size()),
                               [this](const Block& block) { add(block); });
    batch.work_per_path += static_cast<double>(4 * parts());
    for (std::size_t part = 0; part < parts(); ++part)
      batch.histograms.push_back(windows_[part].blank_histogram(
          static_cast<double>(years), pilots_.empty() ? nullptr : &pilots_[part], model_.is_replay()));
    return batch;
  }

  [[nodiscard]] LineParts estimates(const Tally& tally, const std::vector<double>& levels) const {
    const std::size_t lines = model_.lines();
    LineParts found{static_cast<double>(tally.paths), std::vector<Estimate>(parts() * levels.size()), {}};
    for_each_index(parts(), [&](std::size_t part) {
      const SampleTail tail = tail_of(tally, part);
      for (std::size_t k = 0; k < levels.size(); ++k)
        found.stand_alone[(part / lines * levels.size() + k) * lines + part % lines] =
            stand_alone(tail, views_.models[part / lines].limits, part % lines, levels[k]);
    });
    for (std::size_t view = 0; view < allocations_.size(); ++view) {
      const std::span<const double> sums = std::span(tally.sums).subspan(allocation_at(view));
      for (std::size_t k = 0; k < views_.distortions.size(); ++k) {
        const SamplePrice& price = views_.prices[view][k];
        for (std::size_t line = 0; line < lines; ++line) {
          const double effect = std::max(price.design_effect, passes_over(line, found.years));
          found.allocations.push_back(
              views_.models[view].limits.lines[line].can_reach
                  ? allocations_[view].estimate(views_.distortions[k], price, line, found.years, effect, sums)
                  : Estimate::exact(0));
        }
      }
    }
    return found;
  }

 private:
  [[nodiscard]] std::size_t allocation_at(std::size_t view) const {
    std::size_t at = parts() * sums_in<Counts>;
    for (const AllocationTally& earlier : std::span(allocations_).first(view)) at += earlier.sums();
    return at;
  }

  void add(const Block& block) const {
    std::vector<std::uint64_t> all(block.range.count);
    std::iota(all.begin(), all.end(), 0);
    const kernels::YearLosses losses =
        model_.losses_by_line(block.simd, model_.draw(block.simd, block.range), all);
    for (std::size_t view = 0; view < allocations_.size(); ++view)
      allocations_[view].add(losses, block.sums.subspan(allocation_at(view)));
    for (std::size_t part = 0; part < parts(); ++part) {
      const std::span<double> values = losses.of_line(part / model_.lines(), part % model_.lines());
      add_record(block.sums, windows_[part].tally(block.simd, values, block.histograms[part]), part);
    }
  }

  /// The most by which replaying a line's years can raise a variance.
  [[nodiscard]] double passes_over(std::size_t line, double years) const {
    const Catalogue* catalogue = model_.catalogue();
    if (catalogue == nullptr || std::ranges::count(catalogue->lines, line) == 0) return 1;
    return years / static_cast<double>(catalogue->years);
  }

  [[nodiscard]] SampleTail tail_of(const Tally& tally, std::size_t part) const {
    const ViewLimits& limits = views_.models[part / model_.lines()].limits;
    const auto years = static_cast<double>(tally.paths);
    SampleTail tail = windows_[part].sample(read_record<Counts>(tally.sums, part), tally.histograms[part],
                                            years, limits.annual);
    // Aggregate terms let a catalogue shape the other lines' parts too.
    if (std::isfinite(limits.exhaustion))
      tail.design_effects = views_.samples[part / model_.lines()].annual.design_effects;
    tail.design_effects.push_back({1, passes_over(part % model_.lines(), years)});
    return tail;
  }

  static Estimate stand_alone(const SampleTail& tail, const ViewLimits& limits, std::size_t line,
                              double level) {
    const auto [can_reach, moment_limit] = limits.lines[line];
    if (!can_reach) return Estimate::exact(0);
    if (moment_limit <= 1) return {.value = infinity};
    const double worst = tail.order_statistic(tail.size());
    if (worst == 0) return {0, not_a_number, 0, limits.annual};
    Estimate estimate = tail.tail_value_at_risk(level);
    if (moment_limit <= 2) return {.value = estimate.value};
    allow_for_rare_values(estimate, (worst - tail.value_at_risk(level).value) * tail.design_effect(level) /
                                        (tail.size() * (1 - level)));
    return estimate.at_most(limits.annual);
  }

  const YearModel& model_;
  const KnownViews& views_;
  std::vector<QuantileWindows> windows_;  ///< By view and line,
  std::vector<SampleTail> pilots_;        ///< as is this.
  std::vector<AllocationTally> allocations_;
};

}  // namespace

LineParts find_line_parts(Scheduler& scheduler, const YearModel& model, const KnownViews& views,
                          const std::vector<double>& levels, StreamKey key, std::uint64_t years) {
  Pass pass(model, views);
  const double usual_pilot = std::clamp(static_cast<double>(years) / 32, 256.0, 8192.0);
  std::uint64_t pilot_years =
      std::min(years, static_cast<std::uint64_t>(
                          std::min(usual_pilot, most_pilot_values / static_cast<double>(pass.parts()) + 32)));
  if (const Catalogue* catalogue = model.catalogue()) pilot_years = catalogue->in_whole_passes(pilot_years);
  const Batch pilot = pass.batch(key, pilot_years);
  scheduler.expect(static_cast<double>(pilot_years + years) * pilot.work_per_path, "the lines' parts");
  const Tally first = scheduler.run(pilot);
  if (first.paths < pilot_years) return {};
  pass.learn(first, std::ranges::min(levels));
  const Tally tally = scheduler.run(pass.batch(key, years));
  return tally.paths < years ? LineParts() : pass.estimates(tally, levels);
}

}  // namespace cramer
