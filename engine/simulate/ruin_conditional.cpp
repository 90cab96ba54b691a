#include "simulate/ruin_conditional.hpp"

#include <algorithm>

#include "model/survival_rule.hpp"
#include "simulate/path_law.hpp"

namespace cramer {
namespace {

using kernels::Extremes;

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

class Conditional {
 public:
  Conditional(const ClaimProcess& process, std::span<const RuinCell> cells)
      : cells_(cells),
        cover_(cells.front().cover),
        horizon_(cells.front().horizon),
        ladder_(std::isinf(horizon_)) {
    const double ratio = process.layer_rate(0, cover_.retention) / cover_.net_premium;
    for (const EventSource& source : process.sources) {
      const Severity& claim = source.claims.front();
      jumps_.emplace_back(claim, cover_.retention, ladder_);
      counts_.push_back(
          source.rate() *
          (ladder_ ? limited_mean(claim, cover_.retention) / cover_.net_premium / (1 - ratio) : horizon_));
    }
    // Under mixing the intensity itself supplies most of the variance, and extra claims would only add to it.
    const bool emphasise = !process.has_mixing();
    for (const RuinCell& cell : cells) {
      const double richest =
          cell.initial_surplus + (ladder_ ? 0 : std::max(cover_.net_premium, 0.0) * horizon_);
      const double baseline = emphasise ? expected_above(richest) : 0;
      baselines_.push_back(baseline < 0.1 ? baseline : 0);
      scales_.push_back(emphasise ? std::clamp(expected_above(cell.initial_surplus), 1e-70, 1.0) : 1);
    }
    const RealFunction emphasis = emphasise ? large_claim_emphasis() : RealFunction();
    law_ = ladder_ ? ladder_law(process, cover_, 2, emphasis)
                   : emphasised_law(process, cover_.retention, emphasis);
    if (ladder_) cover_ = {infinity, 0};
  }

  [[nodiscard]] std::size_t sums() const { return cells_.size() * RuinSums::size + 1; }

  void simulate(const Block& block) const {
    const Sample sample(*this, block);
    for (std::size_t c = 0; c < cells_.size(); ++c) {
      const std::span<double> sums = block.sums.subspan(c * RuinSums::size);
      for (std::size_t p = 0; p < block.range.count; ++p) {
        const double value =
            sample.paths.doomed(p) ? 1 : chances(sample, p, c, [](std::size_t, double, double) {});
        RuinSums::add(sums, sample.weights[p] * (value - baselines_[c]) / scales_[c], 0, 0);
      }
    }
  }

  /// Draws the claim that was integrated out, and follows the completed path to its ruin.
  void describe(const Block& block) const {
    const Sample sample(*this, block);
    const auto claims = kernels::trace_claims(block.simd, sample.paths.paths(), cover_.retention);
    const std::vector<double> picks = uniforms(block, Purpose::added_claim);
    for (std::size_t c = 0; c < cells_.size(); ++c) {
      for (std::size_t p = 0; p < block.range.count; ++p) {
        chances(sample, p, c, [&](std::size_t source, double above, double weight) {
          const Jump& jump = jumps_[source];
          const double amount = above < 0
                                    ? sample.extremes[p].largest_claim
                                    : invert_survival([&](double x) { return jump.survival(x); },
                                                      picks[p] * jump.survival(above), above, largest_amount);
          const kernels::Claim ruin =
              first_ruin(claims[p], {sample.split_times[p], amount}, cells_[c].initial_surplus);
          RuinSums::add(block.sums.subspan(c * RuinSums::size), sample.weights[p] * weight / scales_[c],
                        ruin.time, ruin.amount);
        });
      }
    }
  }

  [[nodiscard]] std::vector<RuinEstimate> estimates(const Tally& tally) const {
    std::vector<RuinEstimate> result;
    for (std::size_t c = 0; c < cells_.size(); ++c) {
      result.push_back(RuinSums::estimate(std::span(tally.sums).subspan(c * RuinSums::size),
                                          RuinMethod::conditional, tally.paths, scales_[c], baselines_[c]));
      result.back().claims_per_path = tally.sums.back() / static_cast<double>(tally.paths);
    }
    return result;
  }

 private:
  struct Sample {
    PathBlock paths;
    std::vector<double> split_times;
    std::vector<Extremes> extremes;
    std::vector<double> weights;

