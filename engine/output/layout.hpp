#pragma once

#include <string>
#include <string_view>

#include "result/result.hpp"

namespace cramer {

/// What the summary and the report show, as the JSON of a result file's `/layout`.
std::string write_layout(const Result& result);

/// Throws an `Hdf5Error` for a layout that is damaged.
void read_layout(std::string_view json, Result& result);

}  // namespace cramer
