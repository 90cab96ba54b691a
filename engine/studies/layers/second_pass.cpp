#include "studies/layers/second_pass.hpp"

#include <algorithm>

#include "simulate/views/account_tally.hpp"
#include "simulate/views/relief_tally.hpp"

namespace cramer {
namespace {

/// Its sums are those of the total result, then of each account, then of each relief.
class Pass {
 public:
  Pass(const Pricing& pricing, const Sampled& sampled, bool has_net) : pricing_(pricing), sampled_(sampled) {
    const Programme& programme = pricing.programme;
    ReliefTally::Ceded all{0, 0, infinity};
    for (std::size_t view = 0; view < programme.layers.size(); ++view) {
      const ViewSample& sample = sampled.samples[view];
      const ViewLimits& limits = sampled.views[view].limits;
      if (std::optional<Bookkeeper> books = pricing.books(view))
        accounts_.push_back(
            {view, {programme.layers[view], std::move(*books), view, sampled.views[view], sample}});
      const ReliefTally::Ceded ceded{limits.annual, sample.rare_loss(limits), limits.moment_limit};
      all = {all.limit + ceded.limit, all.rare + ceded.rare, std::min(all.moment_limit, ceded.moment_limit)};
      if (sample.remainder) add_reliefs(view, *sample.remainder, ceded);
    }
    if (pricing.cedant && has_net) add_reliefs(programme.net(), sampled.samples[programme.net()].annual, all);
    moment_limit_ = all.moment_limit;
    for (const auto& [view, account] : accounts_)
      idle_less_usual_ += account.idle().result - account.usual().result;
  }

  [[nodiscard]] std::size_t sums() const { return relief_at(reliefs_.size()); }
  [[nodiscard]] double work_per_year() const {
    return static_cast<double>(pricing_.discounts.size()) *
               (sampled_.model.work_per_year() + static_cast<double>(20 * accounts_.size())) +
           static_cast<double>(reliefs_.size());
  }

  void add(const Block& block) const {
    const YearModel& model = sampled_.model;
    const YearBlock drawn = model.draw(block.simd, block.range);
    const std::vector<kernels::YearLosses> dates = model.losses_by_date(block.simd, drawn);
    const kernels::YearLosses& losses = dates.back();

    std::vector<double> results(losses.years().size());
    for (std::size_t k = 0; k < accounts_.size(); ++k)
      accounts_[k].tally.add(dates, block.range.count, block.sums.subspan(account_at(k)), results);
    SkewedSums total;
    for (const double result : results) accumulate(total, SkewedSums::of(result + idle_less_usual_));
    accumulate(total, SkewedSums::of(idle_less_usual_),
               static_cast<double>(block.range.count - results.size()));
    add_record(block.sums, total);

    for (std::size_t k = 0; k < reliefs_.size(); ++k) {
      const auto& [view, tally] = reliefs_[k];
      const std::span<const double> gross = losses.annual(pricing_.programme.gross());
      const std::span<const double> own = losses.annual(view);
      const std::span<double> sums = block.sums.subspan(relief_at(k));
      const bool is_layer = pricing_.programme.is_layer(view);
      for (std::size_t i = 0; i < results.size(); ++i) {
        const double other = remainder_of(gross[i], own[i]);
        tally.add(gross[i], is_layer ? other : own[i], is_layer ? own[i] : other, sums);
      }
    }
  }

  [[nodiscard]] SecondPass estimates(std::span<const double> sums) const {
    SecondPass found;
    found.accounts.resize(pricing_.programme.layers.size());
    for (std::size_t k = 0; k < accounts_.size(); ++k)
      found.accounts[accounts_[k].view] = accounts_[k].tally.estimates(sums.subspan(account_at(k)));
    for (std::size_t k = 0; k < reliefs_.size(); ++k) {
      const auto& [view, tally] = reliefs_[k];
      if (k % pricing_.levels.size() == 0)
        found.cedant.push_back({view, net_cost(view, found, sums), {}, {}});
      found.cedant.back().value_at_risk_relief.push_back(tally.value_at_risk(sums.subspan(relief_at(k))));
      found.cedant.back().tail_value_at_risk_relief.push_back(
          tally.tail_value_at_risk(sums.subspan(relief_at(k))));
    }
    return found;
  }

 private:
  template <class Tally>
  struct OfView {
    std::size_t view;
    Tally tally;
  };

  [[nodiscard]] static std::size_t account_at(std::size_t k) {
    return sums_in<SkewedSums> + k * AccountTally::sums();
  }
  [[nodiscard]] std::size_t relief_at(std::size_t k) const {
    return account_at(accounts_.size()) + k * ReliefTally::sums();
  }

  void add_reliefs(std::size_t view, const SampleTail& kept, ReliefTally::Ceded ceded) {
    for (const double level : pricing_.levels)
      reliefs_.push_back({view, {level, sampled_.samples[pricing_.programme.gross()], kept, ceded}});
  }

  /// What the reinsurers gain, the cedant pays.
  [[nodiscard]] std::optional<Estimate> net_cost(std::size_t view, const SecondPass& found,
                                                 std::span<const double> sums) const {
    if (pricing_.programme.is_layer(view) || found.accounts.size() == 1) {
      const auto& account = found.accounts[found.accounts.size() == 1 ? 0 : view];
      return account ? std::optional(account->means.result) : std::nullopt;
    }
    if (accounts_.size() < found.accounts.size()) return std::nullopt;
    double usual = 0;
    double rare = 0;
    DesignEffects effects;
    double apart = 0;
    for (const auto& [layer, account] : accounts_) {
      usual += account.usual().result;
      rare += account.rare().result;
      const DesignEffects& own = sampled_.samples[layer].moments.effects;
      effects = {std::max(effects.mean, own.mean), std::max(effects.spread, own.spread)};
      apart += found.accounts[layer].value_or(AccountFigures<Estimate>()).means.result.value;
    }
    if (moment_limit_ <= 2) return Estimate{.value = apart};
    const double years = sampled_.samples.front().moments.years;
    Estimate cost = read_record<SkewedSums>(sums).mean(years, usual, std::max(effects.mean, effects.spread));
    for (const double result : {rare, usual + idle_less_usual_}) {
      const double step = sampled_.views.front().varies ? (result - cost.value) * effects.spread / years : 0;
      allow_for_rare_values(cost, step);
    }
    return cost;
  }

  const Pricing& pricing_;
  const Sampled& sampled_;
  std::vector<OfView<AccountTally>> accounts_;
  std::vector<OfView<ReliefTally>> reliefs_;  ///< By view and level.
  double moment_limit_ = infinity;            ///< Of all ceded losses together.
  double idle_less_usual_ = 0;                ///< Of the total result.
};

}  // namespace

std::optional<SecondPass> run_second_pass(const Pricing& pricing, const Sampled& sampled, bool has_net,
                                          Scheduler& scheduler) {
  const Pass pass(pricing, sampled, has_net);
  const double years = sampled.samples.front().moments.years;
  const std::optional<Tally> tally = sampled.model.run_again(
      scheduler, {"accounts", pricing.simulation.effort.key, years, pass.work_per_year(), pass.sums()},
      [&](const Block& block) { pass.add(block); });
  if (!tally) return std::nullopt;
  return pass.estimates(tally->sums);
}

}  // namespace cramer
