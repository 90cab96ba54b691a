#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cramer/frame.hpp"

namespace cramer {

/// The cells of a table below its header: of a delimited text file, a workbook's sheet, or a frame in memory.
/// Blank rows are left out, and from text also repeats of the header and closing notes.
class DataCells {
 public:
  enum class Origin : std::uint8_t { text, sheet };

  /// `text` is decoded already, and the `wanted` column names find its header. Messages name the file `name`.
  DataCells(std::string text, std::string name, const std::vector<std::string>& wanted,
            Origin origin = Origin::text);

  /// The frame must outlive it.
  DataCells(const Frame& frame, std::string name);

  /// What was left out or assumed.
  [[nodiscard]] const std::vector<std::string>& remarks() const { return remarks_; }

  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::size_t rows() const { return rows_.size(); }

  /// 0 for a file of one column.
  [[nodiscard]] char delimiter() const { return delimiter_; }

  /// Ignores letter case and stray spaces. Throws if several columns match.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view column) const;

  /// Trimmed, and without its quotes.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const;

  /// The first `most` different texts of a column, in order of appearance.
  [[nodiscard]] std::vector<std::string> distinct(std::size_t column, std::size_t most) const;

  /// True for a frame's column of numbers, which need not be read from its cells. A missing one is NaN.
  [[nodiscard]] bool holds_numbers(std::size_t column) const {
    return frame_ != nullptr && (*frame_)[column].values.index() == 0;
  }
  [[nodiscard]] double number(std::size_t row, std::size_t column) const {
    return std::get<0>((*frame_)[column].values)[rows_[row].line];
  }

  /// Refuses a sheet's errors and formulas without a value, in a column that is about to be read.
  void refuse_errors(std::size_t column, bool allow_missing = false) const;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint32_t line(std::size_t row) const { return rows_[row].line; }
  [[nodiscard]] std::uint32_t header_line() const { return header_line_; }
  /// "file:line" of a row, and of the header. The rows of a frame count from 0.
  [[nodiscard]] std::string place(std::size_t row) const;
  [[nodiscard]] std::string header_place() const;
  /// The place, then `"abc" in column 2 (loss)`.
  [[nodiscard]] std::string describe(std::size_t row, std::size_t column) const;

  /// The cause goes on from the cell's name, as in "is not a number."
  [[noreturn]] void fail(std::size_t row, std::size_t column, std::string_view cause,
                         std::string_view remedy) const;

  /// The rows ascend.
  void leave_out(const std::vector<std::size_t>& rows);

 private:
  struct RowPlace {
    std::uint32_t first_cell;
    std::uint32_t cells;
    std::uint32_t line;
  };

  /// A quoted cell that holds a line end.
  struct LongCell {
    std::size_t column;
    std::string text;
    bool trailed;
  };

  void refuse_stray_quote(const LongCell& cell, const std::vector<std::string>& wanted) const;
  [[nodiscard]] bool repeats_header(std::size_t row) const;
  [[nodiscard]] bool is_note(std::size_t row, bool set_apart, const std::vector<std::string>& wanted) const;
  void leave_out_notes(const std::vector<std::string>& wanted);

  [[nodiscard]] std::string_view frame_cell(std::size_t row, std::size_t column) const;

  std::string name_;
  Origin origin_ = Origin::text;
  const Frame* frame_ = nullptr;

  /// The numbers of a frame that were asked for as text, by column and stretch of rows.
  mutable std::map<std::pair<std::size_t, std::size_t>, std::vector<std::string>> spelt_;
  std::string text_;  ///< All cells end to end.
  std::vector<std::uint32_t> ends_;
  std::vector<RowPlace> rows_;
  std::vector<std::string> remarks_;
  std::vector<std::string> header_;
  std::uint32_t header_line_ = 1;
  char delimiter_ = 0;
};

/// Collects a file's faults, so that one refusal lists the first several.
class BadCells {
 public:
  explicit BadCells(const DataCells& cells) : cells_(cells) {}

  /// The cause goes on from the cell's name, as in "is not a number."
  void add(std::size_t row, std::size_t column, std::string_view cause);
  void add_row(std::size_t row, std::string_view cause);
  [[nodiscard]] bool empty() const { return count_ == 0; }

  /// Throws an `InputError` if there are any.
  void refuse(std::string_view remedy) const;

 private:
  static constexpr std::size_t listed = 6;

  const DataCells& cells_;
  std::string list_;
  std::size_t count_ = 0;
};

}  // namespace cramer
