#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cramer {

/// The cells of a delimited text file, below its header. Blank rows are skipped; no other row is.
class Csv {
 public:
  /// `text` is decoded already. The header is the row, among the first 100, that holds most of the `wanted`
  /// column names, and the delimiter is the one that splits it best. Messages name the file `name`.
  Csv(std::string text, std::string name, const std::vector<std::string>& wanted);

  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::size_t rows() const { return lines_.size(); }

  /// 0 for a file of one column.
  [[nodiscard]] char delimiter() const { return delimiter_; }

  /// Ignores letter case and stray spaces. Throws if several columns match.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view column) const;

  /// Trimmed, and without its quotes.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const;

  /// "file:line" of a row, and of the header.
  [[nodiscard]] std::string place(std::size_t row) const;
  [[nodiscard]] std::string header_place() const;

  /// The cause goes on from the cell's name, as in "is not a number."
  [[noreturn]] void fail(std::size_t row, std::size_t column, std::string_view cause,
                         std::string_view remedy) const;

 private:
  void refuse_totals() const;

  std::string name_;
  std::string cells_;  ///< All cells end to end.
  std::vector<std::uint32_t> ends_;
  std::vector<std::uint32_t> first_cells_;  ///< Of each row, and one past the last.
  std::vector<std::uint32_t> lines_;
  std::vector<std::string> header_;
  std::uint32_t header_line_ = 1;
  char delimiter_ = 0;
};

}  // namespace cramer
