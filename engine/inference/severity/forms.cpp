#include "inference/severity/forms.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>

#include "inference/severity/gpd_fit.hpp"
#include "numerics/log_functions.hpp"
#include "numerics/solvers.hpp"
#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

using Starts = std::vector<Point>;
using Keyed = std::vector<Parameter>;

constexpr FromZero gamma_shape{0.5};

double exact_count(const LossSample& sample) { return static_cast<double>(sample.exact.size()); }

/// The exponential law's mean, in the frame's unit.
double mean_excess(const LossSample& sample, const LossFrame& frame) {
  return sample.exposure([&](double loss) { return loss / frame.unit; }) / exact_count(sample);
}

Curve gpd_curve(const Gpd& law) {
  const auto depth = [law](double t) {
    const double y = std::max(std::exp(t) - law.location, 0.0) / law.scale;
    if (law.shape == 0) return y;
    return law.shape * y > -1 ? std::log1p(law.shape * y) / law.shape : infinity;
  };
  return {
      [=, log_scale = std::log(law.scale)](double t) { return t - log_scale - (1 + law.shape) * depth(t); },
      [=](double t) { return -depth(t); }};
}

Form exponential_form(const LossFrame& frame) {
  return {"exponential",
          {{-200, 200}},
          [](const Point& x) { return gpd_curve({0, std::exp(x[0])}); },
          [=](const Point& x) { return Keyed{{"mean", frame.unit * std::exp(x[0])}}; },
          [=](const LossSample& sample) { return Starts{{std::log(mean_excess(sample, frame))}}; },
          true};
}

Form lomax_form(const LossFrame& frame) {
  constexpr FromZero tail{0.5};
  const FromZero scale{std::max(frame.floor, frame.harmonic_mean / 10) / 2};
  return {"lomax",
          {{FromZero::least, 6, "the exponential law"}, {FromZero::least, 200, pareto_limit}},
          [=](const Point& x) { return gpd_curve({tail(x[0]), scale(x[1])}); },
          [=](const Point& x) {
            return Keyed{{"shape", 1 / tail(x[0])}, {"scale", frame.unit * scale(x[1]) / tail(x[0])}};
          },
          [=](const LossSample& sample) {
            return Starts{{tail.place(0.5), scale.place(1)},
                          {tail.place(0.01), scale.place(mean_excess(sample, frame))}};
          }};
}

/// It starts at the floor, so it is more than Lomax's law even where its shape is positive.
Form gpd_form(const LossFrame& frame) {
  return {"gpd",
          {{-1, 100, "the uniform law, at a shape of -1"}, {-200, 200}},
          [=](const Point& x) { return gpd_curve({x[0], std::exp(x[1]), frame.floor}); },
          [=](const Point& x) {
            return Keyed{{"shape", x[0]},
                         {"scale", frame.unit * std::exp(x[1])},
                         {"location", frame.unit * frame.floor}};
          },
          [=](const LossSample& sample) {
            if (const GpdFit fit = locate_gpd(sample); fit.found())
              return Starts{{fit.law.shape, std::log(fit.law.scale / frame.unit)}};
            // Censored losses push the end of a uniform law beyond the largest.
            const double end = (sample.largest() - sample.floor) * (1 + 1e-9);
            const auto loss = [&](double beyond) {
              const double scale = end * std::exp(beyond);
              return -GpdSums(sample, -1 / scale).log_likelihood(scale);
            };
            const Minimum best = find_minimum(loss, 0, 12);
            return Starts{{-1, std::log(end / frame.unit) + (best.value < loss(0) ? best.at : 0)}};
          },
          true};
}

/// The last edge is infinite, and what lies below the first counts for the first piece.
std::size_t piece_of(const Point& edges, double t) {
  const auto next = static_cast<std::size_t>(std::ranges::upper_bound(edges, t) - edges.begin());
  return std::clamp<std::size_t>(next, 1, edges.size() - 1) - 1;
}

