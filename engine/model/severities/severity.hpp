#pragma once

#include <vector>

#include "model/severities/atoms.hpp"
#include "model/severities/continuous.hpp"

namespace cramer {

template <class Law>
struct Part {
  double weight;
  Law law;
};

/// The law of a non-negative amount, as a flat mixture. The weights are positive and add up to 1.
struct Severity {
  std::vector<Part<Continuous>> continuous;
  std::vector<Part<Atoms>> discrete;

  /// For a spliced severity, the number of excesses that its one continuous part was fitted to; otherwise 0.
  double fitted_excesses = 0;
};

Severity make_severity(const Continuous& family);
Severity constant_severity(double value);
Severity empirical_severity(std::vector<double> losses);

Severity weighted_severity(std::vector<WeightedValue> points);
/// The weights need not add up to 1, but one must be positive.
Severity mixture(const std::vector<Part<Severity>>& components);

Extent extent(const Severity& claim);

/// P(X > x).
double survival(const Severity& claim, double x);

/// P(X = x).
double probability(const Severity& claim, double x);

/// The least x with P(X > x) <= p.
double upper_quantile(const Severity& claim, double p);

/// E min((X - low)+, high - low).
double layer_mean(const Severity& claim, double low, double high);

/// The mean of its square.
double layer_second_moment(const Severity& claim, double low, double high);

inline double limited_mean(const Severity& claim, double cap) { return layer_mean(claim, 0, cap); }
inline double mean(const Severity& claim) { return limited_mean(claim, infinity); }

/// E min(X, cap)^order; inf where it does not exist.
double limited_moment(const Severity& claim, int order, double cap);

}  // namespace cramer
