#include "model/dependence/copula.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace cramer {

SymmetricMatrix correlation_of(SymmetricMatrix tau) {
  for (double& entry : tau.entries) entry = std::sin(std::numbers::pi / 2 * entry);
  return tau;
}

SymmetricMatrix tau_of(SymmetricMatrix correlation) {
  for (double& entry : correlation.entries)
    entry = 2 / std::numbers::pi * std::asin(std::clamp(entry, -1.0, 1.0));
  return correlation;
}

double least_tau(CopulaFamily family, std::size_t dimensions) {
  const auto others = static_cast<double>(dimensions - 1);
  switch (family) {
    case CopulaFamily::gaussian:
    case CopulaFamily::student:
      return 2 / std::numbers::pi * std::asin(-1 / others);
    case CopulaFamily::clayton:
    case CopulaFamily::survival_clayton:
      return -1 / (2 * others - 1);  // At theta = -1/others (McNeil and Nešlehová 2009).
    case CopulaFamily::frank:
      return dimensions == 2 ? -0.99 : 0;
    case CopulaFamily::gumbel:
      break;
  }
  return 0;
}

}  // namespace cramer
