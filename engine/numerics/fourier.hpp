#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace cramer {

using Complex = std::complex<double>;

/// The least convenient transform length of at least `least`.
std::size_t transform_length(std::size_t least);

/// The points z(k) = exp(log_radius - 2πik/length) for k up to length/2; the others are their conjugates.
/// A power series is known by its values there, up to terms that lie `length` apart. A radius below 1 damps
/// those; a radius above 1 magnifies a far tail that would otherwise drown in rounding.
struct Circle {
  std::size_t length;
  double log_radius;

  [[nodiscard]] std::size_t points() const { return length / 2 + 1; }

  /// ln z(k)^power, with its angle reduced exactly.
  [[nodiscard]] Complex log_power(std::size_t k, std::size_t power) const;

  /// z(k) - 1.
  [[nodiscard]] Complex less_one(std::size_t k) const;
  [[nodiscard]] std::vector<Complex> all_less_one() const;

  /// The share of point k, with its conjugate, in an average over the circle.
  [[nodiscard]] double share(std::size_t k) const {
    return (k == 0 || 2 * k == length ? 1 : 2) / static_cast<double>(length);
  }

  /// Σ coefficients[j] z^j at each point.
  [[nodiscard]] std::vector<Complex> evaluate(std::vector<double> coefficients) const;

  /// The first `count` coefficients of the series with these values.
  [[nodiscard]] std::vector<double> coefficients(const std::vector<Complex>& values, std::size_t count) const;
};

Complex expm1(Complex x);
Complex log1p(Complex x);

}  // namespace cramer
