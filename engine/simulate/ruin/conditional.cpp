#include "simulate/ruin/conditional.hpp"

#include <algorithm>

#include "model/severities/survival_rule.hpp"
#include "simulate/ruin/passages.hpp"

namespace cramer {
namespace {

using kernels::Extremes;

/// Large claims that the proposal adds to a path, on average: enough that any sample sees many paths with two
/// of them, and few enough that the weights stay within a factor exp(0.3) of 1 on the other paths.
constexpr double added_claims = 0.3;

/// The baseline is a first-order value, which is close to a path's only while ruin is this rare.
constexpr double greatest_baseline = 0.1;

/// The paths that are kept whole to find the time and deficit of ruin, and the most work that one may take:
/// their claims must fit in memory.
constexpr std::uint64_t described_paths = 4096;
constexpr double greatest_described_work = 4e5;

/// The law of what one source adds to a path: a retained claim, or its ladder height.
class Jump {
 public:
  Jump(const Severity& claim, double retention, bool ladder)
      : claim_(claim), retention_(retention), ladder_mean_(ladder ? limited_mean(claim, retention) : 0) {}

  [[nodiscard]] double survival(double x) const {
    if (ladder_mean_ > 0) return x >= largest_amount ? 0 : layer_mean(claim_, x, retention_) / ladder_mean_;
    return x >= retention_ ? 0 : cramer::survival(claim_, x);
  }

  /// P(X = x). Ladder heights have an atom only where their sampler ends.
  [[nodiscard]] double atom(double x) const {
    if (ladder_mean_ > 0) return x == largest_amount ? layer_mean(claim_, x, retention_) / ladder_mean_ : 0;
    return x == retention_ ? cramer::survival(claim_, x) + probability(claim_, x) : probability(claim_, x);
  }

 private:
  const Severity& claim_;
  double retention_;
  double ladder_mean_;
};

/// P(ruin, and some claim exceeds the threshold), by the formula in docs/methods.md, "Conditioning". A path
/// is drawn without that claim, and is worth the expected number of added claims that would be its largest
/// and leave it ruined. Each ruined path has just one largest claim, so the mean is unbiased.
class BigClaimPaths {
 public:
  BigClaimPaths(const ClaimProcess& process, const RuinCell& cell, double threshold)
      : surplus_(cell.initial_surplus),
        threshold_(threshold),
        cover_(cell.cover),
        horizon_(cell.horizon),
        ladder_(std::isinf(horizon_)) {
    const double ratio = process.layer_rate(0, cover_.retention) / cover_.net_premium;
    for (const EventSource& source : process.sources) {
      const Severity& claim = source.claims.front();
      jumps_.emplace_back(claim, cover_.retention, ladder_);
      counts_.push_back(source.rate() * (ladder_ ? limited_mean(claim, cover_.retention) /
                                                       cover_.net_premium / std::max(1 - ratio, 1e-9)
                                                 : horizon_));
    }
    scale = std::clamp(expected_above(threshold), 1e-300, 1.0);
    // Under mixing the intensity itself supplies most of the variance, and extra claims would only add to it.
    const bool add_claims = !process.has_mixing();
    const double ruin_by_one_claim =
        expected_above(surplus_ + (ladder_ ? 0 : std::max(cover_.net_premium, 0.0) * horizon_));
    if (add_claims && ruin_by_one_claim < greatest_baseline) baseline = ruin_by_one_claim;
    const RealFunction log_tilt = add_claims ? large_claim_tilt() : RealFunction();
    law_ = ladder_ ? ladder_law(process, cover_, 2, log_tilt)
                   : importance_law(process, cover_.retention, log_tilt);
    if (ladder_) cover_ = {infinity, 0};
  }

  /// Both add to the block's first `sums_in<RuinSums>` sums, and the claims drawn to its last.
  void simulate(const Block& block) const {
    const Sample sample(*this, block);
    for (std::size_t p = 0; p < block.range.count; ++p) {
      const double value = sample.paths.ruin_is_certain(p)
                               ? 0
                               : chances(sample, p, [](std::size_t, std::optional<double>, double) {});
      add_record(block.sums, RuinSums::of(sample.weights[p] * (value - baseline) / scale, 0, 0));
    }
  }

