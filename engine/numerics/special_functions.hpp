#pragma once

// Boost.Math behind plain functions, so that only one file pays for its headers.
// A result out of range is inf or 0, and an argument out of range gives NaN; nothing throws.
namespace cramer {

double log_gamma(double x);

/// The regularised lower and upper incomplete gamma functions, and the density of a gamma law with scale 1.
double gamma_lower(double shape, double x);
double gamma_upper(double shape, double x);
double gamma_density(double shape, double x);

/// The regularised incomplete beta function I_x(a, b), and its complement.
double beta_lower(double a, double b, double x);
double beta_upper(double a, double b, double x);

/// Student's 97.5% point; NaN without degrees of freedom.
double student_point(double df);

/// Student's quantile at a probability of at most a half.
double student_quantile(double df, double p);

double normal_survival(double z);
double normal_quantile(double p);

/// P(Z > z)/φ(z), which stays in range where both underflow.
double mills_ratio(double z);

}  // namespace cramer
