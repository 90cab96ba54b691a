#include "inference/severity/tail_index.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {

TailIndex::TailIndex(std::span<const double> sorted)
    : log_largest_(std::log(sorted.back())), sums_(1, Sums{}) {
  for (auto loss = sorted.rbegin(); loss != sorted.rend() && *loss > 0; ++loss)
    logs_.push_back(std::log(*loss) - log_largest_);
  complete_ = size();
  sums_.reserve(size() + 1);
  for (std::size_t j = 1; j <= size(); ++j) {
    const double x = -std::log(static_cast<double>(j));
    const double y = logs_[j - 1];
    const Sums last = sums_.back();
    sums_.push_back({last.y + y, last.yy + y * y, last.x + x, last.xx + x * x, last.xy + x * y, last.hills});
    if (j < size()) sums_.back().hills += sums_.back().y / static_cast<double>(j) - logs_[j];
  }
}

TailIndex::TailIndex(std::span<const double> sorted, const LossSample& sample) : TailIndex(sorted) {
  if (sample.is_complete()) return;
  auto censored = sample.censored.rbegin();
  auto threshold = sample.thresholds.rbegin();
  double late = 0;
  double late_logs = 0;
  hills_.resize(size());
  exact_.resize(size());
  for (std::size_t k = 1; k < size(); ++k) {
    // Of tied amounts, the censored ones are the greater.
    const bool capped = censored != sample.censored.rend() && *censored >= sorted[sorted.size() - k];
    if (capped) ++censored;
    exact_[k] = exact_[k - 1] + (capped ? 0 : 1);
    for (; threshold != sample.thresholds.rend() && *threshold > sorted[sorted.size() - k - 1]; ++threshold) {
      late += 1;
      late_logs += std::log(*threshold) - log_largest_;
    }
    if (capped || late > 0) complete_ = std::min(complete_, k - 1);
    const double exposure = sums_[k].y - late_logs - (static_cast<double>(k) - late) * logs_[k];
    hills_[k] = exact_[k] > 0 ? exposure / exact_[k] : not_a_number;
    sums_[k].hills = sums_[k - 1].hills + (exact_[k] > 0 ? hills_[k] : 0);
  }
  if (complete_ == size()) --complete_;
}

Parameter TailIndex::hill(std::size_t k) const {
  if (k < 1 || k >= size()) return {};
  const double value = hills_.empty() ? sums_[k].y / static_cast<double>(k) - logs_[k] : hills_[k];
  return {"", value, value / std::sqrt(exact_among(k))};
}

// The variance is that of the estimator as defined; the paper prints (2/u)(1 - ln u/u).
Parameter TailIndex::smoothed_hill(std::size_t k, std::size_t width) const {
  if (k < 1 || width * k >= size() || exact_among(k) == 0) return {};
  const auto u = static_cast<double>(width);
  const double value = (sums_[width * k].hills - sums_[k].hills) / ((u - 1) * static_cast<double>(k));
  return {"", value, value * std::sqrt(2 / (u - 1) * (1 - std::log(u) / (u - 1)) / exact_among(k))};
}

Parameter TailIndex::qq(std::size_t k) const {
  if (k < 2 || k > complete_) return {};
  const Sums& s = sums_[k];
  const auto n = static_cast<double>(k);
  const double value = (s.xy - s.x * s.y / n) / (s.xx - s.x * s.x / n);
  return {"", value, value * std::sqrt(2 / n)};
}

double TailIndex::qq_largest(std::size_t k) const {
  if (k < 2 || k > size()) return not_a_number;
  return std::exp(log_largest_ + (sums_[k].y - qq(k).value * sums_[k].x) / static_cast<double>(k));
}

Parameter TailIndex::moment(std::size_t k) const {
  if (k < 2 || k >= size() || k > complete_) return {};
  const auto n = static_cast<double>(k);
  const double first = hill(k).value;
  const double spread = sums_[k].yy / n - square(sums_[k].y / n);
  const double shape = first + 0.5 - square(first) / (2 * spread);
  const double variance = shape >= 0 ? 1 + square(shape)
                                     : square(1 - shape) * (1 - 2 * shape) * (1 - shape + 6 * square(shape)) /
                                           ((1 - 3 * shape) * (1 - 4 * shape));
  return spread > 0 ? Parameter{"", shape, std::sqrt(variance / n)} : Parameter{};
}

}  // namespace cramer
