#include "inference/likelihood.hpp"

#include <nlopt.h>

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <exception>
#include <memory>

#include "inference/slopes.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double step = difference_step;

Point moved(Point point, Index i, double by) {
  point[static_cast<std::size_t>(i)] += by;
  return point;
}

/// The point nearest to the coordinate from which a step to either side stays well within its limits.
double inside(Coordinate own, double length) {
  return std::clamp(own.at, own.low + 1.5 * length, own.high - 1.5 * length);
}

/// The step over which the log-likelihood bends by about `bend`. A fixed share of the parameter will not do:
/// next to the Poisson law a dispersion is far smaller than its error, and such a step measures nothing but
/// rounding.
double step_for(const Objective& f, const Point& at, Index i, Coordinate own, double bend) {
  const double longest = (own.high - own.low) / 8;
  double length = std::min(step * (own.at != 0 ? std::abs(own.at) : 1), longest);
  for (int round = 0; round < 40; ++round) {
    const Point centre = moved(at, i, inside(own, length) - own.at);
    const double found = std::abs(2 * f(centre) - f(moved(centre, i, length)) - f(moved(centre, i, -length)));
    if ((found > bend / 2 && found < 2 * bend) || (found < bend && length == longest)) break;
    length = std::min(length * (std::isfinite(found) ? std::clamp(std::sqrt(bend / found), 0.1, 10.0) : 0.1),
                      longest);
  }
  return length;
}

}  // namespace

Slopes differentiate(const Objective& f, const Point& at, double value, const VectorXd& steps) {
  heed_stop();
  const auto n = static_cast<Index>(at.size());
  Slopes slopes{VectorXd(n), MatrixXd(n, n)};
  for (Index i = 0; i < n; ++i) {
    const double up = f(moved(at, i, steps(i)));
    const double down = f(moved(at, i, -steps(i)));
    slopes.gradient(i) = (up - down) / (2 * steps(i));
    slopes.information(i, i) = (2 * value - up - down) / square(steps(i));
    for (Index j = 0; j < i; ++j) {
      const double diagonal = 2 * value - f(moved(moved(at, i, steps(i)), j, steps(j))) -
                              f(moved(moved(at, i, -steps(i)), j, -steps(j)));
      slopes.information(i, j) = slopes.information(j, i) =
          (diagonal - slopes.information(i, i) * square(steps(i)) -
           slopes.information(j, j) * square(steps(j))) /
          (2 * steps(i) * steps(j));
    }
  }
  return slopes;
}

Point values_of(const std::vector<Parameter>& parameters) {
  Point values(parameters.size());
  std::ranges::transform(parameters, values.begin(), &Parameter::value);
  return values;
}

void set_errors(std::vector<Parameter>& parameters, const std::vector<double>& std_errors) {
  for (std::size_t i = 0; i < std_errors.size(); ++i) parameters[i].std_error = std_errors[i];
}

std::optional<Point> climb(const Objective& f, Point start) {
  double value = f(start);
  for (int iteration = 0; iteration < 60; ++iteration) {
    const Slopes slopes =
        differentiate(f, start, value, VectorXd::Constant(static_cast<Index>(start.size()), step));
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
  // No exception may pass through the library's C code.
  struct Call {
    const Objective& objective;
    nlopt_opt search;
    std::exception_ptr failure;
  };
  const auto call = [](unsigned n, const double* x, double* /*gradient*/, void* data) {
    auto& own = *static_cast<Call*>(data);
    try {
      heed_stop();
      const double value = own.objective(Point(x, x + n));
      return std::isnan(value) ? -infinity : value;
    } catch (...) {
      own.failure = std::current_exception();
      nlopt_force_stop(own.search);
      return -infinity;
    }
  };
  Call own{f, search.get(), {}};
  nlopt_set_max_objective(search.get(), call, &own);
  nlopt_set_lower_bounds(search.get(), lower.data());
  nlopt_set_upper_bounds(search.get(), upper.data());
  nlopt_set_initial_step1(search.get(), 0.2);
  nlopt_set_xtol_abs1(search.get(), 1e-7);
  nlopt_set_maxeval(search.get(), 1000 * static_cast<int>(start.size()));
  double value = 0;
  nlopt_optimize(search.get(), start.data(), &value);
  if (own.failure) std::rethrow_exception(own.failure);

  const std::optional<Point> polished = climb(f, start);
  for (std::size_t i = 0; polished && i < start.size(); ++i) {
    if ((*polished)[i] < lower[i] || (*polished)[i] > upper[i]) return start;
  }
  return polished.value_or(start);
}

std::vector<double> information_errors(const Objective& log_likelihood,
                                       const std::vector<Coordinate>& maximum,
                                       const std::function<Point(const Point&)>& figures) {
  const auto n = static_cast<Index>(maximum.size());
  const auto coordinate = [&](Index i) { return maximum[static_cast<std::size_t>(i)]; };
  Point at(maximum.size());
  std::ranges::transform(maximum, at.begin(), &Coordinate::at);
  // Steps of a hundredth of a standard error, or more if the sum is so large that its rounding would show.
  const double bend = std::max(1e-4, 1e-10 * std::abs(log_likelihood(at)));
  VectorXd steps(n);
  for (Index i = 0; i < n; ++i) steps(i) = step_for(log_likelihood, at, i, coordinate(i), bend);

  std::vector<double> none(figures(at).size(), not_a_number);
  MatrixXd jacobian(n, static_cast<Index>(none.size()));
  for (Index i = 0; i < n; ++i) {
    const Coordinate own = coordinate(i);
    const double length = std::min({steps(i), step * (own.at - own.low), step * (own.high - own.at)});
    const Point up = figures(moved(at, i, length));
    const Point down = figures(moved(at, i, -length));
    for (std::size_t k = 0; k < none.size(); ++k)
      jacobian(i, static_cast<Index>(k)) = (up[k] - down[k]) / (2 * length);
  }
  const auto errors_with = [&](const VectorXd& lengths) {
    Point centre;
    for (Index i = 0; i < n; ++i) centre.push_back(inside(coordinate(i), lengths(i)));
    const MatrixXd information =
        differentiate(log_likelihood, centre, log_likelihood(centre), lengths).information;
    const Eigen::LLT<MatrixXd> factor(information);
    std::vector<double> errors = none;
    if (!information.allFinite() || factor.info() != Eigen::Success) return errors;
    const MatrixXd whitened = factor.matrixL().solve(jacobian);
    for (std::size_t k = 0; k < errors.size(); ++k) errors[k] = whitened.col(static_cast<Index>(k)).norm();
    return errors;
  };
  // Errors that depend on the step are rounding, or a surface too far from a parabola to have any.
  std::vector<double> errors = errors_with(steps / 2);
  const auto agree = [](double a, double b) { return std::abs(a - b) <= 0.05 * a; };
  return std::ranges::equal(errors, errors_with(steps), agree) ? errors : none;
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
