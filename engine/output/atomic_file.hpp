#pragma once

#include <filesystem>
#include <string_view>

namespace cramer {

/// A file that appears whole or not at all. It is written under a temporary name in the same folder; `commit`
/// flushes it to disk and renames it. Failures throw, and leave any earlier file of that name as it was.
class AtomicFile {
 public:
  explicit AtomicFile(const std::filesystem::path& path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  [[nodiscard]] const std::filesystem::path& temporary() const { return temporary_; }
  void append(std::string_view bytes);
  void commit();

  /// Reports that the file could not be written.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::filesystem::path path_;
  std::filesystem::path temporary_;
  int descriptor_;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws an `InputError` unless a file can be written there. Leaves nothing behind.
void require_writable(const std::filesystem::path& path);

/// Creates the folder and its parents, or throws an `InputError`.
void require_folder(const std::filesystem::path& path);

}  // namespace cramer
