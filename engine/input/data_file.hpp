#pragma once

#include <vector>

#include "input/csv.hpp"
#include "input/section.hpp"

namespace cramer {

/// A column of names. If all are numbers they are in numerical order, and otherwise in order of first
/// appearance.
struct Labels {
  std::vector<std::string> names;
  std::vector<std::size_t> rows;  ///< Each row's position in `names`.
  std::vector<double> numbers{};  ///< Empty unless all names are numbers.
};

/// The file of a `data` table, whose columns play roles. A role's key names its column; without the key the
/// column is looked for under the role's own name.
class DataFile {
 public:
  /// `options` are further keys of `data` that name no column. `hints` are further names that mark the
  /// header.
  DataFile(const Section& data, const Keys& roles, const Keys& options = {}, const Keys& hints = {});

  [[nodiscard]] const Csv& csv() const { return csv_; }
  [[nodiscard]] const Section& keys() const { return data_; }
  [[nodiscard]] std::size_t rows() const { return csv_.rows(); }

  /// True if the scenario names a column for the role, or the file has one of its name.
  [[nodiscard]] bool has(std::string_view role) const;

  /// The role's one column, or all of them.
  [[nodiscard]] std::size_t column(std::string_view role) const;
  [[nodiscard]] std::vector<std::size_t> columns(std::string_view role) const;

  [[nodiscard]] std::vector<double> numbers(std::string_view role, Range range) const {
    return numbers(column(role), range);
  }

  /// As `numbers`, but the role's key may also give one number for all rows.
  [[nodiscard]] std::vector<double> numbers_or_constant(std::string_view role, Range range) const;

  /// With `allow_empty`, an empty cell is NaN.
  [[nodiscard]] std::vector<double> numbers(std::size_t column, Range range, bool allow_empty = false) const;

  /// An empty cell is refused.
  [[nodiscard]] Labels labels(std::string_view role) const { return labels(column(role)); }
  [[nodiscard]] Labels labels(std::size_t column) const;

 private:
  [[nodiscard]] std::vector<double> read_numbers(std::size_t column, bool allow_empty) const;

  Section data_;
  Csv csv_;
};

/// The `loss` column, strictly above `above` if that is given, in the file's order.
std::vector<double> read_losses(const Section& data);

}  // namespace cramer
