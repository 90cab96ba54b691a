#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace cramer::bench {

/// The true value of one row of a table.
struct Truth {
  std::string label;
  std::size_t row;
  double value;
  std::string table{};  ///< If it is not the case's.
};

struct Case {
  std::string name;
  std::string scenario;
  std::string table;
  std::vector<Truth> truths;
  /// For a case whose data are a sample too: the file for a seed.
  std::function<std::string(unsigned)> data{};
};

std::vector<Case> account_cases();
std::vector<Case> catalogue_cases();

}  // namespace cramer::bench
