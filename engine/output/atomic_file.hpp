#pragma once

#include <filesystem>
#include <string_view>

namespace cramer {

/// A file that appears whole or not at all. It is written under a temporary name in the same folder; `commit`
/// flushes it to disk and renames it. Failures throw, and leave any earlier file of that name as it was. The
/// new file takes over the owner, group and permissions of an earlier one, as far as the user may give them.
class AtomicFile {
 public:
  explicit AtomicFile(const std::filesystem::path& path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  [[nodiscard]] const std::filesystem::path& temporary() const { return temporary_; }
  void append(std::string_view bytes);
  /// Waits for what has been written to reach the disk, so that `commit` has little left to wait for.
  void sync();
  void commit();

  /// Reports that the file could not be written, with the remedy for that `errno`.
  [[noreturn]] void fail(int error, std::string_view cause = {}) const;

 private:
  std::filesystem::path path_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  bool committed_ = false;
};

/// Deletes the temporary files of all that is being written. For a signal handler that ends the process.
void remove_temporary_files() noexcept;

/// Where a write to this path ends up: symbolic links are followed, even to a file that is not there yet.
std::filesystem::path link_target(const std::filesystem::path& path);

void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws an `InputError` unless a file can be written there. Leaves nothing behind.
void require_writable(const std::filesystem::path& path);

/// Creates the folder and its parents, or throws an `InputError`.
void require_folder(const std::filesystem::path& path);

}  // namespace cramer
