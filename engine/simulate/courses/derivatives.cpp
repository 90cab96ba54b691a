#include "simulate/courses/derivatives.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "simulate/courses/course_block.hpp"
#include "simulate/courses/course_ruin.hpp"

namespace cramer {
namespace {

/// A difference of second order on three ascending levels, one of which is the surplus itself.
struct Stencil {
  std::array<double, 3> levels;
  std::array<double, 3> weights;
  std::size_t centre;
};

/// It keeps to one side where the other has a kink: at 0, and at a barrier that pays out at once.
Stencil stencil_at(double surplus, double step, double kink) {
  const auto make = [&](std::size_t centre, std::array<double, 3> weights) {
    Stencil stencil{{}, {}, centre};
    for (std::size_t i = 0; i < 3; ++i) {
      stencil.levels[i] = ruin_level(surplus + (static_cast<double>(i) - static_cast<double>(centre)) * step);
      stencil.weights[i] = weights[i] / (2 * step);
    }
    return stencil;
  };
  if (surplus < step || surplus >= kink) return make(0, {-3, 4, -1});
  return surplus + step > kink ? make(2, {1, -4, 3}) : make(1, {-1, 0, 1});
}

struct Steps {
  double surplus;
  double premium;
};

/// With n effective ruins and a step of h in units of the curve's own scale, the bias is about h²/6 and the
/// standard error 1/√(2hn). So h is 0.6 n^(-1/5).
Steps choose_steps(Scheduler& scheduler, const CourseLaw& law, const RuinCell& cell, double log_scale,
                   const Effort& pilot, const Effort& effort) {
  const Cedant& cedant = law.sketch().cedant();
  const double reach =
      std::min(law.sketch().ruinous(cell.initial_surplus), std::max(cedant.rules.barrier, 1e-100));
  std::vector<RuinCell> cells{cell};
  for (int halvings = 16; halvings > 0; --halvings)
    cells.push_back(cedant.cell(cell.initial_surplus + std::ldexp(reach, -halvings), cell.horizon));
  const std::vector<RuinEstimate> curve = course_ruin(scheduler, law, cells, log_scale, pilot);

  const RuinEstimate& own = curve.front();
  const double p = own.probability.value;
  const double fall = 0.4 * std::min(p, std::max(1 - p, 0.3));
  const auto fallen =
      std::ranges::find_if(curve, [&](const RuinEstimate& at) { return p - at.probability.value > fall; });
  const double scale = fallen == curve.end()
                           ? reach
                           : 1.5 * (cells[static_cast<std::size_t>(fallen - curve.begin())].initial_surplus -
                                    cell.initial_surplus);
  const double ruins =
      std::max(own.effective_ruins, 1.0) * static_cast<double>(effort.paths) / static_cast<double>(own.paths);
  const double step = scale * std::min(0.6 * std::pow(ruins, -0.2), 0.25);

  // A premium moves the surplus at ruin by its annuity, whose spread calls for a smaller step.
  const double time =
      own.time.value > 0 ? own.time.value : std::min({cell.horizon, law.leaning().duration, 1e6});
  double premium_step = 0.45 * step / kernels::annuity_at(cedant.rules.interest, time);
  if (cedant.rules.has_barrier() && !cedant.rules.at_year_ends())
    premium_step = std::min(premium_step, cedant.cover.net_premium / 10);
  if (std::isinf(cell.horizon) && cedant.rules.interest == 0)
    premium_step = std::min(premium_step, step / scale * cedant.drift() / 2);
  return {step, premium_step};
}

/// Where a line's own claims come from.
struct LineSource {
  std::size_t stream;
  double share;
  double mean_count;
};

std::vector<std::optional<LineSource>> line_sources(const RiskSketch& sketch) {
  std::vector<std::optional<LineSource>> sources(sketch.cedant().portfolio.lines.size());
  for (std::size_t s = 0; s < sketch.streams().size() && !sketch.cedant().needs_whole_years(); ++s) {
    const EventStream& stream = sketch.streams()[s];
    for (const std::size_t line : stream.lines) {
      const double share = stream.weight(line);
      if (stream.is_poisson() && stream.is_of_lines() && share * stream.rate() > 0)
        sources[line] = {s, share, share * stream.rate()};
    }
  }
  return sources;
}

struct SlopeSums {
  SkewedSums values;
  double sizes = 0;  ///< Σ |value|.

  static SlopeSums of(double value) { return {SkewedSums::of(value), std::abs(value)}; }
};

class Differences {
 public:
  Differences(const CourseLaw& law, const RuinCell& cell, double log_scale, Steps steps)
      : law_(law),
        sources_(line_sources(law.sketch())),
        stencil_(stencil_at(
            cell.initial_surplus, steps.surplus,
            law.sketch().cedant().rules.at_year_ends() ? infinity : law.sketch().cedant().rules.barrier)),
        premium_step_(steps.premium),
        horizon_(cell.horizon),
        log_scale_(law.is_weighted() ? log_scale : 0),
        late_(ruin_after_cut(law.sketch(), law.leaning(), cell.initial_surplus)) {}

  /// The lines' records, then the premium's, the surplus's and that of the probability itself.
  [[nodiscard]] std::size_t sums() const { return (sources_.size() + 3) * sums_in<SlopeSums>; }

