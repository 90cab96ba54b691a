#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <type_traits>

// The scheduler adds up plain numbers. An estimator keeps its sums in a struct of doubles, a record, and lays
// records end to end among those numbers.
namespace cramer {

template <class Record>
concept SumRecord = std::is_trivially_copyable_v<Record> && alignof(Record) == alignof(double);

/// How many numbers a record takes.
template <SumRecord Record>
inline constexpr std::size_t sums_in = sizeof(Record) / alignof(double);

/// Adds each field of `terms` to that of the record at `index`.
template <SumRecord Record>
void add_record(std::span<double> sums, const Record& terms, std::size_t index = 0) {
  const auto values = std::bit_cast<std::array<double, sums_in<Record>>>(terms);
  for (std::size_t i = 0; i < values.size(); ++i) sums[index * values.size() + i] += values[i];
}

template <SumRecord Record>
Record read_record(std::span<const double> sums, std::size_t index = 0) {
  std::array<double, sums_in<Record>> values{};
  std::ranges::copy(sums.subspan(index * values.size(), values.size()), values.begin());
  return std::bit_cast<Record>(values);
}

/// Adds `factor` times each field of `terms` to that of `total`.
template <SumRecord Record>
void accumulate(Record& total, const Record& terms, double factor = 1) {
  auto sums = std::bit_cast<std::array<double, sums_in<Record>>>(total);
  const auto values = std::bit_cast<std::array<double, sums_in<Record>>>(terms);
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += factor * values[i];
  total = std::bit_cast<Record>(sums);
}

}  // namespace cramer
