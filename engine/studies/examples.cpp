#include "studies/examples.hpp"

#include <algorithm>
#include <system_error>

namespace cramer {

std::vector<std::string_view> example_names() {
  constexpr std::string_view suffix = ".toml";
  std::vector<std::string_view> names;
  for (const EmbeddedFile& file : embedded_scenarios()) {
    if (file.path.ends_with(suffix)) names.push_back(file.path.substr(0, file.path.size() - suffix.size()));
  }
  return names;
}

std::string read_example_file(const std::filesystem::path& path, std::size_t /*max_bytes*/) {
  const std::span<const EmbeddedFile> files = embedded_scenarios();
  const auto found = std::ranges::find(files, path.generic_string(), &EmbeddedFile::path);
  if (found == files.end())
    throw std::system_error(std::make_error_code(std::errc::no_such_file_or_directory));
  return std::string(found->bytes);
}

}  // namespace cramer
