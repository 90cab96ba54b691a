#include "inference/severity/truncated_lognormal.hpp"

#include <cmath>
#include <numbers>

#include "inference/likelihood.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

std::optional<TruncatedLognormal> fit_truncated_lognormal(std::span<const double> losses,
                                                          double displacement) {
  const auto n = static_cast<double>(losses.size());
  double mean = 0;
  double variance = 0;
  for (const double loss : losses) mean += std::log(loss) / n;
  for (const double loss : losses) variance += square(std::log(loss) - mean) / n;
  if (!(variance > 0) || !std::isfinite(mean)) return std::nullopt;
  // In units of the logs' deviation, from their mean. The natural parameters make the likelihood concave.
  const double unit = std::sqrt(variance);
  const double cut = (std::log(displacement) - mean) / unit;
  if (cut >= -1) return std::nullopt;
  const auto figures = [&](const Point& x) {
    return Point{mean + unit * x[0] / x[1], unit / std::sqrt(x[1])};
  };
  const Objective f = [&](const Point& x) {
    const double z = std::sqrt(x[1]) * (cut - x[0] / x[1]);
    const double log_mass = z > 5 ? std::log(mills_ratio(z)) - z * z / 2 - std::log(2 * std::numbers::pi) / 2
                                  : std::log(normal_survival(z));
    return n * ((std::log(x[1]) - x[1] - square(x[0]) / x[1]) / 2 - log_mass);
  };
  const Point top = maximise(f, {0, 1}, {-50, 1e-3}, {50, 50});
  if (top[1] < 2e-3) return std::nullopt;
  return TruncatedLognormal{figures(top)[0], figures(top)[1],
                            information_errors(f, {{top[0]}, {top[1], 0}}, figures)};
}

}  // namespace cramer
