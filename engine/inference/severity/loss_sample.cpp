#include "inference/severity/loss_sample.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cramer {
namespace {

/// The losses that could be the next exact one.
struct RiskSet {
  double at_risk;
  double waiting;   ///< Greater losses whose thresholds are still ahead.
  double censored;  ///< Those that have left since the last exact one.
};

/// Calls `visit` with the risk set of each of the first `count` exact losses. Tied losses leave
/// one after the other.
template <class Visit>
void for_each_risk_set(const LossSample& sample, std::size_t count, Visit visit) {
  auto censored = sample.censored.begin();
  auto threshold = sample.thresholds.begin();
  for (std::size_t i = 0; i < count; ++i) {
    const auto before = censored;
    while (censored != sample.censored.end() && *censored < sample.exact[i]) ++censored;
    while (threshold != sample.thresholds.end() && *threshold <= sample.exact[i]) ++threshold;
    const auto waiting = static_cast<double>(sample.thresholds.end() - threshold);
    const double at_risk = static_cast<double>(sample.exact.size() - i) +
                           static_cast<double>(sample.censored.end() - censored) - waiting;
    // A lone loss below the next threshold must not take all the probability from those that enter there.
    visit(RiskSet{waiting > 0 ? std::max(at_risk, 2.0) : at_risk, waiting,
                  static_cast<double>(censored - before)});
  }
}

std::vector<double> copy_above(std::span<const double> sorted, double amount) {
  const std::span<const double> part = losses_above(sorted, amount);
  return {part.begin(), part.end()};
}

}  // namespace

LossSample LossSample::of(std::vector<RecordedLoss> rows) {
  LossSample sample{{}, rows.empty() ? 0 : std::ranges::min(rows, {}, &RecordedLoss::threshold).threshold};
  for (const RecordedLoss& row : rows) {
    (row.censored ? sample.censored : sample.exact).push_back(row.amount);
    if (row.threshold > sample.floor) sample.thresholds.push_back(row.threshold);
  }
  sort_values(sample.exact);
  sort_values(sample.censored);
  sort_values(sample.thresholds);
  if (!sample.is_complete() ||
      std::ranges::any_of(rows, [](const RecordedLoss& row) { return row.limit < infinity; }))
    sample.rows = std::move(rows);
  return sample;
}

double LossSample::largest() const {
  return std::max(exact.empty() ? floor : exact.back(), censored.empty() ? floor : censored.back());
}

LossSample LossSample::above(double amount) const {
  LossSample part{copy_above(exact, amount), std::max(floor, amount), copy_above(censored, amount),
                  copy_above(thresholds, amount)};
  for (const RecordedLoss& row : rows) {
    if (row.amount > amount)
      part.rows.push_back({row.amount, std::max(row.threshold, amount), row.limit, row.censored});
  }
  return part;
}

std::span<const double> losses_above(std::span<const double> sorted, double threshold) {
  return {std::ranges::upper_bound(sorted, threshold), sorted.end()};
}

std::vector<double> product_limit(const LossSample& sample) {
  std::vector<double> reach{1};
  reach.reserve(sample.exact.size() + 1);
  for_each_risk_set(sample, sample.exact.size(),
                    [&](RiskSet set) { reach.push_back(reach.back() * (set.at_risk - 1) / set.at_risk); });
  return reach;
}

Atoms observed_law(const LossSample& sample) {
  if (sample.is_complete()) return Atoms(sample.exact);
  const std::vector<double> reach = product_limit(sample);
  std::vector<WeightedValue> points{{sample.largest(), reach.back()}};
  for (std::size_t i = 0; i < sample.exact.size(); ++i)
    points.push_back({sample.exact[i], reach[i] - reach[i + 1]});
  std::erase_if(points, [](const WeightedValue& point) { return point.weight <= 0; });
  return Atoms::weighted(std::move(points));
}

std::vector<WeightedValue> recorded_up_to(const LossSample& sample, double amount) {
  std::vector<WeightedValue> points;
  double unplaced = 0;
  for_each_risk_set(sample, sample.exact.size() - losses_above(sample.exact, amount).size(),
                    [&](RiskSet set) {
                      unplaced += set.censored;
                      points.push_back({sample.exact[points.size()], 1 + unplaced / set.at_risk});
                      unplaced -= unplaced / set.at_risk;
                    });
  return points;
}

TailShare share_above(const LossSample& sample, double amount) {
  const std::size_t above = losses_above(sample.exact, amount).size();
  if (sample.censored.empty()) return {static_cast<double>(above) / sample.size(), sample.size()};
  double share = 1;
  for (const WeightedValue& point : recorded_up_to(sample, amount)) share -= point.weight / sample.size();
  double greenwood = 0;
  for_each_risk_set(sample, sample.exact.size() - above, [&](RiskSet set) {
    greenwood += 1 / ((set.at_risk + set.waiting) * (set.at_risk + set.waiting - 1));
  });
  return {share, greenwood > 0 ? (1 - share) / (share * greenwood) : sample.size()};
}

Unrecorded::Unrecorded(const LossSample& sample) : floor_(sample.floor) {
  const std::vector<double>& thresholds = sample.thresholds;
  for (auto first = thresholds.begin(); first != thresholds.end();) {
    // The highest thresholds weigh most, and stay single. So does one that many rows share.
    const double last = first[(thresholds.end() - first) / 32];
    const auto end = last == *first ? std::ranges::upper_bound(thresholds, last)
                                    : std::ranges::lower_bound(thresholds, last);
    const auto count = static_cast<double>(end - first);
    entries_.push_back({std::reduce(first, end) / count, count / sample.size()});
    first = end;
  }
}

}  // namespace cramer
