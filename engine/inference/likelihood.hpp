#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/constants.hpp"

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

/// The parameters' values, each moved by a share of itself; a theta, which may be 0, by a share of 1 - theta.
Point nudged(const std::vector<Parameter>& parameters, const Point& shares);

/// Newton's method on finite differences, for arguments of order 1. Empty unless it settles on a maximum.
std::optional<Point> climb(const Objective& f, Point start);

/// A search without derivatives inside a box, polished by `climb` where that stays inside.
Point maximise(const Objective& f, Point start, const Point& lower, const Point& upper);

/// Standard errors of `figures(point)` from the observed information of a log-likelihood at its maximum.
/// NaN where the information is singular.
std::vector<double> information_errors(const Objective& log_likelihood, const Point& at,
                                       const std::function<Point(const Point&)>& figures);

/// Standard errors of any smooth estimator from a table of frequencies, by its influence function.
std::vector<double> table_errors(const std::function<Point(const std::vector<double>&)>& estimator,
                                 std::vector<double> frequencies);

}  // namespace cramer
