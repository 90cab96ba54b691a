#pragma once

#include <functional>

// Roots, minima and integrals of functions of one variable.
namespace cramer {

using RealFunction = std::function<double(double)>;

/// The root of a continuous function that has opposite signs at `low` and `high`. It may return infinities.
double find_root(const RealFunction& f, double low, double high);

/// The root of an increasing function that is negative at `low`, searched upwards from `low + step`.
/// NaN if the function is still negative at `limit`.
double find_root_above(const RealFunction& f, double low, double step, double limit);

/// A root of a smooth function, by the secant method from a positive guess, in few evaluations. NaN unless it
/// settles quickly and within a factor of 8 of the guess.
double find_root_near(const RealFunction& f, double guess);

/// The least x in [low, high] with `survival(x) <= p`, or `high`. Bisects the bits of non-negative numbers,
/// so it copes with jumps and with any scale.
double invert_survival(const RealFunction& survival, double p, double low, double high);

struct Minimum {
  double at;
  double value;
};

/// Brent's method, to about `bits` binary digits of the argument.
Minimum find_minimum(const RealFunction& f, double low, double high, int bits = 26);

/// Adaptive Gauss-Kronrod quadrature, to a relative tolerance.
double integrate(const RealFunction& f, double low, double high, double tolerance = 1e-10);

/// The integral of a falling, non-negative function from a positive `low` on, to some four digits. It may
/// fall in steps, and over any number of decades.
double integrate_tail(const RealFunction& f, double low, double high);

}  // namespace cramer