  /// Draws the claim that was integrated out, and follows the completed path to its ruin.
  void describe(const Block& block) const {
    const Sample sample(*this, block);
    const auto claims = kernels::trace_claims(block.simd, sample.paths.paths(), cover_.retention);
    const std::vector<double> picks = uniforms(block, Purpose::added_claim);
    for (std::size_t p = 0; p < block.range.count; ++p) {
      std::ignore = chances(sample, p, [&](std::size_t source, std::optional<double> above, double weight) {
        const Jump& jump = jumps_[source];
        const double amount = above
                                  ? invert_survival([&](double x) { return jump.survival(x); },
                                                    picks[p] * jump.survival(*above), *above, largest_amount)
                                  : sample.extremes[p].largest_claim;
        const kernels::Claim ruin = first_ruin(claims[p], {sample.split_times[p], amount});
        add_record(block.sums, RuinSums::of(sample.weights[p] * weight / scale, ruin.time, ruin.amount));
      });
    }
  }

  double baseline = 0;  ///< Taken from each path's value, and added to the mean: a control variate.
  double scale = 1;     ///< The most that a path is worth, roughly. Sums are kept in this unit.

 private:
  struct Sample {
    PathBlock paths;
    std::vector<double> split_times;
    std::vector<Extremes> extremes;
    std::vector<double> weights;

    Sample(const BigClaimPaths& model, const Block& block)
        : paths(block.simd, model.law_, block.range, model.horizon_),
          split_times(model.ladder_ ? std::vector<double>(block.range.count)
                                    : uniforms(block, Purpose::split_time)),
          extremes(block.range.count),
          weights(block.range.count) {
      for (std::size_t p = 0; p < split_times.size(); ++p) split_times[p] *= paths.horizon(p);
      block.sums.back() += static_cast<double>(
          kernels::find_extremes(block.simd, paths.paths(), model.cover_, split_times, extremes));
      for (std::size_t p = 0; p < weights.size(); ++p)
        weights[p] = extremes[p].log_weight + paths.log_weight(p, paths.horizon(p));
      kernels::apply(block.simd, kernels::Function::exp, weights);
    }
  };

  static std::vector<double> uniforms(const Block& block, Purpose purpose) {
    std::vector<double> values(block.range.count);
    kernels::draw_uniforms(block.simd, block.range.for_purpose(purpose), values);
    return values;
  }

  /// The expected number of jumps above x on a path.
  [[nodiscard]] double expected_above(double x) const {
    double sum = 0;
    for (std::size_t s = 0; s < jumps_.size(); ++s) sum += counts_[s] * jumps_[s].survival(x);
    return sum;
  }

  /// What remains of the variance comes from rare second claims, which a sample of any size sees too seldom
  /// for an honest standard error. So some are added, spread evenly over the decades of the tail up to
  /// the surplus. The baseline keeps the weights from costing precision: Σ weight (value - baseline) is
  /// small.
  [[nodiscard]] RealFunction large_claim_tilt() const {
    // Claims from x on, which takes in an atom at x, even at 0.
    const auto from = [this](double x) { return expected_above(x * (1 - 1e-12) - 1 / largest_amount); };
    const double rarest = std::clamp(from(std::min(surplus_, cover_.retention)), 1e-100, 1.0);
    const double spread = added_claims / (2 - std::log(rarest));
    return [from, rarest, spread](double x) { return std::log1p(spread / std::max(from(x), rarest)); };
  }

  /// The estimator for one path. Each term goes to `visit(source, above, value)`, where `above` is
  /// the amount that the added claim exceeds, or empty if it ties with the largest.
  template <class Visit>
  [[nodiscard]] double chances(const Sample& sample, std::size_t path, Visit visit) const {
    const Extremes& extremes = sample.extremes[path];
    const double level = ruin_level(surplus_);
    const double margin =
        std::max(extremes.peak_loss > level ? 0 : level - extremes.late_peak_loss, threshold_);
    // A ladder path's two stages weight it by its length, whose mean takes the place of t.
    const double time = ladder_ ? 1 / (1 - sample.paths.intensity(path)) : horizon_;
    double sum = 0;
    const auto add = [&](std::size_t source, std::optional<double> above, double chance) {
      const double value = time * sample.paths.intensity(source, path) * chance;
      if (value > 0) visit(source, above, value);
      sum += value;
    };
    for (std::size_t s = 0; s < jumps_.size(); ++s) {
      const double above = std::max(extremes.largest_claim, margin);
      add(s, above, jumps_[s].survival(above));
      if (extremes.largest_claim > margin)
        add(s, std::nullopt, jumps_[s].atom(extremes.largest_claim) / (extremes.ties + 1));
    }
    return sum;
  }