/// The first entries of `x` are the logarithms of the shapes.
Curve pieces_curve(const Point& edges, const Point& x) {
  Point shapes(edges.size() - 1);
  for (std::size_t k = 0; k < shapes.size(); ++k) shapes[k] = std::exp(x[k]);
  const auto log_tail = [=](double t) {
    double depth = 0;
    for (std::size_t k = 0; k < shapes.size() && t > edges[k]; ++k)
      depth += shapes[k] * (std::min(t, edges[k + 1]) - edges[k]);
    return -depth;
  };
  return {[=](double t) { return x[piece_of(edges, t)] + log_tail(t); }, log_tail};
}

/// Pareto's law from the floor, or from the least loss, with a new shape at each knot. A shape is the exact
/// losses in its piece over the exposure to it, on the scale of logarithms.
Form pareto_pieces(const LossFrame& frame, const std::vector<double>& knots, bool from_least) {
  const std::size_t pieces = knots.size() + 1;
  const auto edges_from = [=](double first) {
    Point edges{first};
    for (const double knot : knots) edges.push_back(std::log(knot / frame.unit));
    edges.push_back(infinity);
    return edges;
  };
  const auto first_of = [=](const Point& x) { return from_least ? x[pieces] : std::log(frame.floor); };
  const auto curve = [=](const Point& x) { return pieces_curve(edges_from(first_of(x)), x); };
  const auto keys = [=](const Point& x) {
    const double first = frame.unit * std::exp(first_of(x));
    if (knots.empty()) return Keyed{{"shape", std::exp(x[0])}, {"minimum", first}};
    Keyed found;
    for (std::size_t k = 0; k < pieces; ++k)
      found.push_back({fmt::format("thresholds {}", k + 1), k == 0 ? first : knots[k - 1]});
    for (std::size_t k = 0; k < pieces; ++k)
      found.push_back({fmt::format("shapes {}", k + 1), std::exp(x[k])});
    return found;
  };
  const auto starts = [=](const LossSample& sample) {
    const auto place = [&](double loss) { return std::log(loss / frame.unit); };
    const Point edges = edges_from(place(from_least ? sample.exact.front() : sample.floor));
    Point x(pieces);
    for (const double loss : sample.exact) x[piece_of(edges, place(loss))] += 1;
    for (std::size_t k = 0; k < pieces; ++k) {
      const auto within = [&](double loss) {
        return std::max(std::min(place(loss), edges[k + 1]), edges[k]);
      };
      x[k] = x[k] > 0 ? std::min(std::log(x[k] / sample.exposure(within)), 30.0) : -30;
    }
    if (from_least) x.push_back(edges.front());
    return Starts{x};
  };
  return {knots.empty() ? "pareto1" : "piecewise_pareto",
          std::vector<Axis>(pieces, {-30, 30, "a shape of 0, in a piece without losses"}),
          curve,
          keys,
          starts,
          true};
}

Form pareto1_form(const LossFrame& frame) { return pareto_pieces(frame, {}, frame.floor == 0); }
Form piecewise_pareto_form(const LossFrame& frame) {
  return pareto_pieces(frame, frame.knots, frame.floor == 0);
}

