#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace cramer {

/// Gives the bytes of a file, up to a size, or throws `std::system_error`.
using FileReader = std::function<std::string(const std::filesystem::path&, std::size_t max_bytes)>;

std::string read_disk_file(const std::filesystem::path& path, std::size_t max_bytes);

std::string sha256(std::string_view bytes);

}  // namespace cramer
