#pragma once

#include <functional>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace cramer {

/// A missing value is NaN, or an empty text. Dates are texts, such as 2021-04-23.
struct FrameColumn {
  std::string name;
  std::variant<std::vector<double>, std::vector<std::string>> values;
};

/// A table in memory, in place of a data file. Its columns have one length.
using Frame = std::vector<FrameColumn>;

/// By the names that a scenario gives, as in `data = { frame = "claims" }`.
using Frames = std::map<std::string, Frame, std::less<>>;

}  // namespace cramer
