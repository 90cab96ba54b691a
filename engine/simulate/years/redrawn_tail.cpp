#include "simulate/years/redrawn_tail.hpp"

#include <algorithm>

namespace cramer {
namespace {

/// The asymptotic formulas hold for shapes above this.
constexpr double least_regular_shape = -0.5;

}  // namespace

double RedrawnTail::shape_std_error() const {
  return (1 + std::max(fitted.shape, least_regular_shape)) / std::sqrt(excesses);
}

std::vector<double> RedrawnTail::draw(const kernels::Simd& simd, kernels::PathRange years) const {
  std::vector<double> values(2 * years.count);
  kernels::draw_normals(simd, years, values);
  const double shape_error = shape_std_error();
  const double own_scale_error = std::sqrt(1 + 2 * std::max(fitted.shape, least_regular_shape));
  for (std::size_t y = 0; y < years.count; ++y) {
    const double z = std::clamp(values[y], -shape_reach, shape_reach);
    const double drawn = fitted.shape + z * shape_error;
    values[y] = drawn == 0 ? 1e-100 : drawn;
    values[years.count + y] =
        std::log(fitted.scale) + (own_scale_error * values[years.count + y] - z) / std::sqrt(excesses);
  }
  kernels::apply(simd, kernels::Function::exp, std::span(values).subspan(years.count));
  return values;
}

}  // namespace cramer
