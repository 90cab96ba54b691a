// The forms in which y, the logarithm of a loss in units of its deviation, has a location and a scale.

#include <algorithm>
#include <cmath>

#include "inference/severity/forms.hpp"
#include "numerics/log_functions.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

using Starts = std::vector<Point>;
using Keyed = std::vector<Parameter>;

/// From the law of y.
template <class Density, class Tail>
Curve standardised(const LossFrame& frame, Density log_density, Tail log_tail) {
  const double inverse = 1 / frame.spread;
  return {[=, level = std::log(inverse)](double t) { return level + log_density(t * inverse); },
          [=](double t) { return log_tail(t * inverse); }};
}

double amount_at(const LossFrame& frame, double y) { return frame.unit * std::exp(frame.spread * y); }

auto fixed(const Starts& starts) {
  return [=](const LossSample&) { return starts; };
}

/// The keys of a law in which c exp(-k y) is (scale/loss)^shape.
auto shape_and_scale(const LossFrame& frame, FromZero c_of) {
  return [=](const Point& x) {
    const double k = std::exp(x[0]);
    return Keyed{{"shape", k / frame.spread}, {"scale", amount_at(frame, std::log(c_of(x[1])) / k)}};
  };
}

/// The transformed beta law in Prentice's form, in which P = 0 is the transformed gamma law or its inverse,
/// and Q = 0 there the lognormal. The coordinates are the centre, a width, asinh Q and ln(1 + P).
struct Prentice {
  double centre;
  double power;  ///< Of y.
  double left;   ///< shape3.
  double right;  ///< shape1.

  explicit Prentice(const Point& x) : centre(x[0]) {
    const double q = std::sinh(x[2]);
    const double p = std::expm1(x[3]);
    const double delta = std::sqrt(q * q + 2 * p);
    const double lesser = 2 / (delta * (delta + std::abs(q)));
    const double greater = (delta + std::abs(q)) / (delta * p);
    power = delta * std::sqrt(1 + delta * delta) * std::exp(-x[1]);
    left = q > 0 ? lesser : greater;
    right = q > 0 ? greater : lesser;
  }

  static Point place(double centre, double power, double left, double right) {
    const double delta = std::sqrt(1 / left + 1 / right);
    return {centre, std::log(delta * std::sqrt(1 + delta * delta) / power),
            std::asinh((1 / left - 1 / right) / delta), std::log1p(2 / (left + right))};
  }

  [[nodiscard]] Curve curve(const LossFrame& frame) const {
    const double level = std::log(power) + stirling(left) + stirling(right) - stirling(left + right);
    // Written from the side of the lesser shape, so that the greater may grow without bound.
    const double lesser = std::min(left, right);
    const double share = lesser / (left + right);
    return standardised(
        frame,
        [=, *this](double y) {
          const double w = (left < right ? power : -power) * (y - centre);
          const double growth = w < 500 ? std::log1p(share * std::expm1(w)) : w + std::log(share);
          return level + lesser * w - (left + right) * growth;
        },
        [*this](double y) {
          return log_odds_survival(left, right, power * (y - centre) + std::log(left / right));
        });
  }
};

/// Pareto's law mirrored: P(Y <= y) = exp(k (y - end)). The end is measured from the largest loss.
Form power_function_form(const LossFrame& frame) {
  constexpr std::string_view words = "a density that is a power of the loss, and ends near the largest";
  const auto curve = [=](const Point& x) {
    const auto log_below = [k = std::exp(x[0]), end = std::log(frame.largest) / frame.spread +
                                                      x[1]](double y) { return k * (y - end); };
    return standardised(
        frame, [=, log_k = x[0]](double y) { return log_k + log_below(y); },
        [=](double y) { return std::log(-std::expm1(log_below(y))); });
  };
  return {.name = "power_function",
          .axes = {{-12, 8}, {1e-10, 30, words}},
          .curve = curve,
          .keys = {},
          .starts = fixed({{0, 0.1}}),
          .in_words = words};
}

}  // namespace

/// The density is proportional to exp(b y - p y²/2).
Form lognormal_form(const LossFrame& frame) {
  constexpr FromZero p_of{0.5};
  const auto curve = [=](const Point& x) {
    const double b = x[0];
    const double root = std::sqrt(p_of(x[1]));
    const auto log_density = [=](double y) { return y * (b - square(root) * y / 2); };
    return standardised(frame, log_density, [=](double y) {
      const double z = root * y - b / root;
      return z > 0 ? log_density(y) + std::log(mills_ratio(z) / root)
                   : (square(b / root) + log_two_pi) / 2 + std::log(normal_survival(z) / root);
    });
  };
  return {.name = "lognormal",
          .axes = {{-1e4, 1e4}, {FromZero::least, 20, pareto_limit}},
          .curve = curve,
          .keys =
              [=](const Point& x) {
                return Keyed{{"meanlog", std::log(frame.unit) + frame.spread * x[0] / p_of(x[1])},
                             {"sdlog", frame.spread / std::sqrt(p_of(x[1]))}};
              },
          .starts = fixed({{0, p_of.place(1)}}),
          .in_words = "the lognormal law"};
}

