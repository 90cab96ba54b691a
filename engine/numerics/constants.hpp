#pragma once

#include <limits>

namespace cramer {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

constexpr double square(double x) { return x * x; }

}  // namespace cramer
