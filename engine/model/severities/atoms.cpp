#include "model/severities/atoms.hpp"

#include <algorithm>
#include <boost/sort/spreadsort/float_sort.hpp>
#include <cmath>
#include <utility>

namespace cramer {

void sort_values(std::vector<double>& values) {
  if (std::ranges::is_sorted(values)) return;
  // Boost subtracts the numbers' bits as signed integers, which overflows between numbers of both signs.
  const auto positive = std::ranges::partition(values, [](double x) { return std::signbit(x); }).begin();
  boost::sort::spreadsort::float_sort(values.begin(), positive);
  boost::sort::spreadsort::float_sort(positive, values.end());
}

Atoms::Atoms(std::vector<double> values) {
  sort_values(values);
  std::vector<double> sums;
  sums.reserve(values.size() + 1);
  long double sum = 0;
  sums.push_back(0);
  for (const double value : values) sums.push_back(static_cast<double>(sum += value));
  values_ = std::make_shared<const std::vector<double>>(std::move(values));
  sums_ = std::make_shared<const std::vector<double>>(std::move(sums));
}

Atoms Atoms::weighted(std::vector<WeightedValue> points) {
  std::ranges::sort(points, [](WeightedValue a, WeightedValue b) {
    return std::pair(a.value, a.weight) < std::pair(b.value, b.weight);
  });
  std::vector<double> values;
  Weights weights;
  long double total = 0;
  for (const auto [value, weight] : points) {
    if (values.empty() || values.back() != value) {
      values.push_back(value);
      weights.chances.push_back(0);
    }
    weights.chances.back() += weight;
    total += weight;
  }
  weights.tails.resize(values.size() + 1);
  weights.stop_losses.resize(values.size());
  long double tail = 0;
  long double stop_loss = 0;
  for (std::size_t i = values.size(); i-- > 0;) {
    if (i + 1 < values.size()) stop_loss += tail * (values[i + 1] - values[i]);
    tail += weights.chances[i] /= static_cast<double>(total);
    weights.tails[i] = static_cast<double>(tail);
    weights.stop_losses[i] = static_cast<double>(stop_loss);
  }
  weights.tails.front() = 1;
  Atoms atoms;
  atoms.values_ = std::make_shared<const std::vector<double>>(std::move(values));
  atoms.weights_ = std::make_shared<const Weights>(std::move(weights));
  return atoms;
}

double Atoms::weighted_stop_loss(double x) const {
  const std::size_t next = count_up_to(x);
  if (next == values().size()) return 0;
  return weights_->stop_losses[next] + weights_->tails[next] * (values()[next] - x);
}

std::size_t Atoms::count_up_to(double x) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(values(), x) - values().begin());
}

double Atoms::survival(double x) const {
  if (!equally_likely()) return weights_->tails[count_up_to(x)];
  return static_cast<double>(values().size() - count_up_to(x)) / size();
}

double Atoms::probability(double x) const {
  const std::size_t equal = std::ranges::equal_range(values(), x).size();
  return equally_likely() || equal == 0 ? static_cast<double>(equal) / size() : chance(count_up_to(x) - 1);
}

double Atoms::layer_mean(double low, double high) const {
  high = std::min(high, values().back());
  if (high <= low) return 0;
  const std::size_t first = count_up_to(low);
  const std::size_t last = count_up_to(high);
  if (!equally_likely()) {
    // The bounds take the rounding out of a thin layer below large values.
    return std::clamp(weighted_stop_loss(low) - weighted_stop_loss(high),
                      (high - low) * weights_->tails[last],
                      (high - low) * std::max(weights_->tails[first], weights_->tails[last]));
  }
  const double inside = (*sums_)[last] - (*sums_)[first] - low * static_cast<double>(last - first);
  return (std::max(inside, 0.0) + (high - low) * static_cast<double>(values().size() - last)) / size();
}

}  // namespace cramer
