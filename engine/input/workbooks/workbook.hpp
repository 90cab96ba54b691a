#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "input/workbooks/package.hpp"

namespace cramer {

/// True for the first bytes of any workbook, old or encrypted ones too.
bool is_workbook(std::string_view bytes);

/// What stands in a sheet's text for a formula that was saved without its value.
inline constexpr std::string_view not_calculated = "#NOT_CALCULATED";

/// An .xlsx file. A sheet becomes comma-separated text with a line for each of its rows, so that titles,
/// totals and notes are found as in any other export.
class Workbook {
 public:
  /// The bytes must outlive it.
  Workbook(std::string_view bytes, const std::string& name, std::size_t max_bytes);

  struct Sheet {
    std::string name;
    std::string part;
    bool hidden;
  };
  [[nodiscard]] const std::vector<Sheet>& sheets() const { return sheets_; }

  /// Dates are written like 2021-04-23, and numbers so that the decimal mark is in no doubt. It may stop once
  /// it has `enough_rows` that are not empty.
  [[nodiscard]] std::string text_of(const Sheet& sheet,
                                    std::size_t enough_rows = std::numeric_limits<std::size_t>::max()) const;

 private:
  class SheetText;

  void read_strings(const std::string& part);
  void read_styles(const std::string& part);

  Package package_;
  std::size_t max_bytes_;
  std::vector<Sheet> sheets_;
  std::string strings_;  ///< The shared ones, end to end.
  std::vector<std::size_t> string_ends_;
  std::vector<bool> date_styles_;
  bool from_1904_ = false;
  bool awaits_calculation_ = false;  ///< Its writer could not calculate, and gave each formula the value 0.
};

}  // namespace cramer
