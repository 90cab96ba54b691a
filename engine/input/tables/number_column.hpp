#pragma once

#include "input/scenario/section.hpp"
#include "input/tables/data_cells.hpp"

namespace cramer {

/// A column read as numbers, under the decimal mark that `data.decimal` gives or that suits most of its
/// cells.
class NumberColumn {
 public:
  NumberColumn(const DataCells& cells, std::size_t column, const Section& data);

  /// The best guess, with NaN for any cell that does not read. It refuses nothing.
  [[nodiscard]] const std::vector<double>& guess() const { return mark_ == '.' ? by_point_ : by_comma_; }

  struct Settled {
    std::vector<double> values;
    std::string remedy;  ///< For the first bad cell.
  };

  /// The numbers. Cells that do not read, or do not fit the range, go to `bad`; a doubt about the mark is
  /// refused at once. With `allow_empty`, a missing value or a dash is NaN.
  Settled settle(Range range, bool allow_empty, BadCells& bad) &&;

 private:
  [[nodiscard]] bool is_ambiguous(std::size_t row) const;
  [[nodiscard]] bool decides(std::size_t row) const;
  [[nodiscard]] char thousands_mark(std::size_t row) const;
  [[nodiscard]] bool is_plain() const;
  [[nodiscard]] std::string ask_for_mark() const;
  void resolve_ambiguity(Range range);
  void refuse_mistyped_groups(const std::vector<std::size_t>& ambiguous,
                              const std::vector<std::size_t>& deciding) const;
  void warn_of_currencies() const;

  const DataCells& cells_;
  std::size_t column_;
  Section data_;
  std::vector<double> by_point_;  ///< Either is empty if it is out of the question.
  std::vector<double> by_comma_;
  char mark_ = '.';
};

}  // namespace cramer