    Sample(const Conditional& model, const Block& block)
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
  /// for an honest standard error. So add 0.3 claims a path, spread evenly over the decades of the tail up to
  /// the surplus. The baselines keep the weights from costing precision: Σ weight (value - baseline) is
  /// small.
  [[nodiscard]] RealFunction large_claim_emphasis() const {
    const double surplus = std::ranges::max(cells_, {}, &RuinCell::initial_surplus).initial_surplus;
    const auto from = [this](double x) { return expected_above(x * (1 - 1e-12)); };
    const double rarest = std::clamp(from(std::min(surplus, cover_.retention)), 1e-100, 1.0);
    const double spread = 0.3 / (2 - std::log(rarest));
    return [from, rarest, spread](double x) { return std::log1p(spread / std::max(from(x), rarest)); };
  }

  /// The estimator for one path and cell. Each term goes to `visit(source, above, value)`, where `above` is
  /// the amount that the added claim exceeds, or -1 if it ties with the largest.
  template <class Visit>
  double chances(const Sample& sample, std::size_t path, std::size_t cell, Visit visit) const {
    const Extremes& extremes = sample.extremes[path];
    const double level = ruin_level(cells_[cell].initial_surplus);
    const double margin = extremes.peak_loss > level ? 0 : level - extremes.late_peak_loss;
    // A ladder path's two stages weight it by its length, whose mean takes the place of t.
    const double time = ladder_ ? 1 / (1 - sample.paths.intensity(path)) : horizon_;
    double sum = 0;
    const auto add = [&](std::size_t source, double above, double chance) {
      const double value = time * sample.paths.intensity(source, path) * chance;
      if (value > 0) visit(source, above, value);
      sum += value;
    };
    for (std::size_t s = 0; s < jumps_.size(); ++s) {
      const double above = std::max(extremes.largest_claim, margin);
      add(s, above, jumps_[s].survival(above));
      if (extremes.largest_claim > margin)
        add(s, -1, jumps_[s].atom(extremes.largest_claim) / (extremes.ties + 1));
    }
    return sum;
  }

  /// The time and deficit of a path that the added claim is known to ruin, unless it is ruined already.
  [[nodiscard]] kernels::Claim first_ruin(std::vector<kernels::Claim> claims, kernels::Claim added,
                                          double surplus) const {
    claims.insert(std::ranges::upper_bound(claims, added.time, {}, &kernels::Claim::time), added);
    claims.push_back({horizon_, 0});
    double total = 0;
    for (const auto& [time, amount] : claims) {
      if (total - cover_.net_premium * time > ruin_level(surplus))
        return {(total - surplus) / cover_.net_premium, 0};
      total += amount;
      if (const double loss = total - cover_.net_premium * time; loss > ruin_level(surplus))
        return {time, loss - surplus};
    }
    return {added.time, 0};  // only rounding gets here
  }

  std::span<const RuinCell> cells_;
  Cover cover_;
  double horizon_;
  bool ladder_;
  std::vector<Jump> jumps_;
  std::vector<double> counts_;  ///< Expected jumps a path, by source.
  std::vector<double> baselines_;
  std::vector<double> scales_;
  PathLaw law_;
};

}  // namespace

std::vector<RuinEstimate> conditional_ruin(Scheduler& scheduler, const ClaimProcess& process,
                                           std::span<const RuinCell> cells, const Effort& effort,
                                           double work_per_path, bool describe_ruin) {
  const Conditional model(process, cells);
  Batch batch{effort.key,
              effort.paths,
              work_per_path,
              model.sums(),
              [&](const Block& block) { model.simulate(block); },
              {}};
  if (effort.relative_error > 0) {
    batch.enough = [&](const Tally& tally) {
      return std::ranges::all_of(model.estimates(tally), [&](const RuinEstimate& cell) {
        return cell.within(effort.relative_error);
      });
    };
  }
  std::vector<RuinEstimate> estimates = model.estimates(scheduler.run(batch));

  // Whole paths are kept in memory for this, so very long ones go without.
  std::vector<RuinEstimate> described(cells.size());
  if (describe_ruin && std::isfinite(cells.front().horizon) && work_per_path < 2e5) {
    const std::uint64_t paths = std::min<std::uint64_t>(estimates.front().paths, 4096);
    described = model.estimates(scheduler.run({effort.key,
                                               paths,
                                               work_per_path,
                                               model.sums(),
                                               [&](const Block& block) { model.describe(block); },
                                               {}}));
  }
  for (std::size_t c = 0; c < cells.size(); ++c) {
    estimates[c].time = described[c].time;
    estimates[c].deficit = described[c].deficit;
  }
  return estimates;
}

}  // namespace cramer
