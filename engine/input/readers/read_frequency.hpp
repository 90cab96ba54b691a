#pragma once

#include <cstdint>

#include "input/scenario/section.hpp"
#include "model/frequencies/frequency.hpp"

namespace cramer {

/// Whether a study follows claims in time, and so can take a renewal process.
enum class Arrivals : std::uint8_t { in_time, yearly_counts };

Keys frequency_families();
Frequency read_frequency(const Section& keys, Arrivals arrivals);

}  // namespace cramer
