#pragma once

#include <string>
#include <string_view>

// A user's text must not steer the terminal, or turn round the text beside it. That takes control characters,
// those of the second set (U+0080 to U+009F) included, the marks of writing direction, and bytes that are not
// UTF-8.
namespace cramer {

/// True for a byte of UTF-8 that is not the first of its character.
inline bool is_continuation_byte(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80; }

/// With a space for each character that could steer.
std::string printable(std::string_view text);

/// The same, but line ends stay.
std::string printable_lines(std::string_view text);

/// JSON with each such character as an escape, which changes no value.
std::string printable_json(std::string_view json);

}  // namespace cramer
