#pragma once

#include <map>

#include "input/scenario/section.hpp"
#include "input/tables/data_cells.hpp"
#include "input/tables/number_column.hpp"

namespace cramer {

/// The file of a `data` table, whose columns play roles. A role's key names its column; without the key the
/// column is looked for under the role's own name. Rows of totals are left out, and those that `where` does
/// not keep.
class DataFile {
 public:
  /// `options` are further keys of `data` that name no column. `hints` are further names that mark the
  /// header. Without roles, the search for totals is left to the caller.
  DataFile(const Section& data, const Keys& roles, const Keys& options = {}, const Keys& hints = {});
  DataFile(const DataFile&) = delete;
  DataFile& operator=(const DataFile&) = delete;

  [[nodiscard]] const DataCells& cells() const { return cells_; }
  [[nodiscard]] const Section& keys() const { return data_; }
  [[nodiscard]] std::size_t rows() const { return cells_.rows(); }

  /// True if the scenario names a column for the role, or the file has one of its name and the key is not
  /// `false`.
  [[nodiscard]] bool has(std::string_view role) const;

  /// As `has`, for a role that the study can do without. It says so if it takes a column by its name alone.
  [[nodiscard]] bool takes(std::string_view role) const;

  /// Warns of a column that was taken by its name alone and does not look the part. The cause starts with
  /// "but".
  void doubt(std::string_view role, std::string_view cause) const;

  /// The role's one column, or all of them.
  [[nodiscard]] std::size_t column(std::string_view role) const;
  [[nodiscard]] std::vector<std::size_t> columns(std::string_view role) const;

  [[nodiscard]] std::vector<double> numbers(std::string_view role, Range range) const {
    return numbers(column(role), range);
  }
  /// As `numbers`, but the role's key may also give one number for all rows.
  [[nodiscard]] std::vector<double> numbers_or_constant(std::string_view role, Range range) const;
  /// With `allow_empty`, a missing value or a dash is NaN.
  [[nodiscard]] std::vector<double> numbers(std::size_t column, Range range, bool allow_empty = false) const;
  /// Several columns, with one refusal for the bad cells of all.
  [[nodiscard]] std::vector<std::vector<double>> numbers(const std::vector<std::size_t>& columns, Range range,
                                                         bool allow_empty) const;

  /// The rows ascend.
  void leave_out(const std::vector<std::size_t>& rows);
  /// A column that a row of totals adds up. If it is `telling`, such a row needs no label.
  struct Summed {
    std::size_t column;
    bool telling;
  };
  /// `keys` are the other columns in use.
  void leave_out_totals(const std::vector<Summed>& summed, const std::vector<std::size_t>& keys);

 private:
  void leave_out_totals(const Keys& roles);

  Section data_;
  DataCells cells_;
  mutable std::map<std::size_t, NumberColumn> read_;  ///< In the search for totals, and not asked for since.
};

}  // namespace cramer
