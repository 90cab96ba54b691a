#pragma once

#include <string>
#include <vector>

namespace cramer {

struct DataFileRecord {
  std::string name;
  std::string sha256;

  bool operator==(const DataFileRecord&) const = default;
};

/// What was asked.
struct InputRecord {
  std::string scenario;
  std::vector<std::string> overrides;
  std::vector<DataFileRecord> data_files;
  std::vector<std::string> sweeps{};  ///< Each as "key=value,value".
};

}  // namespace cramer
