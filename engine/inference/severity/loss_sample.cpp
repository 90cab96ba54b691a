#include "inference/severity/loss_sample.hpp"

#include <algorithm>
#include <utility>

namespace cramer {
namespace {

/// Calls `visit` with the number of losses at risk at each of the first `count` exact ones. Tied losses leave
/// one after the other.
template <class Visit>
void for_each_risk_set(const LossSample& sample, std::size_t count, Visit visit) {
  auto censored = sample.censored.begin();
  auto threshold = sample.thresholds.begin();
  for (std::size_t i = 0; i < count; ++i) {
    while (censored != sample.censored.end() && *censored < sample.exact[i]) ++censored;
    while (threshold != sample.thresholds.end() && *threshold <= sample.exact[i]) ++threshold;
    const auto waiting = static_cast<double>(sample.thresholds.end() - threshold);
    const double at_risk = static_cast<double>(sample.exact.size() - i) +
                           static_cast<double>(sample.censored.end() - censored) - waiting;
    // A lone loss below the next threshold must not take all the probability from those that enter there.
    visit(waiting > 0 ? std::max(at_risk, 2.0) : at_risk);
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
                    [&](double at_risk) { reach.push_back(reach.back() * (at_risk - 1) / at_risk); });
  return reach;
}

TailShare share_above(const LossSample& sample, double amount) {
  const std::size_t above = losses_above(sample.exact, amount).size();
  if (sample.is_complete()) return {static_cast<double>(above) / sample.size(), sample.size()};
  double share = 1;
  double greenwood = 0;
  for_each_risk_set(sample, sample.exact.size() - above, [&](double at_risk) {
    share *= (at_risk - 1) / at_risk;
    greenwood += 1 / (at_risk * (at_risk - 1));
  });
  return {share, greenwood > 0 ? (1 - share) / (share * greenwood) : sample.size()};
}

Atoms observed_law(const LossSample& sample, double up_to) {
  const auto end = std::ranges::upper_bound(sample.exact, up_to);
  if (sample.is_complete()) return Atoms({sample.exact.begin(), end});
  const std::vector<double> reach = product_limit(sample);
  std::vector<WeightedValue> points;
  for (std::size_t i = 0; i < static_cast<std::size_t>(end - sample.exact.begin()); ++i)
    points.push_back({sample.exact[i], reach[i] - reach[i + 1]});
  if (sample.largest() <= up_to) points.push_back({sample.largest(), reach.back()});
  std::erase_if(points, [](const WeightedValue& point) { return point.weight <= 0; });
  return Atoms::weighted(std::move(points));
}

}  // namespace cramer
