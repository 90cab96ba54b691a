#include "output/replacement.hpp"

#include <fmt/format.h>

#include <fstream>

#include "cramer/input_error.hpp"

namespace cramer {

namespace fs = std::filesystem;

OutputKind starting_with(std::string name, std::string opening) {
  return {std::move(name), [opening = std::move(opening)](const fs::path& path) {
            return opening_of(path, opening.size()) == opening;
          }};
}

std::string opening_of(const fs::path& path, std::size_t bytes) {
  std::string opening(bytes, '\0');
  std::ifstream stream(path, std::ios::binary);
  opening.resize(
      static_cast<std::size_t>(stream.read(opening.data(), static_cast<std::streamsize>(bytes)).gcount()));
  return opening;
}

void require_replaceable(const fs::path& path, const OutputKind& kind, std::span<const fs::path> inputs) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return;
  for (const fs::path& input : inputs) {
    if (fs::equivalent(path, input, ignored))
      throw InputError(path.string(), "this output would replace one of the inputs.",
                       "Write it somewhere else.");
  }
  if (fs::file_size(path, ignored) == 0 || kind.recognises(path)) return;
  const bool readable = std::ifstream(path).is_open();
  throw InputError(path.string(),
                   fmt::format("an output would replace this file, which {} {}.",
                               readable ? "is not" : "cannot be read to see if it is", kind.name),
                   "Write the output somewhere else, or move or delete the file first.");
}

}  // namespace cramer
