#include "inference/likelihood.hpp"

#include <nlopt.h>

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <memory>

namespace cramer {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double step = 2e-4;

Point moved(Point point, Index i, double by) {
  point[static_cast<std::size_t>(i)] += by;
  return point;
}

struct Slopes {
  VectorXd gradient;
  MatrixXd information;  ///< Minus the Hessian.
};

Slopes differentiate(const Objective& f, const Point& at, double value) {
  const auto n = static_cast<Index>(at.size());
  Slopes slopes{VectorXd(n), MatrixXd(n, n)};
  for (Index i = 0; i < n; ++i) {
    const double up = f(moved(at, i, step));
    const double down = f(moved(at, i, -step));
    slopes.gradient(i) = (up - down) / (2 * step);
    slopes.information(i, i) = (2 * value - up - down) / square(step);
    for (Index j = 0; j < i; ++j) {
      const double diagonal =
          (2 * value - f(moved(moved(at, i, step), j, step)) - f(moved(moved(at, i, -step), j, -step))) /
          square(step);
      slopes.information(i, j) = slopes.information(j, i) =
          (diagonal - slopes.information(i, i) - slopes.information(j, j)) / 2;
    }
  }
  return slopes;
}

}  // namespace

Point values_of(const std::vector<Parameter>& parameters) {
  Point values(parameters.size());
  std::ranges::transform(parameters, values.begin(), &Parameter::value);
  return values;
}

void set_errors(std::vector<Parameter>& parameters, const std::vector<double>& std_errors) {
  for (std::size_t i = 0; i < std_errors.size(); ++i) parameters[i].std_error = std_errors[i];
}

Point nudged(const std::vector<Parameter>& parameters, const Point& shares) {
  Point values = values_of(parameters);
  for (std::size_t i = 0; i < shares.size(); ++i)
    values[i] += shares[i] * (parameters[i].name.starts_with("theta") ? 1 - values[i] : values[i]);
  return values;
}

std::optional<Point> climb(const Objective& f, Point start) {
  double value = f(start);
  for (int iteration = 0; iteration < 60; ++iteration) {
    const Slopes slopes = differentiate(f, start, value);
    if (!slopes.information.allFinite()) return std::nullopt;
    // Far from the top the surface may not be concave; a ridge on the diagonal makes it so.
    const Eigen::LLT<MatrixXd> exact(slopes.information);
    const bool concave = exact.info() == Eigen::Success;
    const MatrixXd ridge =
        MatrixXd::Identity(slopes.gradient.size(), slopes.gradient.size()) * 1.01 * slopes.information.norm();
    VectorXd direction = concave ? VectorXd(exact.solve(slopes.gradient))
                                 : VectorXd((slopes.information + ridge).llt().solve(slopes.gradient));
    const bool settled = concave && direction.dot(slopes.gradient) < 1e-9 + 1e-14 * std::abs(value);
    direction /= std::max(1.0, direction.norm());
    for (int halvings = 0;; ++halvings, direction /= 2) {
      Point next = start;
      for (Index i = 0; i < direction.size(); ++i) next[static_cast<std::size_t>(i)] += direction(i);
      if (settled) return direction.norm() < 0.01 ? std::optional(next) : std::nullopt;
      if (halvings == 12) return std::nullopt;
      if (const double higher = f(next); higher > value) {
        value = higher;
        start = std::move(next);
        break;
      }
    }
  }
  return std::nullopt;
}

Point maximise(const Objective& f, Point start, const Point& lower, const Point& upper) {
  for (std::size_t i = 0; i < start.size(); ++i) start[i] = std::clamp(start[i], lower[i], upper[i]);
  const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> search(
      nlopt_create(NLOPT_LN_SBPLX, static_cast<unsigned>(start.size())), nlopt_destroy);
  const auto call = [](unsigned n, const double* x, double* /*gradient*/, void* data) {
    const double value = (*static_cast<Objective*>(data))(Point(x, x + n));
    return std::isnan(value) ? -infinity : value;
  };
  Objective objective = f;
  nlopt_set_max_objective(search.get(), call, &objective);
  nlopt_set_lower_bounds(search.get(), lower.data());
  nlopt_set_upper_bounds(search.get(), upper.data());
  nlopt_set_initial_step1(search.get(), 0.2);
  nlopt_set_xtol_abs1(search.get(), 1e-7);
  nlopt_set_maxeval(search.get(), 1000 * static_cast<int>(start.size()));
  double value = 0;
  nlopt_optimize(search.get(), start.data(), &value);

  const std::optional<Point> polished = climb(f, start);
  for (std::size_t i = 0; polished && i < start.size(); ++i) {
    if ((*polished)[i] < lower[i] || (*polished)[i] > upper[i]) return start;
  }
  return polished.value_or(start);
}

std::vector<double> information_errors(const Objective& log_likelihood, const Point& at,
                                       const std::function<Point(const Point&)>& figures) {
  const Slopes slopes = differentiate(log_likelihood, at, log_likelihood(at));
  const Eigen::LLT<MatrixXd> factor(slopes.information);
  std::vector<double> errors(figures(at).size(), not_a_number);
  if (!slopes.information.allFinite() || factor.info() != Eigen::Success) return errors;
  MatrixXd jacobian(slopes.gradient.size(), static_cast<Index>(errors.size()));
  for (Index i = 0; i < jacobian.rows(); ++i) {
    const Point up = figures(moved(at, i, step));
    const Point down = figures(moved(at, i, -step));
    for (std::size_t k = 0; k < errors.size(); ++k)
      jacobian(i, static_cast<Index>(k)) = (up[k] - down[k]) / (2 * step);
  }
  const MatrixXd whitened = factor.matrixL().solve(jacobian);
  for (std::size_t k = 0; k < errors.size(); ++k) errors[k] = whitened.col(static_cast<Index>(k)).norm();
  return errors;
}

std::vector<double> table_errors(const std::function<Point(const std::vector<double>&)>& estimator,
                                 std::vector<double> frequencies) {
  const Point centre = estimator(frequencies);
  std::vector<double> variances(centre.size());
  for (double& frequency : frequencies) {
    if (frequency == 0) continue;
    const double original = frequency;
    const double nudge = 1e-4 * std::sqrt(original);
    frequency = original + nudge;
    const Point changed = estimator(frequencies);
    frequency = original;
    for (std::size_t k = 0; k < centre.size(); ++k)
      variances[k] += original * square((changed[k] - centre[k]) / nudge);
  }
  for (double& variance : variances) variance = std::sqrt(variance);
  return variances;
}

}  // namespace cramer
