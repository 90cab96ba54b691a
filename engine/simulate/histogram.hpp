#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace cramer {

/// Counts values in buckets of relative width at most 2^-14, and keeps each bucket's least and greatest
/// value, so an atom with a bucket to itself is exact. Memory grows with the range of the values, not their
/// number.
class Histogram {
 public:
  struct Bucket {
    double least = 0;
    double greatest = 0;
    std::uint64_t count = 0;
  };

  /// No value may be NaN.
  void add(std::span<const double> values);
  void add_buckets(std::span<const Bucket> buckets);
  void absorb(Histogram other);

  /// Those in use, in ascending order.
  [[nodiscard]] std::vector<Bucket> buckets() const;
  [[nodiscard]] std::vector<Bucket> unordered_buckets() const;

 private:
  [[nodiscard]] std::size_t home(double value) const;
  void make_room(std::size_t more);
  void insert(const Bucket& bucket);

  std::vector<Bucket> slots_;  ///< A hash table; a count of 0 marks a free slot.
  std::size_t used_ = 0;
};

}  // namespace cramer