  void simulate(const Block& block) const {
    CourseBlock::for_each(block.simd, law_, block.range, horizon_, [&](CourseBlock& part) {
      add_surplus_and_frequencies(block, part);
      add_premium(block, part);
    });
  }

  [[nodiscard]] RuinDerivatives derivatives(const Tally& tally) const {
    const auto paths = static_cast<double>(tally.paths);
    const double scale = std::exp(log_scale_);
    const double probability = scale * read_record<SlopeSums>(tally.sums, sources_.size() + 2).sizes / paths;
    const auto derivative = [&](std::size_t index) {
      const auto sums = read_record<SlopeSums>(tally.sums, index);
      if (sums.sizes == 0) return Derivative{{0, 0}, 0};
      Estimate mean = sums.values.mean(paths);
      allow_for_rare_values(mean, sums.values.cubes / sums.values.squares / paths);
      const Estimate own{scale * mean.value, scale * mean.std_error, scale * mean.ci_low,
                         scale * mean.ci_high};
      // Ruin after a cut is left out, and its share of the probability is counted as an error.
      return Derivative{own.spread_by(std::hypot(
                            1, own.std_error > 0 ? own.value * late_ / probability / own.std_error : 0)),
                        square(sums.sizes) / sums.values.squares};
    };
    RuinDerivatives found{tally.paths, {}, derivative(sources_.size()), derivative(sources_.size() + 1)};
    for (std::size_t line = 0; line < sources_.size(); ++line)
      found.frequencies.push_back(sources_[line] ? derivative(line) : Derivative());
    return found;
  }

 private:
  void add_all(const Block& block, std::span<const double> values, std::size_t index) const {
    for (const double value : values) add_record(block.sums, SlopeSums::of(value), sources_.size() + index);
  }

  void add_surplus_and_frequencies(const Block& block, CourseBlock& part) const {
    std::vector<double> slopes(part.courses().range.count);
    kernels::find_records(
        block.simd, part.courses(), {stencil_.levels, law_.leaning().safe_surplus, true},
        [&](const kernels::Record& record) {
          const double weight = part.weigh(record, log_scale_);
          double sum = 0;
          for (std::size_t level = record.first_level; level < record.end_level; ++level)
            sum += stencil_.weights[level];
          if (record.end_level - record.first_level < 3) slopes[record.path] += weight * sum;
          if (record.first_level > stencil_.centre || record.end_level <= stencil_.centre) return;
          add_record(block.sums, SlopeSums::of(weight), sources_.size() + 2);
          for (std::size_t line = 0; line < sources_.size(); ++line) {
            if (const std::optional<LineSource>& source = sources_[line]) {
              const double expected =
                  source->share * part.intensity(source->stream, record.path) * record.time;
              add_record(block.sums,
                         SlopeSums::of(weight * (record.counts[line] - expected) / source->mean_count), line);
            }
          }
        });
    // The weights of a course that is ruined from all three levels cancel but for rounding.
    for (double& slope : slopes)
      slope = std::abs(slope) < 1e-12 * std::abs(stencil_.weights[0]) && !law_.is_weighted() ? 0 : slope;
    add_all(block, slopes, 1);
  }

  void add_premium(const Block& block, CourseBlock& part) const {
    std::vector<double> slopes(part.courses().range.count);
    for (const double step : {premium_step_, -premium_step_}) {
      kernels::Courses courses = part.courses();
      courses.net_premium += step;
      kernels::find_records(
          block.simd, courses,
          {std::span(stencil_.levels).subspan(stencil_.centre, 1), law_.leaning().safe_surplus},
          [&](const kernels::Record& record) {
            slopes[record.path] += part.weigh(record, log_scale_) / (2 * step);
          });
    }
    add_all(block, slopes, 0);
  }

  const CourseLaw& law_;
  std::vector<std::optional<LineSource>> sources_;
  Stencil stencil_;
  double premium_step_;
  double horizon_;
  double log_scale_;
  double late_;
};

double growth_to(const RuinDerivatives& found, double relative_error) {
  const auto growth = [&](const Derivative& derivative) {
    return derivative.telling > 0
               ? Estimate::normal(std::abs(derivative.value.value), derivative.value.std_error)
                     .growth_to(relative_error)
               : 0;
  };
  double most = found.premium_rate.telling > 0
                    ? std::max(growth(found.premium_rate), growth(found.initial_surplus))
                    : infinity;
  for (const Derivative& derivative : found.frequencies) most = std::max(most, growth(derivative));
  return most;
}

}  // namespace

RuinDerivatives ruin_derivatives(Scheduler& scheduler, const CourseLaw& law, const RuinCell& cell,
                                 double log_scale, const Effort& pilot, const Effort& effort) {
  const Steps steps = choose_steps(scheduler, law, cell, log_scale, pilot, effort);
  const Differences differences(law, cell, log_scale, steps);
  Batch batch = law.batch(effort, cell.horizon, differences.sums(),
                          [&](const Block& block) { differences.simulate(block); });
  batch.work_per_path *= 3;
  if (effort.relative_error > 0)
    batch.target = [&](const Tally& tally) {
      return growth_to(differences.derivatives(tally), effort.relative_error);
    };
  RuinDerivatives found = differences.derivatives(scheduler.run(batch));
  found.premium_step = steps.premium;
  found.surplus_step = steps.surplus;
  return found;
}

}  // namespace cramer
