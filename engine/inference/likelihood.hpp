#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "numerics/constants.hpp"

namespace cramer {

using Point = std::vector<double>;
using Objective = std::function<double(const Point&)>;

/// A fitted figure.
struct Parameter {
  std::string name;
  double value = not_a_number;
  double std_error = not_a_number;
};

Point values_of(const std::vector<Parameter>& parameters);
void set_errors(std::vector<Parameter>& parameters, const std::vector<double>& std_errors);

/// Newton's method on finite differences, for arguments of order 1. Empty unless it settles on a maximum.
std::optional<Point> climb(const Objective& f, Point start);

/// A search without derivatives inside a box, polished by `climb` where that stays inside.
Point maximise(const Objective& f, Point start, const Point& lower, const Point& upper);

/// A parameter in which the log-likelihood is smooth right up to its limits: a dispersion, not its
/// reciprocal.
struct Coordinate {
  double at;
  double low = -infinity;
  double high = infinity;
};

/// Standard errors of `figures(point)` from the observed information of a log-likelihood at its maximum. NaN
/// where the information is singular, or cannot be told from rounding.
std::vector<double> information_errors(const Objective& log_likelihood,
                                       const std::vector<Coordinate>& maximum,
                                       const std::function<Point(const Point&)>& figures);

/// Standard errors of any smooth estimator from a table of frequencies, by its influence function.
std::vector<double> table_errors(const std::function<Point(const std::vector<double>&)>& estimator,
                                 std::vector<double> frequencies);

}  // namespace cramer
