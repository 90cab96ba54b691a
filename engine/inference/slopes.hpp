#pragma once

#include <Eigen/Core>

#include "inference/likelihood.hpp"

namespace cramer {

/// The step of a finite difference, for arguments of order 1.
inline constexpr double difference_step = 2e-4;

struct Slopes {
  Eigen::VectorXd gradient;
  Eigen::MatrixXd information;  ///< Minus the Hessian.
};

/// By central differences. `value` is f(at).
Slopes differentiate(const Objective& f, const Point& at, double value, const Eigen::VectorXd& steps);

}  // namespace cramer
