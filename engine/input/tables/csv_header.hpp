#pragma once

#include <vector>

#include "input/tables/csv_splitter.hpp"

namespace cramer {

struct CsvHeader {
  std::vector<std::string> names;  ///< Empty if the text has no header.
  std::uint32_t line = 1;
  std::size_t rows_above = 0;  ///< Those that are not blank.
  bool two_rows = false;
  CsvSplitter rest;  ///< Stands at the row below.
};

/// The header is the row, among the first 100, that holds most of the `wanted` column names, and the
/// delimiter is the one that splits it best. A row below it that names further columns is part of it.
CsvHeader find_header(std::string_view text, const std::vector<std::string>& wanted);

/// How many of the wanted columns these names have.
std::size_t matches_of(const std::vector<std::string>& names, const std::vector<std::string>& wanted);

/// True if all but the first are three or more whole numbers that rise in equal steps, like 12, 24, 36.
bool counts_periods(const std::vector<std::string>& names);

}  // namespace cramer
