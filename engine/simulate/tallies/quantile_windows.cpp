#include "simulate/tallies/quantile_windows.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "kernels/math/reductions.hpp"

namespace cramer {
namespace {

/// Wider than a bucket, so that none lies on both sides of an edge.
constexpr double margin = 0x1p-13;

}  // namespace

QuantileWindows::Stretch QuantileWindows::window_at(const SampleTail& pilot, double level) {
  const double centre = pilot.size() * level;
  const double effect = pilot.design_effect(level);
  const double reach = 5.5 * std::sqrt(effect * centre * (1 - level)) + 30 * effect;
  const double low = std::floor(centre - reach);
  const double high = std::ceil(centre + reach);
  return {low < 1 ? 0 : std::min(pilot.bucket_of(low).least, 1e300) * (1 - margin),
          high > pilot.size() ? infinity : pilot.bucket_of(high).greatest * (1 + margin)};
}

void QuantileWindows::narrow(const SampleTail& pilot, std::vector<double> levels, double open_from) {
  std::erase_if(levels, [&](double level) { return level > open_from; });
  levels.push_back(open_from);
  std::vector<Stretch> windows(levels.size());
  std::ranges::transform(levels, windows.begin(), [&](double level) { return window_at(pilot, level); });
  windows.back().high = infinity;
  std::ranges::sort(windows, {}, &Stretch::low);
  std::ranges::copy_if(pilot.atoms(), std::back_inserter(atoms_), [&](double atom) { return atom > 0; });
  std::erase_if(atoms_, [&](double atom) {
    return std::ranges::none_of(
        windows, [&](const auto& window) { return window.low <= atom && atom <= window.high; });
  });
  floor_ = windows.front().low;
  gaps_.clear();
  double covered = floor_;
  for (const auto& [low, high] : windows) {
    if (low > covered * (1 + margin) && gaps_.size() < most_gaps) gaps_.push_back({covered, low});
    covered = std::max(covered, high);
  }
}

void QuantileWindows::keep_whole(const SampleTail& pilot, double level) {
  std::ranges::copy_if(pilot.atoms(), std::back_inserter(atoms_), [&](double atom) { return atom > 0; });
  const double usual = pilot.order_statistic(pilot.size() - std::floor(pilot.count_above(0).most / 2));
  const double negligible = std::min(1e-6 * usual, window_at(pilot, level).low);
  gaps_.assign(negligible > 0 ? 1 : 0, {0, negligible});
}

Histogram QuantileWindows::blank_histogram(double size, const SampleTail* pilot, bool exact) const {
  constexpr double exact_values = 8192;
  if (size <= exact_values || (exact && pilot != nullptr)) return {atoms_, 0};
  if (pilot == nullptr) return {atoms_, infinity};
  // With fewer of the pilot's values beyond it, the limit could let in far more than was meant.
  const double beyond = pilot->size() * exact_values / size;
  return {atoms_, beyond < 10
                      ? infinity
                      : std::nextafter(pilot->bucket_of(pilot->size() - beyond + 1).greatest, infinity)};
}

QuantileWindows::Counts QuantileWindows::tally(const kernels::Simd& simd, std::span<double> values,
                                               Histogram& histogram) const {
  const kernels::Selection selection = kernels::select_between(simd, values, floor_, top_);
  Counts counts{static_cast<double>(selection.positive), static_cast<double>(selection.at_top)};
  std::size_t kept = selection.kept;
  for (std::size_t g = 0; g < gaps_.size(); ++g) {
    const std::size_t left = kernels::remove_between(simd, values, kept, gaps_[g].low, gaps_[g].high);
    counts.in_gaps.at(g) += static_cast<double>(kept - left);
    kept = left;
  }
  histogram.add(values.first(kept));
  return counts;
}

SampleTail QuantileWindows::sample(const Counts& counts, const Histogram& histogram, double size,
                                   double greatest) const {
  std::vector<Histogram::Bucket> buckets = histogram.buckets();
  const auto insert = [&](double low, double high, double count) {
    if (count == 0) return;
    buckets.insert(std::ranges::upper_bound(buckets, low, {}, &Histogram::Bucket::least),
                   {low, high, static_cast<std::uint64_t>(count)});
  };
  if (floor_ == 0) insert(0, 0, size - counts.positive);
  for (std::size_t g = 0; g < gaps_.size(); ++g) insert(gaps_[g].low, gaps_[g].high, counts.in_gaps.at(g));
  insert(top_, top_, counts.at_top);
  return {std::move(buckets), size, 0, greatest};
}

}  // namespace cramer
