#include "studies/common/loss_fits.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// Draws samples like a given one from any law, by a table of its quantiles.
class SampleDrawer {
 public:
  SampleDrawer(const LossSample& like, const Depth& depth) : like_(like) {
    const double base = depth(like.floor);
    for (const RecordedLoss& row : like.rows)
      entries_.push_back(row.threshold > like.floor ? depth(row.threshold) - base : 0);
    const double deepest = 30 + (entries_.empty() ? 0 : std::ranges::max(entries_));
    stride_ = std::log(deepest / shallowest) / (knots - 1);
    for (int k = 0; k < knots; ++k)
      log_excesses_.push_back(std::log(std::max(
          loss_at_depth(depth, like.floor, shallowest * std::exp(k * stride_)) - like.floor, 1e-300)));
    // The law of the limits is the product-limit estimate with the parts of losses and limits exchanged.
    const LossSample exchanged{like.censored, like.floor, like.exact, like.thresholds};
    if (!like.rows.empty()) limit_reach_ = product_limit(exchanged);
  }

  [[nodiscard]] LossSample draw(Random& random) const {
    std::vector<double> depths(static_cast<std::size_t>(like_.size()));
    random.fill(kernels::ExponentialSampler{1}, depths);
    if (like_.rows.empty()) {
      // The gaps between ordered exponentials are exponential, so there is nothing to sort.
      double depth = 0;
      for (std::size_t i = 0; i < depths.size(); ++i)
        depths[i] = loss_at(depth += depths[i] / static_cast<double>(depths.size() - i));
      return {std::move(depths), like_.floor};
    }
    std::vector<RecordedLoss> rows = like_.rows;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double limit = std::isnan(rows[i].limit) ? draw_limit(rows[i].amount, random) : rows[i].limit;
      const double loss = std::max(loss_at(entries_[i] + depths[i]), rows[i].threshold);
      rows[i] = {std::min(loss, limit), rows[i].threshold, limit, loss >= limit};
    }
    LossSample sample = LossSample::of(std::move(rows));
    sample.rows.clear();
    return sample;
  }

 private:
  static constexpr int knots = 400;
  static constexpr double shallowest = 1e-7;

  [[nodiscard]] double loss_at(double depth) const {
    const double place = std::clamp(std::log(depth / shallowest) / stride_, 0.0, knots - 1.000001);
    const auto k = static_cast<std::size_t>(place);
    return like_.floor +
           std::exp(std::lerp(log_excesses_[k], log_excesses_[k + 1], place - static_cast<double>(k)));
  }

  /// Of a loss that stayed below a limit which the data do not give.
  [[nodiscard]] double draw_limit(double amount, Random& random) const {
    const auto first =
        limit_reach_.begin() + (std::ranges::lower_bound(like_.censored, amount) - like_.censored.begin());
    const double chance = *first * static_cast<double>(random.word() >> 11U) * 0x1p-53;
    const auto after =
        std::partition_point(first + 1, limit_reach_.end(), [&](double reach) { return reach > chance; });
    return after == limit_reach_.end()
               ? infinity
               : like_.censored[static_cast<std::size_t>(after - limit_reach_.begin()) - 1];
  }

  const LossSample& like_;
  std::vector<double> entries_;  ///< The depth of each row's threshold.
  double stride_ = 0;
  std::vector<double> log_excesses_;  ///< Over the floor, at depths in even ratios.
  std::vector<double> limit_reach_;
};

Distances distances_above(const LossSample& sample, const Depth& depth, double cut) {
  return cut < sample.floor ? distances(sample, depth) : distances(sample.above(cut), depth);
}

}  // namespace

std::vector<FitTests> test_fit(const LossSample& sample, const FittedLaw& law, std::span<const double> cuts,
                               const Effort& effort, Scheduler& scheduler) {
  std::vector<FitTests> tests;
  for (const double cut : cuts) tests.push_back({distances_above(sample, law.depth, cut)});
  if (effort.paths == 0) return tests;
  const SampleDrawer drawer(sample, law.depth);
  const auto replicate = [&](Random& random, std::span<double> sums, std::span<double>) {
    const LossSample drawn = drawer.draw(random);
    const Depth depth = law.refit(drawn);
    for (std::size_t i = 0; depth && i < cuts.size(); ++i) {
      const Distances own = distances_above(drawn, depth, cuts[i]);
      add_record(sums, SimulatedP::Sums::of(own.anderson_darling, tests[i].observed.anderson_darling), 2 * i);
      add_record(sums, SimulatedP::Sums::of(own.kolmogorov_smirnov, tests[i].observed.kolmogorov_smirnov),
                 2 * i + 1);
    }
  };
  const double work = 300 * (sample.size() + 300);
  scheduler.expect(static_cast<double>(effort.paths) * work, "simulating a goodness of fit");
  const Tally tally = run_replications(
      scheduler,
      {{effort.key, effort.paths}, work, 2 * cuts.size() * sums_in<SimulatedP::Sums>, 0, replicate});
  const auto paths = static_cast<double>(tally.paths);
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    if (std::isnan(tests[i].observed.anderson_darling)) continue;
    tests[i].anderson_darling = {read_record<SimulatedP::Sums>(tally.sums, 2 * i), paths};
    tests[i].kolmogorov_smirnov = {read_record<SimulatedP::Sums>(tally.sums, 2 * i + 1), paths};
  }
  return tests;
}

std::vector<std::size_t> thinned_ranks(std::size_t size, std::size_t most) {
  const double growth = size <= most ? 0 : std::log(static_cast<double>(size)) / static_cast<double>(most);
  std::vector<std::size_t> ranks;
  for (std::size_t rank = 1; rank < size;
       rank += 1 + static_cast<std::size_t>(growth * static_cast<double>(rank)))
    ranks.push_back(rank);
  ranks.push_back(size);
  return ranks;
}

double loss_at_depth(const Depth& law, double floor, double depth) {
  // A depth that is not a number lies beyond the end of the law.
  const auto height = [&](double loss) {
    const double own = law(loss);
    return std::isnan(own) ? -infinity : -own;
  };
  return invert_survival(height, -law(floor) - depth, floor, 1e250);
}

}  // namespace cramer
