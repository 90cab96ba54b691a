#pragma once

#include <cstdint>

#include "input/scenario/section.hpp"
#include "model/frequencies/frequency.hpp"

namespace cramer {

/// What a study needs of a frequency.
enum class Arrivals : std::uint8_t { in_time, yearly_counts };

Keys frequency_families();
Frequency read_frequency(const Section& keys, Arrivals arrivals);

}  // namespace cramer
