#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace cramer {

/// Counts values in buckets of relative width at most 2^-14, and keeps each bucket's least and greatest
/// value. Memory grows with the range of the values, not their number, and the contents do not depend on the
/// order of adding.
class Histogram {
 public:
  struct Bucket {
    double least = 0;
    double greatest = 0;
    std::uint64_t count = 0;
  };

  /// Values this close, beside their size, are one value reached by different roundings.
  static constexpr double rounding = 1e-12;

  Histogram() = default;
  /// Each of the `atoms` gets a bucket to itself, and so does each value from `exact_from` up.
  Histogram(std::vector<double> atoms, double exact_from);

  /// No value may be NaN.
  void add(std::span<const double> values);
  void add_buckets(std::span<const Bucket> buckets);
  void absorb(Histogram other);

  /// Those in use, in ascending order.
  [[nodiscard]] std::vector<Bucket> buckets() const;
  [[nodiscard]] std::vector<Bucket> unordered_buckets() const;

 private:
  [[nodiscard]] std::uint64_t key_of(double value) const;
  [[nodiscard]] std::size_t home(double value) const;
  [[nodiscard]] bool belongs(double value, const Bucket& bucket) const;
  void flush();
  void make_room(std::size_t more);
  void insert(const Bucket& bucket);

  std::vector<Bucket> slots_;  ///< A hash table; a count of 0 marks a free slot.
  std::size_t used_ = 0;
  std::vector<double> pending_;  ///< Added, but not yet in the table.
  std::vector<double> cuts_;     ///< Just below and just above each atom, ascending.
  double exact_from_ = std::numeric_limits<double>::infinity();
};

}  // namespace cramer
