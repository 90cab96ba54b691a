#pragma once

#include <span>

#include "input/tables/data_cells.hpp"

namespace cramer {

/// A column whose rows can be added up, with NaN for a cell that holds no number.
struct Amounts {
  std::size_t column;
  std::span<const double> values;
  /// Its values are of any size, like losses and unlike counts, so that chance seldom makes one the sum of
  /// the others.
  bool telling;
};

struct Totals {
  std::vector<std::size_t> rows;        ///< Totals and subtotals, ascending.
  std::optional<std::size_t> doubtful;  ///< A row that is the sum of the others, but may be so by chance.
};

/// Finds rows that are sums of others, whatever their label or place. `keys` are the other columns in use.
/// Throws an `InputError` for a row that says it is a summary and is no sum; `escape` tells the user how to
/// keep it.
Totals find_totals(const DataCells& cells, const std::vector<Amounts>& amounts,
                   const std::vector<std::size_t>& keys, std::string_view escape);

/// True if the first or the last word is one like "total".
bool names_total(std::string_view cell);

}  // namespace cramer
