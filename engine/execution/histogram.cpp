#include "execution/histogram.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "kernels/random/streams.hpp"

namespace cramer {
namespace {

// Of the 52 bits of a fraction, a bucket keeps 14, and an exact one 40.
constexpr int coarse_shift = 38;
constexpr int exact_shift = 12;

}  // namespace

// Exact buckets start on the edge of a coarse one, so that no two buckets overlap.
Histogram::Histogram(std::vector<double> atoms, double exact_from)
    : exact_from_(
          std::bit_cast<double>(std::bit_cast<std::uint64_t>(exact_from) >> coarse_shift << coarse_shift)) {
  std::ranges::sort(atoms);
  for (const double atom : atoms) {
    if (cuts_.empty() || atom * (1 - rounding) > cuts_.back())
      cuts_.insert(cuts_.end(), {atom * (1 - rounding), atom * (1 + rounding)});
  }
}

// An exact key is rounded, because round numbers, which atoms often are, would otherwise sit on an edge.
inline std::uint64_t Histogram::key_of(double value) const {
  const auto bits = std::bit_cast<std::uint64_t>(value);
  return value < exact_from_ ? bits >> coarse_shift : (bits + (1U << (exact_shift - 1))) >> exact_shift;
}

inline bool Histogram::belongs(double value, const Bucket& bucket) const {
  if (key_of(value) != key_of(bucket.least)) return false;
  if (cuts_.empty() || (bucket.least <= value && value <= bucket.greatest)) return true;
  return std::ranges::upper_bound(cuts_, value) == std::ranges::upper_bound(cuts_, bucket.least);
}

// Fibonacci hashing spreads a run of consecutive keys almost without collisions.
inline std::size_t Histogram::home(double value) const {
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
    if (belongs(bucket.least, slot)) {
      slot = {std::min(slot.least, bucket.least), std::max(slot.greatest, bucket.greatest),
              slot.count + bucket.count};
      return;
    }
  }
}

// A run has many histograms. One that takes a long batch at a time stays in the cache for all of it.
void Histogram::add(std::span<const double> values) {
  pending_.insert(pending_.end(), values.begin(), values.end());
  if (8 * pending_.size() >= slots_.size()) flush();
}

void Histogram::flush() {
  constexpr std::size_t ahead = 16;
  make_room(pending_.size());
  for (std::size_t i = 0; i < pending_.size(); ++i) {
    if (i + ahead < pending_.size()) __builtin_prefetch(&slots_[home(pending_[i + ahead])]);
    insert({pending_[i], pending_[i], 1});
  }
  pending_.clear();
}

// Room for all comes first: buckets in the order of another table's slots would pile up in a smaller one.
void Histogram::add_buckets(std::span<const Bucket> buckets) {
  make_room(buckets.size());
  for (const Bucket& bucket : buckets) insert(bucket);
}

void Histogram::absorb(Histogram other) {
  flush();
  other.flush();
  if (other.slots_.size() > slots_.size()) std::swap(*this, other);
  add_buckets(other.unordered_buckets());
}

std::vector<Histogram::Bucket> Histogram::unordered_buckets() const {
  if (!pending_.empty()) {
    Histogram whole = *this;
    whole.flush();
    return whole.unordered_buckets();
  }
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
