#include "support/shell.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "input/scenario/scenario.hpp"

namespace cramer::test {

namespace fs = std::filesystem;

Workspace::Workspace() {
  std::string pattern = (fs::temp_directory_path() / "cramer-test-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("no temporary folder");
  root_ = pattern;
  fs::create_directory(root_ / "work");
}

Workspace::~Workspace() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

void Workspace::write(const std::string& name, const std::string& bytes) const {
  fs::create_directories((*this / name).parent_path());
  std::ofstream(*this / name, std::ios::binary) << bytes;
}

std::string Workspace::read(const std::string& name) const { return read_disk_file(*this / name, 1 << 30); }

std::vector<std::string> Workspace::list() const {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(root_ / "work"))
    names.push_back(entry.path().filename().string());
  std::ranges::sort(names);
  return names;
}

Outcome Workspace::shell(const std::string& command) const {
  write("../command",
        fmt::format("PATH='{}':$PATH\n{}\n", fs::path(CRAMER_PROGRAM).parent_path().string(), command));
  const std::string line =
      fmt::format("cd '{}' && bash ../command >../out 2>../err </dev/null", (root_ / "work").string());
  const int status = std::system(line.c_str());
  return {WEXITSTATUS(status), read("../out"), read("../err")};
}

}  // namespace cramer::test
