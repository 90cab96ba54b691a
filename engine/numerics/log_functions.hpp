#pragma once

namespace cramer {

// Logarithms of special functions, for likelihoods that reach where the functions themselves underflow.

inline constexpr double log_two_pi = 1.8378770664093453;

/// ln(exp(a) + exp(b)).
double log_sum(double a, double b);

/// x ln x - x - ln Γ(x), without cancellation.
double stirling(double x);

/// Of the regularised incomplete gamma functions.
double log_gamma_lower(double shape, double x);
double log_gamma_upper(double shape, double x);

/// ln P(B/(1 - B) > exp(log_odds)), where B is beta with the shapes a and b.
double log_odds_survival(double a, double b, double log_odds);

}  // namespace cramer
