#include "input/scenario.hpp"

#include <fmt/format.h>
#include <openssl/sha.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "cramer/input_error.hpp"
#include "input/text.hpp"

namespace cramer {
namespace {

constexpr std::size_t max_data_bytes = std::size_t{1} << 30;

[[noreturn]] void scenario_too_large(std::string_view name) {
  throw InputError(name, fmt::format("a scenario may have at most {} bytes.", max_scenario_bytes),
                   "Check that this is the scenario, and keep observations in a CSV file.");
}

}  // namespace

std::string read_disk_file(const std::filesystem::path& path, std::size_t max_bytes) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) throw std::system_error(errno, std::generic_category());
  std::error_code unknown_size;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown_size);
  if (!unknown_size && size > max_bytes) throw std::system_error(EFBIG, std::generic_category());
  std::string bytes;
  if (!unknown_size) bytes.reserve(size);
  std::array<char, 1 << 16> buffer{};
  for (std::size_t count = buffer.size(); count == buffer.size();) {
    count = std::fread(buffer.data(), 1, buffer.size(), file.get());
    if (std::ferror(file.get()) != 0) throw std::system_error(errno, std::generic_category());
    bytes.append(buffer.data(), count);
    if (bytes.size() > max_bytes) throw std::system_error(EFBIG, std::generic_category());
  }
  return bytes;
}

std::string sha256(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

Scenario::Scenario(std::string bytes, std::filesystem::path path, const std::vector<std::string>& overrides,
                   FileReader reader)
    : path_(std::move(path)), reader_(std::move(reader)) {
  if (bytes.size() > max_scenario_bytes) scenario_too_large(path_.string());
  record_.scenario = decode_text(std::move(bytes), path_.string());
  root_ = parse_scenario(record_.scenario, path_.string());
  for (const std::string& assignment : overrides) {
    apply_override(root_, record_.overrides.emplace_back(decode_text(assignment, "--set")));
  }
}

Scenario Scenario::load(const std::filesystem::path& path, const std::vector<std::string>& overrides,
                        const FileReader& reader) {
  try {
    return {reader(path, max_scenario_bytes), path, overrides, reader};
  } catch (const std::system_error& error) {
    if (error.code() == std::errc::file_too_large) scenario_too_large(path.string());
    throw InputError(path.string(), fmt::format("cannot read this scenario: {}.", error.code().message()),
                     "Give the path of a TOML file; `cramer example` writes one to start from.");
  }
}

std::vector<std::filesystem::path> Scenario::files() const {
  std::vector<std::filesystem::path> paths{path_};
  for (const DataFileRecord& file : record_.data_files) paths.push_back(locate(file.name));
  return paths;
}

std::filesystem::path Scenario::locate(const std::string& data_file) const {
  std::string portable = data_file;
  std::ranges::replace(portable, '\\', '/');
  return path_.parent_path() / portable;
}

std::string Scenario::read_data(const std::string& data_file, std::string_view place) {
  const std::filesystem::path path = locate(data_file);
  std::string bytes;
  try {
    bytes = reader_(path, max_data_bytes);
  } catch (const std::system_error& error) {
    throw InputError(place,
                     fmt::format("cannot read the data file {}: {}.", path.string(), error.code().message()),
                     error.code() == std::errc::file_too_large
                         ? "Keep only the columns in use; the limit is 1 GiB."
                         : "Check the name; it is relative to the scenario's folder.");
  }
  if (std::ranges::find(record_.data_files, data_file, &DataFileRecord::name) == record_.data_files.end()) {
    record_.data_files.push_back({data_file, sha256(bytes)});
  }
  return decode_text(std::move(bytes), path.string());
}

}  // namespace cramer
