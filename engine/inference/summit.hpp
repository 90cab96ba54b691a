#pragma once

#include <cstddef>

#include "inference/likelihood.hpp"

namespace cramer {

// Maxima of a likelihood that may lie on the edge of its parameters, and intervals about them.

struct Box {
  Point low;
  Point high;
};

struct Summit {
  Point at;
  double value = -infinity;
  bool settled = false;  ///< No step within the box gains more than the tolerance.
};

struct Patience {
  double tolerance = 1e-10;  ///< In the log-likelihood.
  int steps = 200;

  /// Enough for a replication, in which only a test statistic is wanted.
  static constexpr Patience brief() { return {1e-3, 25}; }
};

/// Newton's method with Levenberg's damping, for arguments of order 1. A coordinate that the slope presses
/// against the box stays exactly on it. Entries of `start` beyond those of the box are left as they are.
Summit climb_within(const Objective& f, Point start, const Box& box, Patience patience = {});

struct Interval {
  double low = not_a_number;
  double high = not_a_number;
};

/// The 95% profile-likelihood interval of one coordinate, whose standard error is about `error`. An end is
/// infinite if the profile has not fallen far enough at the edge of the box.
Interval profile_interval(const Objective& f, const Point& maximum, const Box& box, std::size_t coordinate,
                          double error);

}  // namespace cramer
