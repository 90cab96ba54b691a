#include "model/distortion.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/constants.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {

double Distortion::operator()(double s) const {
  s = std::clamp(s, 0.0, 1.0);
  switch (family) {
    case DistortionFamily::wang:
      return s == 0 || s == 1 ? s : normal_survival(-normal_quantile(s) - parameter);
    case DistortionFamily::proportional_hazard:
      return std::pow(s, parameter);
    case DistortionFamily::dual_power:
      return -std::expm1(parameter * std::log1p(-s));
    case DistortionFamily::tvar:
      return std::min(s / (1 - parameter), 1.0);
    case DistortionFamily::cost_of_capital:
      break;
  }
  return (s + parameter) / (1 + parameter);
}

double Distortion::slope(double s) const {
  if (s >= 1) return 0;
  switch (family) {
    case DistortionFamily::wang:
      return std::exp(-parameter * (normal_quantile(s) + parameter / 2));
    case DistortionFamily::proportional_hazard:
      return parameter * std::pow(s, parameter - 1);
    case DistortionFamily::dual_power:
      return parameter * std::pow(1 - s, parameter - 1);
    case DistortionFamily::tvar:
      return s <= (1 - parameter) * (1 + 1e-12) ? 1 / (1 - parameter) : 0;
    case DistortionFamily::cost_of_capital:
      break;
  }
  return 1 / (1 + parameter);
}

double Distortion::index_for_price() const {
  if (has_assets()) return 0;
  return family == DistortionFamily::proportional_hazard ? 1 / parameter : 1;
}

double Distortion::index_for_error() const {
  if (has_assets()) return 0;
  if (family != DistortionFamily::proportional_hazard) return 2;
  return parameter > 0.5 ? 1 / (parameter - 0.5) : infinity;
}

}  // namespace cramer
