#pragma once

#include <string>
#include <vector>

namespace cramer {

struct DataFileRecord {
  std::string name;
  std::string sha256;
};

/// What was asked.
struct InputRecord {
  std::string scenario;
  std::vector<std::string> overrides;
  std::vector<DataFileRecord> data_files;
};

}  // namespace cramer
