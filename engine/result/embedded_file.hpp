#pragma once

#include <span>
#include <string_view>

namespace cramer {

/// A file that the build compiled into the program.
struct EmbeddedFile {
  std::string_view path;
  std::string_view bytes;
};

}  // namespace cramer
