#include "simulate/histogram.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "kernels/streams.hpp"

namespace cramer {
namespace {

std::uint64_t key_of(double value) { return std::bit_cast<std::uint64_t>(value) >> 38; }

}  // namespace

// Fibonacci hashing spreads a run of consecutive keys almost without collisions.
std::size_t Histogram::home(double value) const {
  return (key_of(value) * kernels::golden_gamma) >> (std::countl_zero(slots_.size()) + 1);
}

void Histogram::make_room(std::size_t more) {
  if (3 * (used_ + more) <= 2 * slots_.size()) return;
  const std::vector<Bucket> old =
      std::exchange(slots_, std::vector<Bucket>(std::bit_ceil(3 * (used_ + more) / 2 + 2)));
  used_ = 0;
  for (const Bucket& bucket : old) {
    if (bucket.count > 0) insert(bucket);
  }
}

inline void Histogram::insert(const Bucket& bucket) {
  for (std::size_t at = home(bucket.least);; at = (at + 1) & (slots_.size() - 1)) {
    Bucket& slot = slots_[at];
    if (slot.count == 0) {
      slot = bucket;
      ++used_;
      return;
    }
    if (key_of(slot.least) == key_of(bucket.least)) {
      slot = {std::min(slot.least, bucket.least), std::max(slot.greatest, bucket.greatest),
              slot.count + bucket.count};
      return;
    }
  }
}

void Histogram::add(std::span<const double> values) {
  make_room(values.size());
  for (const double value : values) __builtin_prefetch(&slots_[home(value)]);
  for (const double value : values) insert({value, value, 1});
}

// Room for all comes first: buckets in the order of another table's slots would pile up in a smaller one.
void Histogram::add_buckets(std::span<const Bucket> buckets) {
  make_room(buckets.size());
  for (const Bucket& bucket : buckets) insert(bucket);
}

void Histogram::absorb(Histogram other) {
  if (other.slots_.size() > slots_.size()) std::swap(*this, other);
  add_buckets(other.unordered_buckets());
}

std::vector<Histogram::Bucket> Histogram::unordered_buckets() const {
  std::vector<Bucket> found;
  found.reserve(used_);
  std::ranges::copy_if(slots_, std::back_inserter(found),
                       [](const Bucket& bucket) { return bucket.count > 0; });
  return found;
}

std::vector<Histogram::Bucket> Histogram::buckets() const {
  std::vector<Bucket> sorted = unordered_buckets();
  std::ranges::sort(sorted, {}, &Bucket::least);
  return sorted;
}

}  // namespace cramer
