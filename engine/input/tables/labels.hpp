#pragma once

#include "input/tables/data_file.hpp"

namespace cramer {

/// A column of names. If all are numbers they are in numerical order, and otherwise in order of first
/// appearance.
struct Labels {
  std::vector<std::string> names;
  std::vector<std::size_t> rows;  ///< Each row's position in `names`.
  std::vector<double> numbers{};  ///< Empty unless all names are numbers.

  /// With the names in this order of their present positions.
  [[nodiscard]] Labels reordered(const std::vector<std::size_t>& order) const;
};

/// An empty cell is refused, and a label that looks like a slip gets a warning.
Labels read_labels(const DataFile& file, std::size_t column);
inline Labels read_labels(const DataFile& file, std::string_view role) {
  return read_labels(file, file.column(role));
}

/// Refuses a row that has the same two labels as an earlier one.
void refuse_repeats(const DataFile& file, const Labels& first, const Labels& second,
                    std::string_view second_role);

}  // namespace cramer
