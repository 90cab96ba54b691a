#include <algorithm>
#include <cmath>

#include "simulate/years/year_sample.hpp"

namespace cramer {
namespace {

/// A year counts fully above the quantile's bucket, and within it for the part that fills up the tail.
struct TailWeight {
  double least;
  double greatest;
  double within;

  TailWeight(const SampleTail& tail, double years, double level) {
    const Histogram::Bucket& bucket = tail.bucket_of(tail.rank_of(level));
    least = bucket.least;
    greatest = bucket.greatest;
    within = std::clamp(
        (years * (1 - level) - tail.count_above(greatest).least) / static_cast<double>(bucket.count), 0.0,
        1.0);
  }

  double operator()(double loss) const {
    if (loss > greatest) return 1;
    return loss >= least ? within : 0;
  }
};

/// For each line, with a = its weighted loss and b = that of the view: Σa, Σb, Σa², Σab and Σb².
constexpr std::size_t share_sums = 5;

}  // namespace

std::vector<Estimate> tail_shares(Scheduler& scheduler, const YearModel& model,
                                  const std::vector<ViewSample>& samples, const std::vector<double>& levels,
                                  StreamKey key) {
  const double years = samples.front().moments.years;
  std::vector<TailWeight> weights;
  for (const ViewSample& sample : samples) {
    for (const double level : levels) weights.emplace_back(sample.annual, years, level);
  }
  const auto simulate = [&](const Block& block) {
    const kernels::YearLosses losses = model.simulate(block.simd, block.range, true);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const std::size_t view = i / levels.size();
      for (std::size_t year = 0; year < losses.years().size(); ++year) {
        const double weight = weights[i](losses.annual(view)[year]);
        const double b = weight * losses.annual(view)[year];
        for (std::size_t line = 0; b > 0 && line < model.lines(); ++line) {
          const double a = weight * losses.of_line(view, line)[year];
          add_record(block.sums, RatioSums::of(a, b), i * model.lines() + line);
        }
      }
    }
  };
  const Tally tally = scheduler.run({key,
                                     static_cast<std::uint64_t>(years),
                                     model.work_per_year(),
                                     weights.size() * model.lines() * share_sums,
                                     simulate,
                                     {}});

  std::vector<Estimate> shares;
  for (std::size_t at = 0; at < tally.sums.size(); at += share_sums) {
    const auto totals = read_record<RatioSums>(std::span(tally.sums).subspan(at));
    Estimate& share = shares.emplace_back(totals.ratio());
    const std::size_t cell = at / share_sums / model.lines();
    const ViewSample& sample = samples[cell / levels.size()];
    // Where the tail is one atom at the view's limit, a rare year has the same small weight as the others.
    const double loss = std::max(sample.moments.mean().value + sample.rare.excess, weights[cell].greatest);
    const bool beyond = loss > weights[cell].greatest * (1 + Histogram::rounding);
    const double rare =
        sample.rare.squared + sample.idle.squared == 0 ? 0 : loss * (beyond ? 1 : weights[cell].within);
    const Estimate plain = share;
    for (const double own : {0.0, 1.0}) {
      Estimate side = plain;
      allow_for_rare_values(side, [&](double count) {
        return (totals.numerator.values + count * rare * own) / (totals.denominator.values + count * rare);
      });
      share = {plain.value, std::max(share.std_error, side.std_error), std::min(share.ci_low, side.ci_low),
               std::max(share.ci_high, side.ci_high)};
    }
    share.ci_low = std::max(share.ci_low, 0.0);
    share.ci_high = std::min(share.ci_high, 1.0);
  }
  return shares;
}

}  // namespace cramer
