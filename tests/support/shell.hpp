#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace cramer::test {

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

/// A temporary folder in which to run commands.
class Workspace {
 public:
  Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace();

  [[nodiscard]] std::filesystem::path operator/(const std::string& name) const {
    return root_ / "work" / name;
  }
  void write(const std::string& name, const std::string& bytes) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> list() const;

  /// Runs a bash command with the program under test first on the PATH.
  Outcome shell(const std::string& command) const;  // NOLINT(modernize-use-nodiscard)

 private:
  std::filesystem::path root_;
};

}  // namespace cramer::test
