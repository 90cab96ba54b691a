#include "numerics/fourier.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <functional>
#include <numbers>
#include <unsupported/Eigen/FFT>

#include "monitor/monitor.hpp"
#include "numerics/constants.hpp"

namespace cramer {
namespace {

using Fft = Eigen::FFT<double>;

/// Working out a transform's sines takes longer than the transform. So each thread keeps those of all but the
/// longest, which come to some 30 MB at most.
void with_transform(std::size_t length, const std::function<void(Fft&)>& use) {
  constexpr std::size_t longest_kept = std::size_t{1} << 18;
  thread_local Fft kept({}, Fft::HalfSpectrum);
  Fft own({}, Fft::HalfSpectrum);
  use(length <= longest_kept ? kept : own);
}

}  // namespace

std::size_t transform_length(std::size_t least) {
  const std::size_t power = std::bit_ceil(std::max<std::size_t>(least, 64));
  for (const std::size_t length : {power / 8 * 5, power / 4 * 3}) {
    if (length >= least) return length;
  }
  return power;
}

Complex Circle::log_power(std::size_t k, std::size_t power) const {
  const double turns = static_cast<double>(k * power % length) / static_cast<double>(length);
  return {log_radius * static_cast<double>(power), -2 * std::numbers::pi * turns};
}

Complex Circle::less_one(std::size_t k) const { return expm1(log_power(k, 1)); }

std::vector<Complex> Circle::all_less_one() const {
  heed_stop();
  std::vector<Complex> values(points());
  // ab - 1 = (a - 1) + (b - 1) + (a - 1)(b - 1), which loses nothing near 1 and spares most of the sines.
  std::array<Complex, 64> turns;
  for (std::size_t k = 0; k < turns.size(); ++k) turns[k] = Circle{length, 0}.less_one(k);
  for (std::size_t first = 0; first < values.size(); first += turns.size()) {
    const Complex start = less_one(first);
    for (std::size_t k = 0; k < std::min(turns.size(), values.size() - first); ++k)
      values[first + k] = start + turns[k] * (1.0 + start);
  }
  return values;
}

std::vector<Complex> Circle::evaluate(std::vector<double> coefficients) const {
  heed_stop();
  for (std::size_t j = 0; j < coefficients.size(); ++j) {
    if (coefficients[j] != 0) coefficients[j] *= std::exp(log_radius * static_cast<double>(j));
  }
  coefficients.resize(length);
  std::vector<Complex> values(points());
  with_transform(length, [&](Fft& transform) {
    transform.fwd(values.data(), coefficients.data(), static_cast<Eigen::Index>(length));
  });
  return values;
}

std::vector<double> Circle::coefficients(const std::vector<Complex>& values, std::size_t count) const {
  heed_stop();
  std::vector<double> result(length);
  with_transform(length, [&](Fft& transform) {
    transform.inv(result.data(), values.data(), static_cast<Eigen::Index>(length));
  });
  result.resize(count);
  for (std::size_t j = 0; j < count; ++j) result[j] *= std::exp(-log_radius * static_cast<double>(j));
  return result;
}

Complex expm1(Complex x) {
  const double growth = std::expm1(x.real());
  const double sine = std::sin(x.imag() / 2);
  return {growth - 2 * (1 + growth) * square(sine), 2 * (1 + growth) * sine * std::cos(x.imag() / 2)};
}

Complex log1p(Complex x) {
  if (std::norm(x) > 0.25) return std::log(1.0 + x);
  return {std::log1p(2 * x.real() + std::norm(x)) / 2, std::atan2(x.imag(), 1 + x.real())};
}

}  // namespace cramer
