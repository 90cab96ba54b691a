#pragma once

#include <functional>

#include "numerics/fourier.hpp"
#include "numerics/numeric.hpp"

namespace cramer {

using Transform = std::function<Complex(Complex)>;

/// G(time) for a rising G whose increments have the transform ∫ exp(-st) dG(t). The time may be infinite.
/// `below_noise` unless three digits are sure.
Numeric invert_increments(const Transform& transform, double time);

}  // namespace cramer
