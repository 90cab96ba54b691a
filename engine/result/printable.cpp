#include "result/printable.hpp"

#include <fmt/format.h>

#include <bit>

namespace cramer {
namespace {

struct Character {
  char32_t code;
  std::size_t length;
};

/// A byte that begins no valid character counts as a control.
Character first_of(std::string_view text) {
  constexpr Character invalid{0x7F, 1};
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) return invalid;
  char32_t code = lead & (0x7FU >> length);
  for (const char c : text.substr(1, length - 1)) {
    if (!is_continuation_byte(c)) return invalid;
    code = code << 6 | (static_cast<unsigned char>(c) & 0x3FU);
  }
  const bool overlong = code < (length == 2 ? 0x80U : 1U << (5 * length - 4));
  return overlong ? invalid : Character{code, length};
}

bool steers(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c < 0xA0) || c == 0x61C || c == 0x200E || c == 0x200F ||
         (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

std::string replaced(std::string_view text, std::string (*substitute)(char32_t)) {
  std::string safe;
  safe.reserve(text.size());
  while (!text.empty()) {
    const auto [code, length] = first_of(text);
    steers(code) ? safe.append(substitute(code)) : safe.append(text.substr(0, length));
    text.remove_prefix(length);
  }
  return safe;
}

}  // namespace

std::string printable(std::string_view text) {
  return replaced(text, [](char32_t) { return std::string(" "); });
}

std::string printable_lines(std::string_view text) {
  return replaced(text, [](char32_t code) { return std::string(code == '\n' ? "\n" : " "); });
}

std::string printable_json(std::string_view json) {
  return replaced(json, [](char32_t code) { return fmt::format("\\u{:04x}", static_cast<unsigned>(code)); });
}

}  // namespace cramer
