#include "simulate/sample_tail.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {

SampleTail::SampleTail(std::vector<Histogram::Bucket> buckets, double size, double least, double greatest)
    : buckets_(std::move(buckets)),
      last_ranks_(buckets_.size()),
      size_(size),
      least_(least),
      greatest_(greatest) {
  for (std::size_t i = buckets_.size(); i-- > 0;) {
    last_ranks_[i] = size;
    size -= static_cast<double>(buckets_[i].count);
  }
}

const Histogram::Bucket& SampleTail::bucket_of(double rank) const {
  return buckets_.at(
      static_cast<std::size_t>(std::ranges::lower_bound(last_ranks_, rank) - last_ranks_.begin()));
}

double SampleTail::order_statistic(double rank) const {
  if (rank < 1) return least_;
  if (rank > size_) return greatest_;
  const Histogram::Bucket& bucket = bucket_of(rank);
  if (bucket.least == bucket.greatest) return bucket.least;
  const double from_top = (last_ranks_[static_cast<std::size_t>(&bucket - buckets_.data())] - rank) /
                          static_cast<double>(bucket.count - 1);
  return std::lerp(bucket.greatest, bucket.least, std::min(from_top, 1.0));
}

// The nudge keeps 0.95 times 100 from rounding up to 96.
double SampleTail::rank_of(double level) const {
  return std::max(std::ceil(size_ * level * (1 - 0x1p-50)), 1.0);
}

std::array<double, 2> SampleTail::count_above(double x) const {
  const auto from = [&](auto bucket) {
    return bucket == buckets_.begin()
               ? size_
               : size_ - last_ranks_[static_cast<std::size_t>(bucket - buckets_.begin()) - 1];
  };
  const double known =
      buckets_.empty() ? 0 : size_ - last_ranks_.front() + static_cast<double>(buckets_.front().count);
  return {std::min(from(std::ranges::upper_bound(buckets_, x, {}, &Histogram::Bucket::least)), known),
          from(std::ranges::upper_bound(buckets_, x, {}, &Histogram::Bucket::greatest))};
}

Estimate SampleTail::value_at_risk(double level) const {
  const double reach = z_95 * std::sqrt(size_ * level * (1 - level));
  const double rank = rank_of(level);
  const double low = order_statistic(std::min(std::round(size_ * level + 0.25 - reach), rank));
  const double high =
      order_statistic(std::max(std::round(size_ * level + 0.75 + reach), rank + (reach < 2 ? 1 : 0)));
  return {order_statistic(rank), std::isfinite(high - low) ? (high - low) / (2 * z_95) : not_a_number, low,
          high};
}

Estimate SampleTail::tail_value_at_risk(double level) const {
  const Estimate quantile = value_at_risk(level);
  std::array<double, 3> sums{};
  for (auto bucket = buckets_.rbegin(); bucket != buckets_.rend() && bucket->greatest > quantile.value;
       ++bucket) {
    const double share = bucket->least < quantile.value
                             ? (bucket->greatest - quantile.value) / (bucket->greatest - bucket->least)
                             : 1;
    const double excess = (std::max(bucket->least, quantile.value) + bucket->greatest) / 2 - quantile.value;
    double term = share * static_cast<double>(bucket->count);
    for (double& sum : sums) sum += term *= excess;
  }
  // With nothing beyond the quantile, all the doubt is in the quantile.
  if (sums[0] == 0) return quantile;
  const Estimate excess = skewed_mean(0, sums, size_);
  const auto place = [&](double mean_excess) { return quantile.value + mean_excess / (1 - level); };
  return {std::min(place(excess.value), greatest_), excess.std_error / (1 - level),
          std::max(place(excess.ci_low), quantile.ci_low), std::min(place(excess.ci_high), greatest_)};
}

}  // namespace cramer
