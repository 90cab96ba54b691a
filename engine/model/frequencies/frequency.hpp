#pragma once

#include <optional>
#include <variant>

#include "model/frequencies/logarithmic.hpp"
#include "model/frequencies/zero_modified.hpp"
#include "model/severities/severity.hpp"

namespace cramer {

struct Poisson {
  double mean;
};

/// Poisson, given an intensity that is `background` plus a draw from `mixing`. With gamma mixing it is the
/// negative binomial or, with a background, Delaporte's law.
struct MixedPoisson {
  std::variant<Gamma, InverseGaussian> mixing;
  double background = 0;
};

/// Consul's law: P(N = n) = lambda (lambda + n theta)^(n-1) exp(-lambda - n theta)/n!.
struct GeneralizedPoisson {
  double lambda;
  double theta;
};

struct Binomial {
  double trials;
  double probability;
};

/// Independent waits between claims (Sparre Andersen), starting with a full one.
struct Renewal {
  Severity wait;
};

using ZeroModified = ZeroModifiedOf<Poisson, MixedPoisson, Binomial, Logarithmic>;

/// The claims of one unit of time.
using Frequency =
    std::variant<Poisson, MixedPoisson, GeneralizedPoisson, Binomial, Logarithmic, ZeroModified, Renewal>;

/// The law before the change.
Frequency base_of(const ZeroModified& frequency);

/// Variance = mean + mean²/size.
inline MixedPoisson negative_binomial(double mean, double size) { return {Gamma{size, mean / size}}; }

/// Ruohonen's α, β and γ.
inline MixedPoisson delaporte(double shape, double rate, double background) {
  return {Gamma{shape, 1 / rate}, background};
}

/// Variance = mean + dispersion mean².
inline MixedPoisson poisson_inverse_gaussian(double mean, double dispersion) {
  return {InverseGaussian{mean, dispersion}};
}

Continuous mixing_law(const MixedPoisson& frequency);

/// Claims in one unit of time; for a renewal process, in the long run.
double mean_count(const Frequency& frequency);

/// True for a generalised Poisson law with a negative theta, whose formula turns negative at some count.
bool is_truncated(const Frequency& frequency);

}  // namespace cramer