  /// The time and deficit of a path that the added claim is known to ruin, unless it is ruined already.
  [[nodiscard]] kernels::Claim first_ruin(std::vector<kernels::Claim> claims, kernels::Claim added) const {
    claims.insert(std::ranges::upper_bound(claims, added.time, {}, &kernels::Claim::time), added);
    claims.push_back({horizon_, 0});
    double total = 0;
    for (const auto& [time, amount] : claims) {
      if (total - cover_.net_premium * time > ruin_level(surplus_))
        return {(total - surplus_) / cover_.net_premium, 0};
      total += amount;
      if (const double loss = total - cover_.net_premium * time; loss > ruin_level(surplus_))
        return {time, loss - surplus_};
    }
    return {added.time, 0};  // only rounding gets here
  }

  double surplus_;
  double threshold_;
  Cover cover_;
  double horizon_;
  bool ladder_;
  std::vector<Jump> jumps_;
  std::vector<double> counts_;  ///< Expected jumps a path, by source.
  PathLaw law_;
};

struct Parts {
  RuinEstimate with_big_claim;
  RuinEstimate without;
};

/// The mean of a quantity over two kinds of ruin, given its mean over each.
Estimate pooled(const Estimate& first, const Estimate& first_chance, const Estimate& second,
                const Estimate& second_chance) {
  if (std::isnan(first.value) || std::isnan(second.value)) return std::isnan(first.value) ? second : first;
  const double total = first_chance.value + second_chance.value;
  const double value = (first.value * first_chance.value + second.value * second_chance.value) / total;
  const auto error_from = [&](const Estimate& part, const Estimate& chance) {
    return std::hypot(chance.value * (std::isnan(part.std_error) ? part.value : part.std_error),
                      (part.value - value) * chance.std_error) /
           total;
  };
  return Estimate::normal(value,
                          std::hypot(error_from(first, first_chance), error_from(second, second_chance)));
}

}  // namespace

RuinEstimate conditional_ruin(Scheduler& scheduler, const ClaimProcess& process, const RuinCell& cell,
                              const ClaimSplit& split, const Effort& effort, double work_per_path,
                              bool describe_ruin) {
  const bool ladder = std::isinf(cell.horizon);
  const BigClaimPaths big(process, cell, split.threshold);
  const double small_scale = split.small ? std::exp(split.small->log_scale) : 0;
  std::optional<TiltedPaths> small;
  if (split.small && small_scale > least_probability)
    small.emplace(process, cell, *split.small, ladder, split.threshold);

  const auto parts = [&](const Tally& tally) {
    return Parts{read_record<RuinSums>(tally.sums)
                     .estimate(RuinMethod::conditional, tally.paths, big.scale, big.baseline),
                 read_record<RuinSums>(std::span(tally.sums).subspan(sums_in<RuinSums>))
                     .estimate(RuinMethod::tilted, tally.paths, small_scale)};
  };
  // A part with few weights may be missing one as large as its scale.
  const auto whole = [&](const Tally& tally) {
    const auto paths = static_cast<double>(tally.paths);
    const auto [with, without] = parts(tally);
    const auto error_from = [&](const RuinEstimate& part, double scale) {
      return part.few_weights || part.effective_ruins == 0 ? scale / paths : 0;
    };
    const double seen = std::hypot(with.probability.std_error, without.probability.std_error);
    const double unseen = std::hypot(error_from(with, big.scale), error_from(without, small_scale));
    RuinEstimate estimate =
        weighted_estimate(RuinMethod::conditional, tally.paths,
                          with.probability.value + without.probability.value, std::hypot(seen, unseen));
    estimate.claims_per_path = tally.sums.back() / paths;
    return estimate;
  };
  Batch batch{effort.key, effort.paths, work_per_path, 2 * sums_in<RuinSums> + 1, {}, {}};
  batch.simulate = [&](const Block& block) {
    big.simulate(block);
    if (small)
      small->simulate({block.simd,
                       block.range.for_purpose(Purpose::small_claims),
                       block.sums.subspan(sums_in<RuinSums>),
                       {}});
  };
  if (effort.relative_error > 0)
    batch.target = [&](const Tally& tally) { return whole(tally).growth_to(effort.relative_error); };
  const Tally tally = scheduler.run(batch);
  RuinEstimate estimate = whole(tally);

  if (describe_ruin && !ladder && work_per_path < greatest_described_work) {
    const auto [with, without] = parts(tally);
    const RuinEstimate described = parts(scheduler.run({effort.key,
                                                        std::min(tally.paths, described_paths),
                                                        work_per_path,
                                                        batch.sums,
                                                        [&](const Block& block) { big.describe(block); },
                                                        {}}))
                                       .with_big_claim;
    estimate.time = pooled(described.time, with.probability, without.time, without.probability);
    estimate.deficit = pooled(described.deficit, with.probability, without.deficit, without.probability);
  }
  return estimate;
}

}  // namespace cramer
