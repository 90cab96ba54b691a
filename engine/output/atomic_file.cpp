#include "output/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>

#include "cramer/input_error.hpp"

namespace cramer {
namespace {

namespace fs = std::filesystem;

/// Writing through a symbolic link replaces its target, not the link.
fs::path resolve(const fs::path& path) {
  std::error_code error;
  const fs::path target = fs::is_symlink(path, error) ? fs::weakly_canonical(path, error) : path;
  return target.empty() ? path : target;
}

/// Random, because machines that share a folder do not share process numbers.
fs::path temporary_beside(const fs::path& path) {
  return path.parent_path() / fmt::format(".cramer-{:08x}.tmp", std::random_device()());
}

int create(const fs::path& path) { return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666); }

std::string last_error() { return std::generic_category().message(errno); }

}  // namespace

AtomicFile::AtomicFile(const fs::path& path)
    : path_(resolve(path)), temporary_(temporary_beside(path_)), descriptor_(create(temporary_)) {
  if (descriptor_ < 0) fail(last_error());
}

AtomicFile::~AtomicFile() {
  close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::fail(std::string_view cause) const {
  throw std::runtime_error(fmt::format(
      "{}: cannot write this file: {}.\nAny earlier file is unchanged. Free some space or write elsewhere.",
      path_.string(), cause));
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes the file.
void AtomicFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail(last_error());
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void AtomicFile::commit() {
  if (struct stat earlier{}; stat(path_.c_str(), &earlier) == 0) fchmod(descriptor_, earlier.st_mode & 0777U);
  if (fsync(descriptor_) != 0 || rename(temporary_.c_str(), path_.c_str()) != 0) fail(last_error());
  temporary_.clear();
  // Not every file system can flush a folder, and the file is whole either way.
  const int folder =
      open(path_.has_parent_path() ? path_.parent_path().c_str() : ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder >= 0) {
    fsync(folder);
    close(folder);
  }
}

void write_file(const fs::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.append(bytes);
  file.commit();
}

void require_writable(const fs::path& path) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(path.string(), fmt::format("cannot write here: {}.", cause),
                     "Choose a file in a folder that exists and that you may write to.");
  };
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error && status.type() != fs::file_type::not_found) refuse(error.message());
  if (fs::exists(status) && !fs::is_regular_file(status)) refuse("it is not a regular file");
  if (fs::exists(status) && access(path.c_str(), W_OK) != 0) refuse(last_error());
  const fs::path probe = temporary_beside(resolve(path));
  const int descriptor = create(probe);
  if (descriptor < 0) refuse(last_error());
  close(descriptor);
  unlink(probe.c_str());
}

void require_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error)
    throw InputError(path.string(), fmt::format("cannot create this folder: {}.", error.message()),
                     "Choose another place.");
}

}  // namespace cramer
