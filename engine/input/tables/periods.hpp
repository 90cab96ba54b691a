#pragma once

#include "input/tables/labels.hpp"

namespace cramer {

/// Labels in order of time.
struct Periods : Labels {
  /// Each one's place on the scale of time: its number or else, from 1, in steps of the shortest period. A
  /// period that no row has leaves a gap.
  std::vector<double> places;
};

/// Orders numbers, dates, and labels of one pattern such as FY2018, 2018/19, 2021Q3, Mar 2021 or 24m. Other
/// labels stay in order of first appearance. It says which it did.
Periods read_periods(const DataFile& file, std::size_t column);

/// The places of such labels of one pattern; empty if they have none in common.
std::vector<double> places_by_pattern(const std::vector<std::string>& labels);

/// A label's letters, without those that only say what its number counts: nothing for "24 months".
std::string telling_letters(std::string_view label);

}  // namespace cramer
