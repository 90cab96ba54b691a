#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "result/embedded_file.hpp"

// The files of scenarios/, compiled into the program.
namespace cramer {

/// Defined by the build.
std::span<const EmbeddedFile> embedded_scenarios();

/// The built-in scenarios, without ".toml".
std::vector<std::string_view> example_names();

/// A `FileReader` for the built-in scenarios and their data.
std::string read_example_file(const std::filesystem::path& path, std::size_t max_bytes);

}  // namespace cramer
