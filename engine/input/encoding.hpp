#pragma once

#include <string>
#include <string_view>

namespace cramer {

/// A file's bytes as UTF-8 with \n line ends. Reads UTF-8, UTF-16 and UTF-32, and takes other bytes for
/// Windows-1252. Workbooks and other binary files are refused, with `name` as the place.
std::string decode_text(std::string bytes, std::string_view name);

}  // namespace cramer
