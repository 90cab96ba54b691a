#include "input/scenario/scenario.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>
#include <system_error>

#include "cramer/input_error.hpp"
#include "input/text/encoding.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

[[noreturn]] void scenario_too_large(std::string_view name) {
  throw InputError(name, fmt::format("a scenario may have at most {} bytes.", max_scenario_bytes),
                   "Check that this is the scenario, and keep observations in a CSV file.");
}

/// Of the names and the values, column by column.
std::string digest_of(const Frame& frame) {
  std::string digests;
  for (const FrameColumn& column : frame) {
    digests += sha256(column.name);
    if (const auto* numbers = std::get_if<std::vector<double>>(&column.values)) {
      digests += sha256({reinterpret_cast<const char*>(numbers->data()), numbers->size() * sizeof(double)});
    } else {
      digests +=
          sha256(fmt::format("{}", fmt::join(std::get<std::vector<std::string>>(column.values), "\x1F")));
    }
  }
  return sha256(digests);
}

void name_places(Node& node, const std::string& prefix) {
  std::size_t position = 0;
  for (Node& child : node.children) {
    child.place = prefix + (node.kind == Node::Kind::list ? std::to_string(++position) : child.key);
    name_places(child, child.place + '.');
  }
}

void add_once(std::vector<std::string>& texts, std::string text) {
  if (std::ranges::find(texts, text) == texts.end()) texts.push_back(std::move(text));
}

}  // namespace

Scenario::Scenario(std::string bytes, std::filesystem::path path, const std::vector<std::string>& overrides,
                   FileReader reader)
    : path_(std::move(path)), reader_(std::move(reader)) {
  if (bytes.size() > max_scenario_bytes) scenario_too_large(path_.string());
  record_.scenario = decode_text(std::move(bytes), path_.string()).text;
  root_ = parse_scenario(record_.scenario, path_.string());
  for (const std::string& assignment : overrides) {
    apply_override(root_, record_.overrides.emplace_back(decode_text(assignment, "--set").text));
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

void Scenario::vary(const std::string& assignment) {
  apply_override(root_, decode_text(assignment, "--sweep").text, "--sweep");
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
  return bytes;
}

const Frame& Scenario::read_frame(const std::string& name, std::string_view place) {
  const auto found = frames_ != nullptr ? frames_->find(name) : Frames::const_iterator();
  if (frames_ == nullptr || found == frames_->end())
    throw InputError(
        place, fmt::format("no frame called {} was handed over.", quote(name)),
        "Name a file instead. In Python, give the frame itself; in C++, put it in RunContext::frames.");
  const std::string label = "frame " + name;
  if (std::ranges::count(record_.data_files, label, &DataFileRecord::name) == 0)
    record_.data_files.push_back({label, digest_of(found->second)});
  return found->second;
}

void Scenario::name_places_by_key() {
  root_.place = "scenario";
  name_places(root_, "");
}

void Scenario::remark(std::string text) { add_once(remarks_, std::move(text)); }

void Scenario::caution(std::string text) { add_once(cautions_, std::move(text)); }

}  // namespace cramer
