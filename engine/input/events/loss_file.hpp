#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "input/tables/data_file.hpp"

namespace cramer {

/// Stands for an event's id: the id itself if it is a whole number, and else a hash of it.
using EventKey = std::uint64_t;

/// The key of a row that is an event by itself. No id has it.
inline EventKey lone_event(std::uint64_t number) { return number | EventKey{1} << 62; }

/// The file of an event loss table or a year-event loss table. A role's key names its column; without the key
/// the column is looked for under the role's own name, and then under those of RMS, Oasis ORD, Verisk and
/// eltr. Rows that are no losses of the stochastic catalogue are left out, and alternative views of the same
/// losses are refused.
class LossFile {
 public:
  enum class Kind : std::uint8_t { events, years };

  LossFile(const Section& keys, Kind kind);

  [[nodiscard]] const DataFile& file() const { return file_; }
  [[nodiscard]] const DataCells& cells() const { return file_.cells(); }
  [[nodiscard]] const Section& keys() const { return file_.keys(); }

  /// The column of this name, with or without spaces and underscores: SampleType may be "Sample Type".
  [[nodiscard]] std::optional<std::size_t> named(std::string_view name) const;
  /// Empty if the role has none. Only `sd` may have several.
  [[nodiscard]] std::vector<std::size_t> columns(std::string_view role) const;
  [[nodiscard]] std::optional<std::size_t> find(std::string_view role) const;
  /// Refuses a file without it.
  [[nodiscard]] std::size_t need(std::string_view role) const;

  /// One for each row, or none without a column of events. Verisk's ids count within their model. With
  /// `by_period`, each occurrence in an Oasis period table is an event of its own.
  [[nodiscard]] std::vector<EventKey> events(bool by_period = false) const;
  [[nodiscard]] bool is_verisk() const { return named("YearID").has_value(); }

  /// True if `where` names it.
  [[nodiscard]] bool is_filtered(std::string_view column) const;
  /// Puts the file's name first.
  void remark(std::string_view text) const;

 private:
  void refuse_alternatives() const;
  void keep_stochastic_catalogue();
  void leave_out_statistics();
  void say_which_columns() const;

  Kind kind_;
  std::vector<std::string> header_names_;
  DataFile file_;
};

}  // namespace cramer
