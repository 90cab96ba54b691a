#include "simulate/tallies/sample_tail.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace cramer {
namespace {

bool is_one_value(double least, double greatest) {
  return least == greatest || greatest - least <= 2 * Histogram::rounding * std::abs(greatest);
}

/// The shortest decimal that an atom's roundings allow: 0.3, where three claims of 0.1 add up to a hair more.
double atom_of(const Histogram::Bucket& bucket) {
  const double slack = 0x1p-51 * std::abs(bucket.greatest);
  for (int decimals = 0; bucket.count > 1 && decimals < 14; ++decimals) {
    std::array<char, 32> text{};
    const char* end =
        std::to_chars(text.data(), text.data() + text.size(), std::midpoint(bucket.least, bucket.greatest),
                      std::chars_format::scientific, decimals)
            .ptr;
    double rounded = not_a_number;
    std::from_chars(text.data(), end, rounded);
    if (bucket.least - slack <= rounded && rounded <= bucket.greatest + slack) return rounded;
  }
  return bucket.least;
}

}  // namespace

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
  if (is_one_value(bucket.least, bucket.greatest)) return atom_of(bucket);
  const double from_top = (last_ranks_[static_cast<std::size_t>(&bucket - buckets_.data())] - rank) /
                          static_cast<double>(bucket.count - 1);
  return std::lerp(bucket.greatest, bucket.least, std::min(from_top, 1.0));
}

// The nudge keeps 0.95 times 100 from rounding up to 96.
double SampleTail::rank_of(double level) const {
  return std::max(std::ceil(size_ * level * (1 - 0x1p-50)), 1.0);
}

SampleTail::CountRange SampleTail::count_above(double x) const {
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

std::vector<double> SampleTail::atoms() const {
  std::vector<double> values;
  for (const Histogram::Bucket& bucket : buckets_) {
    if (bucket.count > 1 && is_one_value(bucket.least, bucket.greatest)) values.push_back(bucket.least);
  }
  return values;
}

double SampleTail::design_effect(double level) const {
  double greatest = 1;
  for (const LevelEffect& own : design_effects)
    greatest = std::max(greatest, 1 - own.level <= 4.001 * (1 - level) ? own.effect : 1);
  return greatest;
}

Estimate SampleTail::value_at_risk(double level) const {
  const double effect = design_effect(level);
  const double reach = z_95 * std::sqrt(effect * size_ * level * (1 - level));
  const double rank = rank_of(level);
  const double low_rank = std::min(std::round(size_ * level + 0.5 - effect / 4 - reach), rank);
  const double high_rank =
      std::max(std::round(size_ * level + 0.5 + effect / 4 + reach), rank + (reach < 2 ? 1 : 0));
  const double low = low_rank < 1 ? least_ : std::min(bucket_of(low_rank).least, order_statistic(low_rank));
  const double high =
      high_rank > size_ ? greatest_ : std::max(bucket_of(high_rank).greatest, order_statistic(high_rank));
  if (!std::isfinite(high - low)) return {order_statistic(rank), not_a_number, low, high};
  return {order_statistic(rank), is_one_value(low, high) ? 0 : (high - low) / (2 * z_95), low, high};
}

Estimate SampleTail::tail_value_at_risk(double level) const {
  const Estimate quantile = value_at_risk(level);
  SkewedSums excesses;
  double binning = 0;
  for (auto bucket = buckets_.rbegin(); bucket != buckets_.rend() && bucket->greatest > quantile.value;
       ++bucket) {
    if (is_one_value(quantile.value, bucket->greatest)) break;
    const double share = bucket->least < quantile.value
                             ? (bucket->greatest - quantile.value) / (bucket->greatest - bucket->least)
                             : 1;
    const double from = std::max(bucket->least, quantile.value);
    const double excess = (from + bucket->greatest) / 2 - quantile.value;
    accumulate(excesses, SkewedSums::of(excess), share * static_cast<double>(bucket->count));
    // A bucket's two ends are known, and each other value is taken at the middle.
    binning += std::max(static_cast<double>(bucket->count) - (share < 1 ? 0 : 2), 0.0) *
               (bucket->greatest - from) / 2 / size_;
  }
  // With nothing beyond the quantile, all the doubt is in the quantile.
  if (excesses.values == 0) return quantile;
  const Estimate excess = excesses.mean(size_, 0, design_effect(level));
  const auto place = [&](double mean_excess) { return quantile.value + mean_excess / (1 - level); };
  return {std::min(place(excess.value), greatest_),
          std::hypot(excess.std_error, binning / z_95) / (1 - level),
          std::max(place(excess.ci_low - binning), quantile.ci_low),
          std::min(place(excess.ci_high + binning), greatest_)};
}

}  // namespace cramer
