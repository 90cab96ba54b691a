#pragma once

#include <vector>

#include "model/frequencies/count_law.hpp"

namespace cramer {

/// A value of some law, with its probability.
template <class Value>
struct Mass {
  double chance = 0;
  Value value{};
};

/// Some hundreds of ascending values, each the mean of its cell, out to a tail of 1e-150.
std::vector<Mass<double>> coarse_law(const Severity& law);
std::vector<Mass<double>> coarse_law(const CountWindow& counts);

/// ln E exp(r X).
double log_mgf(const std::vector<Mass<double>>& law, double r);

/// The s for which E exp(-s W) = exp(-log_factor): the rate at which a product of such factors, one for each
/// of a renewal process's events, grows.
double renewal_growth(const std::vector<Mass<double>>& waits, double log_factor);

}  // namespace cramer
