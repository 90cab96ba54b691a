#include "output/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <random>
#include <system_error>

#include "cramer/input_error.hpp"

namespace cramer {
namespace {

namespace fs = std::filesystem;

/// The temporary names in use. A signal handler reads them, so there is no lock.
std::array<std::atomic<const char*>, 64> pending{};

void swap_pending(const char* old_name, const char* new_name) {
  for (std::atomic<const char*>& slot : pending) {
    if (const char* expected = old_name; slot.compare_exchange_strong(expected, new_name)) return;
  }
}

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

/// Random, because machines that share a folder do not share process numbers.
fs::path temporary_beside(const fs::path& path) {
  return path.parent_path() / fmt::format(".cramer-{:08x}.tmp", std::random_device()());
}

void inherit(int descriptor, const struct stat& earlier) {
  mode_t mode = earlier.st_mode & 0777U;
  // Another group must not get the rights that were meant for the earlier one.
  if (fchown(descriptor, earlier.st_uid, earlier.st_gid) != 0 &&
      fchown(descriptor, static_cast<uid_t>(-1), earlier.st_gid) != 0)
    mode &= ~070U | (mode & 07U) << 3;
  fchmod(descriptor, mode);
}

/// In a sticky folder, such as /tmp, only the file's owner, the folder's and root may rename over a file.
bool is_guarded(const fs::path& path) {
  struct stat file{};
  struct stat folder{};
  const uid_t user = geteuid();
  return stat(path.c_str(), &file) == 0 && stat(folder_of(path).c_str(), &folder) == 0 &&
         (folder.st_mode & S_ISVTX) != 0 && user != 0 && user != file.st_uid && user != folder.st_uid;
}

std::string_view remedy_for(int error) {
  if (error == ENOSPC || error == EDQUOT) return "Free some space or write elsewhere.";
  if (error == EFBIG) return "Raise the limit on a file's size (ulimit -f), or write elsewhere.";
  return "Choose a file in a folder that exists and that you may write to.";
}

class WriteError : public std::runtime_error {
 public:
  WriteError(const std::string& message, int error) : std::runtime_error(message), number(error) {}
  int number;
};

}  // namespace

fs::path link_target(const fs::path& path) {
  fs::path target = path;
  std::error_code error;
  for (int links = 0; links < 40 && fs::is_symlink(target, error); ++links)
    target = target.parent_path() / fs::read_symlink(target, error);
  return target;
}

void remove_temporary_files() noexcept {
  for (const std::atomic<const char*>& slot : pending) {
    if (const char* name = slot) unlink(name);
  }
}

AtomicFile::AtomicFile(const fs::path& path) : path_(link_target(path)), temporary_(temporary_beside(path_)) {
  struct stat earlier{};
  const bool replaces = stat(path_.c_str(), &earlier) == 0;
  swap_pending(nullptr, temporary_.c_str());
  descriptor_ =
      open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC | O_APPEND, replaces ? 0600 : 0666);
  if (descriptor_ >= 0) return;
  const int error = errno;
  swap_pending(temporary_.c_str(), nullptr);
  fail(error);
}

AtomicFile::~AtomicFile() {
  close(descriptor_);
  if (!committed_) unlink(temporary_.c_str());
  swap_pending(temporary_.c_str(), nullptr);
}

void AtomicFile::fail(int error, std::string_view cause) const {
  throw WriteError(
      fmt::format("{}: cannot write this file: {}.\nAny earlier file is unchanged. {}", path_.string(),
                  cause.empty() ? std::generic_category().message(error) : std::string(cause),
                  remedy_for(error)),
      error);
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes the file.
void AtomicFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail(errno);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

// NOLINTNEXTLINE(readability-make-member-function-const): as above.
void AtomicFile::sync() {
  if (fsync(descriptor_) != 0) fail(errno);
}

void AtomicFile::commit() {
  if (struct stat earlier{}; stat(path_.c_str(), &earlier) == 0) inherit(descriptor_, earlier);
  sync();
  if (rename(temporary_.c_str(), path_.c_str()) != 0) fail(errno);
  committed_ = true;
  // Not every file system can flush a folder, and the file is whole either way.
  const int folder = open(folder_of(path_).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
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
  const auto refuse = [&](const std::string& cause, std::string_view remedy) {
    throw InputError(path.string(), fmt::format("cannot write here: {}.", cause), remedy);
  };
  const auto refuse_for = [&](int error) {
    refuse(std::generic_category().message(error), remedy_for(error));
  };
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error && status.type() != fs::file_type::not_found) refuse_for(error.value());
  if (fs::exists(status) && !fs::is_regular_file(status))
    refuse("it is not a regular file", "Choose another name.");
  if (fs::exists(status) && access(path.c_str(), W_OK) != 0) refuse_for(errno);
  if (is_guarded(link_target(path)))
    refuse("the file is another user's, in a sticky folder that lets only its owner replace it",
           "Choose another name.");
  try {
    const AtomicFile probe(path);
  } catch (const WriteError& failure) {
    refuse_for(failure.number);
  }
}

void require_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(link_target(path.has_filename() ? path : path.parent_path()), error);
  if (error)
    throw InputError(path.string(), fmt::format("cannot create this folder: {}.", error.message()),
                     "Choose another place.");
}

}  // namespace cramer
