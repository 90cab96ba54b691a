#pragma once

#include <vector>

#include "input/scenario/section.hpp"
#include "model/distortion.hpp"

namespace cramer {

/// The list `distortions` of `[risk]`.
std::vector<Distortion> read_distortions(const Section& risk);

}  // namespace cramer
