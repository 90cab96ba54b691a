#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace cramer {

struct LayerMoments {
  double mean;
  double mean_square;
};

/// The law of a year's total payments S on a lattice, exact up to `top`.
struct LatticeSum {
  double span = 0;
  std::size_t first = 0;       ///< Nothing lies below this many steps.
  std::vector<double> tail;    ///< P(S > j span), from j = first.
  std::vector<double> atomic;  ///< The part of P(S = j span) that is due to true atoms.
  bool stray_atoms = false;    ///< Some atoms lie between lattice points.
  double noise = 0;            ///< In each probability.
  double variance = 0;         ///< Of the lattice's claims, summed over a year.
  double work = 0;

  [[nodiscard]] double top() const { return static_cast<double>(first + tail.size() - 2) * span; }

  /// P(S > x), and the probability in the lattice cell of x that is not a true atom.
  [[nodiscard]] double survival(double x) const;
  [[nodiscard]] double smooth_mass(double x) const;

  /// The least x with P(S > x) <= p; `top` if that is further out.
  [[nodiscard]] double upper_quantile(double p) const;

  /// The integral of g(P(S > x)) from low to high.
  [[nodiscard]] double distorted_mean(double low, double high, const std::function<double(double)>& g) const;

  /// E L and E L² for L = min((S - low)+, high - low).
  [[nodiscard]] LayerMoments layer_moments(double low, double high) const;
};

}  // namespace cramer
