#pragma once

#include <string>
#include <string_view>

namespace cramer {

struct DecodedText {
  std::string text;
  std::size_t guessed_lines = 0;  ///< Those whose reading rests on taking the file for Windows-1252.
};

/// A file's bytes as UTF-8 with \n line ends. Reads UTF-8, UTF-16 and UTF-32, and takes other bytes for
/// Windows-1252. Workbooks and other binary files are refused, with `name` as the place.
DecodedText decode_text(std::string bytes, std::string_view name);

}  // namespace cramer
