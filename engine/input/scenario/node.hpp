#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace cramer {

/// A value of a scenario, with the place where it was written.
struct Node {
  enum class Kind : std::uint8_t { table, list, number, text, flag, date };

  Kind kind = Kind::table;
  std::string key;    ///< Within its table.
  std::string place;  ///< "file:line", or the flag that set it.
  double number = 0;  ///< Also 0 or 1 for a flag.
  std::string text;   ///< Also the exact digits of an integer.
  std::vector<Node> children;

  [[nodiscard]] const Node* find(std::string_view name) const;
};

inline constexpr std::size_t max_scenario_bytes = std::size_t{1} << 20;
inline constexpr int max_nesting = 32;

/// Parses TOML. Messages name the file `name`.
Node parse_scenario(std::string_view text, std::string_view name);

/// One TOML value. Anything else is taken as text, since shells eat quotes.
Node parse_value(std::string_view text, const std::string& place);

/// Splits at the commas that are outside brackets and quotes.
std::vector<std::string> split_values(std::string_view text);

/// A value as TOML text on one line.
std::string inline_text(const Node& node);

/// Applies "a.b=value". A list of tables is entered by a position from 1 or a name, unless it has one
/// element.
void apply_override(Node& root, std::string_view assignment, std::string_view flag = "--set");

}  // namespace cramer
