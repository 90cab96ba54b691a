#pragma once

#include <string_view>

namespace cramer {

/// What a test takes for true, so what a small p-value speaks against.
std::string_view hypothesis_of(std::string_view test);

}  // namespace cramer
