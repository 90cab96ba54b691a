#pragma once

#include <variant>

#include "model/severities/beta.hpp"
#include "model/severities/burr.hpp"
#include "model/severities/exponential.hpp"
#include "model/severities/gamma.hpp"
#include "model/severities/gpd.hpp"
#include "model/severities/inverse_gamma.hpp"
#include "model/severities/inverse_gaussian.hpp"
#include "model/severities/inverse_weibull.hpp"
#include "model/severities/loggamma.hpp"
#include "model/severities/loglogistic.hpp"
#include "model/severities/lognormal.hpp"
#include "model/severities/mbbefd.hpp"
#include "model/severities/modified.hpp"
#include "model/severities/piecewise_pareto.hpp"
#include "model/severities/tabulated.hpp"
#include "model/severities/transformed_beta.hpp"
#include "model/severities/weibull.hpp"

namespace cramer {

/// The list of continuous families. Scenarios can name each one that has a `name`.
using Continuous = std::variant<Exponential, Gamma, Lognormal, Weibull, Gpd, Burr, Loglogistic, InverseGamma,
                                InverseWeibull, InverseGaussian, TransformedBeta, Loggamma, Beta,
                                PiecewisePareto, MbbefdBody, Tabulated, Modified, BelowLimit>;

Extent extent_of(const Continuous& claim);

/// P(X > x), for any x.
double survival_of(const Continuous& claim, double x);

/// E X^order; inf where it does not exist.
double moment_of(const Continuous& claim, int order);

/// The integral of the survival function over [low, high], which is the mean loss to that layer.
double layer_mean_of(const Continuous& claim, double low, double high);

}  // namespace cramer
