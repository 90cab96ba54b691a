#include "inference/regression/graduation.hpp"

#include <algorithm>
#include <cmath>

namespace cramer {

namespace {

struct Signs {
  double positive = 0;
  double negative = 0;
  int runs = 0;

  explicit Signs(std::span<const double> deviations) {
    double last = 0;
    for (const double deviation : deviations) {
      if (deviation == 0) continue;
      (deviation > 0 ? positive : negative) += 1;
      runs += deviation * last > 0 ? 0 : 1;
      last = deviation > 0 ? 1 : -1;
    }
  }
};

double log_choose(double n, double k) {
  return k < 0 || k > n ? -infinity : log_gamma(n + 1) - log_gamma(k + 1) - log_gamma(n - k + 1);
}

}  // namespace

TestResult signs_test(std::span<const double> deviations) {
  const Signs signs(deviations);
  const auto [fewer, more] = std::minmax(signs.positive, signs.negative);
  if (more == 0) return {};
  return {signs.positive, not_a_number, std::min(2 * beta_upper(fewer + 1, more, 0.5), 1.0), more - fewer};
}

// n signs fall into k runs in C(n - 1, k - 1) ways, and the runs of the two signs alternate.
TestResult runs_test(std::span<const double> deviations) {
  const Signs signs(deviations);
  if (signs.runs < 2) return {};
  const double orders = log_choose(signs.positive + signs.negative, signs.positive);
  const auto chance = [&](int positive_runs, int negative_runs) {
    return std::exp(log_choose(signs.positive - 1, positive_runs - 1) +
                    log_choose(signs.negative - 1, negative_runs - 1) - orders);
  };
  double p = 0;
  for (int runs = 2; runs <= signs.runs; ++runs)
    p += chance(runs / 2, runs - runs / 2) + chance(runs - runs / 2, runs / 2);
  return {static_cast<double>(signs.runs), not_a_number, std::min(p, 1.0), -static_cast<double>(signs.runs)};
}

Graduation graduate(const Mortality& data, Graduator model) {
  const bool dual = model == Graduator::dual_gamma;
  Graduation result{positive_rows(model == Graduator::poisson ? data.exposures : data.deaths), {}};
  if (result.rows.size() < data.design.columns()) return result;
  const Vector& given = dual ? data.deaths : data.exposures;
  const Vector& random = dual ? data.exposures : data.deaths;
  Vector response;
  Vector weights;
  for (const std::size_t row : result.rows) {
    response.push_back(random[row] / given[row]);
    weights.push_back(given[row] / data.variance_ratios[row]);
  }
  result.fit = fit_glm({data.design.select(result.rows), response, weights},
                       dual ? Family::gamma : Family::poisson, {dual ? -data.link.power : data.link.power});
  return result;
}

}  // namespace cramer