/// The density is proportional to x^(-3/2) exp(-a x - b/x), and the likelihood is concave in a and b.
Form inverse_gaussian_form(const LossFrame& frame) {
  const FromZero a_of{0.1 / frame.mean};
  const FromZero b_of{0.1 * frame.harmonic_mean};
  const auto curve = [=](const Point& x) {
    const double a = std::sqrt(2 * a_of(x[0]));
    const double b = std::sqrt(2 * b_of(x[1]));
    return Curve{[=, level = std::log(b) - log_two_pi / 2](double t) {
                   const double root = std::exp(t / 2);
                   return level - t / 2 - square(a * root - b / root) / 2;
                 },
                 [=](double t) {
                   const double root = std::exp(t / 2);
                   const double z = a * root - b / root;
                   const double log_normal = -(square(z) + log_two_pi) / 2;
                   const double reflected = mills_ratio(a * root + b / root);
                   return z > 0 ? log_normal + std::log(mills_ratio(z) - reflected)
                                : std::log(normal_survival(z) - std::exp(log_normal) * reflected);
                 }};
  };
  return {"inverse_gaussian",
          {{1e-13, 40, "Lévy's law, as the mean grows without bound"},
           {FromZero::least, 40, "a density like x^-1.5 exp(-c x), as the mean and the shape fall to 0"}},
          curve,
          [=](const Point& x) {
            return Keyed{{"mean", frame.unit * std::sqrt(b_of(x[1]) / a_of(x[0]))},
                         {"shape", 2 * frame.unit * b_of(x[1])}};
          },
          [=](const LossSample&) {
            const double b = 0.5 / (1 / frame.harmonic_mean - 1 / frame.mean);
            return Starts{{a_of.place(b / square(frame.mean)), b_of.place(b)}};
          }};
}

/// Coordinates in which a gamma law keeps its mean as the shape grows, and its rate as the shape falls to 0.
struct GammaPoint {
  double shape;
  double rate;

  static GammaPoint at(const Point& x) {
    return {gamma_shape(x[0]), (gamma_shape(x[0]) + 1) * std::exp(x[1])};
  }
  [[nodiscard]] Point place() const { return {gamma_shape.place(shape), std::log(rate / (shape + 1))}; }

  /// Of the logarithm of rate times a gamma variable.
  [[nodiscard]] auto log_density() const {
    return [shape = shape, level = stirling(shape)](double y) {
      return level + shape - y + shape * std::log(y / shape);
    };
  }
};

Form loggamma_form(const LossFrame& frame) {
  const double shift = std::log(frame.unit);
  return {"loggamma",
          {{FromZero::least, 19, "a shapelog of 0"}, {-60, 60}},
          [=](const Point& x) {
            const GammaPoint law = GammaPoint::at(x);
            return Curve{[=, density = law.log_density()](double t) {
                           return density(law.rate * (t + shift)) - std::log(t + shift);
                         },
                         [=](double t) { return log_gamma_upper(law.shape, law.rate * (t + shift)); }};
          },
          [](const Point& x) {
            return Keyed{{"shapelog", GammaPoint::at(x).shape}, {"ratelog", GammaPoint::at(x).rate}};
          },
          [=](const LossSample&) {
            return Starts{GammaPoint{square(shift / frame.spread), shift / square(frame.spread)}.place()};
          }};
}

Form beta_form(const LossFrame& frame) {
  const double shift = std::log(frame.unit / frame.maximum);
  const auto curve = [=](const Point& x) {
    const double a = gamma_shape(x[0]);
    const double b = std::exp(x[1]);
    const double level = log_gamma(a + b) - log_gamma(a) - log_gamma(b);
    const auto log_rest = [=](double t) { return std::log(-std::expm1(t + shift)); };
    return Curve{[=](double t) { return level + a * (t + shift) + (b - 1) * log_rest(t); },
                 [=](double t) {
                   return t + shift < 0 ? log_odds_survival(a, b, t + shift - log_rest(t)) : -infinity;
                 }};
  };
  return {"beta",
          {{FromZero::least, 14, "a shape1 of 0"}, {-7, 30}},
          curve,
          [=](const Point& x) {
            return Keyed{
                {"shape1", gamma_shape(x[0])}, {"shape2", std::exp(x[1])}, {"maximum", frame.maximum}};
          },
          [=](const LossSample&) {
            return Starts{{gamma_shape.place(1), std::log(std::exp(-shift) / frame.mean - 1)}};
          }};
}

}  // namespace

