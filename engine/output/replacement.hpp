#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>

// No output replaces a file unless that is empty, or an earlier output of the same kind, and no input.
namespace cramer {

/// A kind of file that the program writes.
struct OutputKind {
  std::string name;  ///< As in "this is not a cramer report".
  std::function<bool(const std::filesystem::path&)> recognises;
};

/// The kind whose files start with these bytes.
OutputKind starting_with(std::string name, std::string opening);

/// Up to so many bytes; none if the file cannot be read.
std::string opening_of(const std::filesystem::path& path, std::size_t bytes);

/// Throws an `InputError` unless an output of this kind may take the path. Writes nothing.
void require_replaceable(const std::filesystem::path& path, const OutputKind& kind,
                         std::span<const std::filesystem::path> inputs);

}  // namespace cramer