/// The hazard of y is exp(a + k y).
Form weibull_form(const LossFrame& frame) {
  constexpr FromZero k_of{1};
  const auto curve = [=](const Point& x) {
    const double a = x[0];
    const double k = k_of(x[1]);
    const auto log_tail = [k, factor = std::exp(a) / k](double y) { return -factor * std::expm1(k * y); };
    return standardised(frame, [=](double y) { return a + k * y + log_tail(y); }, log_tail);
  };
  return {.name = "weibull",
          .axes = {{-200, 30}, {FromZero::least, 8, pareto_limit}},
          .curve = curve,
          .keys =
              [=](const Point& x) {
                const double k = k_of(x[1]);
                return Keyed{{"shape", k / frame.spread},
                             {"scale", amount_at(frame, (std::log(k) - x[0]) / k)}};
              },
          .starts = fixed({{-0.3, k_of.place(1.3)}, {-0.5, k_of.place(0.2)}}),
          .in_words = "the weibull law"};
}

/// P(Y <= y) = exp(-c exp(-k y)).
Form inverse_weibull_form(const LossFrame& frame) {
  constexpr FromZero c_of{0.1};
  const auto curve = [=](const Point& x) {
    const double k = std::exp(x[0]);
    const double log_c = std::log(c_of(x[1]));
    return standardised(
        frame, [=, log_k = x[0]](double y) { return log_k + log_c - k * y - std::exp(log_c - k * y); },
        [=](double y) {
          const double power = log_c - k * y;
          return power < -40 ? power : std::log(-std::expm1(-std::exp(power)));
        });
  };
  return {.name = "inverse_weibull",
          .axes = {{-8, 8}, {FromZero::least, 200, pareto_limit}},
          .curve = curve,
          .keys = shape_and_scale(frame, c_of),
          .starts = fixed({{0.25, c_of.place(0.56)}, {-1.5, c_of.place(0.8)}}),
          .in_words = "the inverse_weibull law"};
}

/// P(Y > y) is proportional to 1/(c + exp(k y)).
Form loglogistic_form(const LossFrame& frame) {
  constexpr FromZero c_of{0.1};
  const auto curve = [=](const Point& x) {
    const double k = std::exp(x[0]);
    const auto log_tail = [k, log_c = std::log(c_of(x[1]))](double y) { return -log_sum(log_c, k * y); };
    return standardised(
        frame, [=, log_k = x[0]](double y) { return log_k + k * y + 2 * log_tail(y); }, log_tail);
  };
  return {"loglogistic",
          {{-8, 8}, {FromZero::least, 200, pareto_limit}},
          curve,
          shape_and_scale(frame, c_of),
          fixed({{0.6, c_of.place(1)}})};
}

/// The hazard of y is 1/(a + b exp(-k y)). The coordinates are those of a, of k, and ln b/(1 + k).
Form burr_form(const LossFrame& frame) {
  constexpr FromZero a_of{0.3};
  const auto curve = [=](const Point& x) {
    const double a = a_of(x[0]);
    const double k = std::exp(x[1]);
    const double log_b = (1 + k) * x[2];
    const auto growth = [k, offset = std::log(a) - log_b](double y) { return log_sum(0, offset + k * y); };
    return standardised(
        frame, [=](double y) { return k * y - log_b - (1 + 1 / (a * k)) * growth(y); },
        [=](double y) { return -growth(y) / (a * k); });
  };
  return {
      .name = "burr",
      .axes = {{FromZero::least, 10, "the weibull law"}, {-5, 6}, {-30, 30}},
      .curve = curve,
      .keys =
          [=](const Point& x) {
            const double a = a_of(x[0]);
            const double k = std::exp(x[1]);
            return Keyed{{"shape1", 1 / (a * k)},
                         {"shape2", k / frame.spread},
                         {"scale", amount_at(frame, ((1 + k) * x[2] - std::log(a)) / k)}};
          },
      .starts = fixed({{a_of.place(0.55), 0.6, -0.2}, {a_of.place(0.05), 0, 0.1}, {a_of.place(1), 2, -0.9}}),
      .within = {weibull_form(frame), pareto_from_least_loss(frame)},
      .in_words = "the burr law"};
}

Form transformed_beta_form(const LossFrame& frame) {
  return {
      .name = "transformed_beta",
      .axes = {{-100, 100},
               {-8, 8},
               {-7, 7},
               {1e-7, 12, "a power of a gamma variable, as shape1 or shape3 grows without bound"}},
      .curve = [=](const Point& x) { return Prentice(x).curve(frame); },
      .keys =
          [=](const Point& x) {
            const Prentice law(x);
            return Keyed{
                {"shape1", law.right},
                {"shape2", law.power / frame.spread},
                {"shape3", law.left},
                {"scale", amount_at(frame, law.centre - std::log(law.left / law.right) / law.power)}};
          },
      .starts = fixed(
          {{0, 0, 0, 0.3}, {0.3, 0, 0.8, 0.1}, {-0.4, 0, -0.8, 0.1}, {1.5, 0, 2.5, 1}, {-1.5, 0, -2.5, 1}}),
      .within = {burr_form(frame), lognormal_form(frame), gamma_form(frame), inverse_gamma_form(frame),
                 inverse_weibull_form(frame), power_function_form(frame)},
      .start_from =
          [=](const Point& burr) {
            const double power = burr[1] * frame.spread;
            return Prentice::place(std::log(burr[2] / frame.unit) / frame.spread - std::log(burr[0]) / power,
                                   power, 1, burr[0]);
          }};
}

}  // namespace cramer
