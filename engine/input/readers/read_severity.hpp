#pragma once

#include "input/scenario/section.hpp"
#include "model/severities/severity.hpp"

namespace cramer {

inline constexpr Range swiss_re_range{0, 30};

Severity read_severity(const Section& keys);

/// "lomax with shape 0.9, scale 1", for messages and tables.
std::string describe_family(const Section& keys);

}  // namespace cramer
