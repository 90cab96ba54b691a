#include "model/severities/atoms.hpp"

#include <algorithm>
#include <boost/sort/spreadsort/float_sort.hpp>
#include <utility>

namespace cramer {

void sort_values(std::vector<double>& values) {
  if (!std::ranges::is_sorted(values)) boost::sort::spreadsort::float_sort(values.begin(), values.end());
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

std::size_t Atoms::count_up_to(double x) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(values(), x) - values().begin());
}

double Atoms::survival(double x) const {
  return static_cast<double>(values().size() - count_up_to(x)) / size();
}

double Atoms::probability(double x) const {
  return static_cast<double>(std::ranges::equal_range(values(), x).size()) / size();
}

double Atoms::layer_mean(double low, double high) const {
  high = std::min(high, values().back());
  if (high <= low) return 0;
  const std::size_t first = count_up_to(low);
  const std::size_t last = count_up_to(high);
  const double inside = (*sums_)[last] - (*sums_)[first] - low * static_cast<double>(last - first);
  return (std::max(inside, 0.0) + (high - low) * static_cast<double>(values().size() - last)) / size();
}

}  // namespace cramer
