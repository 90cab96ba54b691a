#pragma once

#include <cmath>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "inference/likelihood.hpp"
#include "inference/severity/loss_sample.hpp"

namespace cramer {

// The severity families, written for fitting. A form's coordinates are of order 1 whatever the unit of money,
// and put the laws that the family tends to at an edge, where the likelihood is still smooth. So a search
// ends exactly on that edge if there is no interior maximum, and its value there is the supremum.

/// The size and spread of some losses, and what a scenario says of their law.
struct LossFrame {
  double unit = 1;    ///< Their geometric mean. All but `maximum` and `knots` are in this unit.
  double spread = 1;  ///< The deviation of their logarithms.
  double floor = 0;
  double largest = 1;
  double mean = 1;
  double harmonic_mean = 1;
  double maximum = 1;           ///< Of the beta law.
  std::vector<double> knots{};  ///< At which a piecewise Pareto law changes its shape.

  /// The losses are positive, and not all equal.
  explicit LossFrame(const LossSample& sample);
};

/// The law of t = ln(loss/unit), for t from -inf on. The two may be off by the same constant.
struct Curve {
  std::function<double(double)> log_density;
  std::function<double(double)> log_tail;
};

struct Axis {
  double low = -30;
  double high = 30;
  std::string_view at_low{};  ///< The law at that edge, in words.
};

struct Form {
  std::string_view name;
  std::vector<Axis> axes;
  std::function<Curve(const Point&)> curve;
  std::function<std::vector<Parameter>(const Point&)> keys;  ///< As in a scenario.

  /// An entry beyond the axes is a least loss, at which the likelihood is not smooth.
  std::function<std::vector<Point>(const LossSample&)> starts;
  bool solved = false;  ///< The start is the maximum.

  /// Laws that the family holds or tends to, but that its coordinates reach badly.
  std::vector<Form> within{};
  std::string_view in_words{};  ///< Of a form among those.

  /// A start from the keys of the first of those.
  std::function<Point(const Point&)> start_from{};
};

struct SeverityModel {
  std::string_view name;
  Form (*form)(const LossFrame&);
};

std::span<const SeverityModel> severity_models();

/// `edge` expm1(z): linear next to 0, and a logarithmic scale well above `edge`.
struct FromZero {
  double edge;

  static constexpr double least = 1e-9;

  [[nodiscard]] double operator()(double z) const { return edge * std::expm1(z); }
  [[nodiscard]] double place(double value) const { return std::log1p(value / edge); }
};

// Those in which the logarithm of a loss has a location and a scale.
Form lognormal_form(const LossFrame& frame);
Form weibull_form(const LossFrame& frame);
Form inverse_weibull_form(const LossFrame& frame);
Form loglogistic_form(const LossFrame& frame);
Form burr_form(const LossFrame& frame);
Form transformed_beta_form(const LossFrame& frame);

// Some that they tend to.
Form gamma_form(const LossFrame& frame);
Form inverse_gamma_form(const LossFrame& frame);
Form pareto_from_least_loss(const LossFrame& frame);

inline constexpr std::string_view pareto_limit = "Pareto's law (pareto1)";

}  // namespace cramer