LossFrame::LossFrame(const LossSample& sample) {
  const auto average = [&](auto term) {
    double sum = 0;
    for (const double loss : sample.exact) sum += term(loss);
    for (const double loss : sample.censored) sum += term(loss);
    return sum / sample.size();
  };
  unit = std::exp(average([](double loss) { return std::log(loss); }));
  // Rounded, so that it is the same in any unit.
  spread = static_cast<double>(
      static_cast<float>(std::sqrt(average([&](double loss) { return square(std::log(loss / unit)); }))));
  floor = sample.floor / unit;
  largest = sample.largest() / unit;
  mean = average([&](double loss) { return loss / unit; });
  harmonic_mean = 1 / average([&](double loss) { return unit / loss; });
}

Form gamma_form(const LossFrame& frame) {
  return {
      .name = "gamma",
      .axes = {{FromZero::least, 22, "a density like exp(-x/scale)/x, as the shape falls to 0"}, {-200, 60}},
      .curve =
          [](const Point& x) {
            const GammaPoint law = GammaPoint::at(x);
            return Curve{
                [=, density = law.log_density()](double t) { return density(law.rate * std::exp(t)); },
                [=](double t) { return log_gamma_upper(law.shape, law.rate * std::exp(t)); }};
          },
      .keys =
          [=](const Point& x) {
            return Keyed{{"shape", GammaPoint::at(x).shape}, {"scale", frame.unit / GammaPoint::at(x).rate}};
          },
      .starts =
          [=](const LossSample& sample) {
            const double shape = 0.5 / std::log(frame.mean);
            return Starts{GammaPoint{shape, shape / frame.mean}.place(),
                          GammaPoint{1, 1 / mean_excess(sample, frame)}.place()};
          },
      .in_words = "the gamma law"};
}

Form inverse_gamma_form(const LossFrame& frame) {
  const FromZero harmonic{frame.harmonic_mean / 2};
  return {.name = "inverse_gamma",
          .axes = {{-8, 22}, {FromZero::least, 200, pareto_limit}},
          .curve =
              [=](const Point& x) {
                const GammaPoint law{std::exp(x[0]), std::exp(x[0]) * harmonic(x[1])};
                return Curve{
                    [=, density = law.log_density()](double t) { return density(law.rate * std::exp(-t)); },
                    [=](double t) { return log_gamma_lower(law.shape, law.rate * std::exp(-t)); }};
              },
          .keys =
              [=](const Point& x) {
                return Keyed{{"shape", std::exp(x[0])},
                             {"scale", frame.unit * std::exp(x[0]) * harmonic(x[1])}};
              },
          .starts =
              [=](const LossSample&) {
                return Starts{
                    {std::log(-0.5 / std::log(frame.harmonic_mean)), harmonic.place(frame.harmonic_mean)}};
              },
          .in_words = "the inverse_gamma law"};
}

Form pareto_from_least_loss(const LossFrame& frame) {
  Form form = pareto_pieces(frame, {}, true);
  form.in_words = "Pareto's law (pareto1) from the least loss on";
  return form;
}

std::span<const SeverityModel> severity_models() {
  static constexpr auto models = std::to_array<SeverityModel>({
      {"exponential", exponential_form},
      {"gamma", gamma_form},
      {"lognormal", lognormal_form},
      {"weibull", weibull_form},
      {"lomax", lomax_form},
      {"pareto1", pareto1_form},
      {"gpd", gpd_form},
      {"burr", burr_form},
      {"loglogistic", loglogistic_form},
      {"inverse_gamma", inverse_gamma_form},
      {"inverse_weibull", inverse_weibull_form},
      {"inverse_gaussian", inverse_gaussian_form},
      {"transformed_beta", transformed_beta_form},
      {"loggamma", loggamma_form},
      {"beta", beta_form},
      {"piecewise_pareto", piecewise_pareto_form},
  });
  return models;
}

}  // namespace cramer
