#include "inference/reserving/chain_ladder.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/constants.hpp"

namespace cramer {
namespace {

/// Calls `visit(period, before, after)` for each known step of a cumulative amount, and `last(origin,
/// amount)`.
template <class Visit, class Last>
void for_each_step(const Triangle& shape, std::span<const double> amounts, Visit visit, Last last) {
  std::size_t cell = 0;
  for (std::size_t origin = 0; origin < shape.known.size(); ++origin) {
    double sum = amounts[cell++];
    for (std::size_t j = 0; j + 1 < shape.known[origin]; ++j) {
      visit(j, sum, sum + amounts[cell]);
      sum += amounts[cell++];
    }
    last(origin, sum);
  }
}

/// The sums that the factors are made of.
struct Development {
  std::span<double> volumes;
  std::span<double> factors;
  std::span<double> latest;

  Development(const Triangle& shape, std::span<const double> amounts, std::vector<double>& work) {
    const std::size_t steps = shape.developments.size() - 1;
    work.assign(2 * steps + shape.known.size(), 0);
    volumes = std::span(work).first(steps);
    factors = std::span(work).subspan(steps, steps);
    latest = std::span(work).subspan(2 * steps);
    for_each_step(
        shape, amounts,
        [&](std::size_t j, double before, double after) {
          volumes[j] += before;
          factors[j] += after;
        },
        [&](std::size_t origin, double sum) { latest[origin] = sum; });
    for (std::size_t j = 0; j < steps; ++j)
      factors[j] = volumes[j] != 0 ? factors[j] / volumes[j] : not_a_number;
  }

  [[nodiscard]] double reserve(const Triangle& shape, std::size_t origin) const {
    double ultimate = latest[origin];
    for (const double factor : factors.subspan(shape.known[origin] - 1)) ultimate *= factor;
    return ultimate - latest[origin];
  }
};

/// Mack's σ² of each step. One that is seen in a single origin continues the fall of the two before it.
std::vector<double> step_variances(const Triangle& triangle, std::span<const double> factors) {
  std::vector<double> variances(factors.size());
  std::vector<double> counts(factors.size());
  for_each_step(
      triangle, triangle.amounts,
      [&](std::size_t j, double before, double after) {
        if (before == 0) return;
        variances[j] += before > 0 ? square(after - factors[j] * before) / before : not_a_number;
        ++counts[j];
      },
      [](std::size_t, double) {});
  for (std::size_t j = 0; j < variances.size(); ++j) {
    if (counts[j] > 1) {
      variances[j] /= counts[j] - 1;
    } else if (j < 2) {
      variances[j] = not_a_number;
    } else {
      variances[j] = variances[j - 1] < variances[j - 2] ? square(variances[j - 1]) / variances[j - 2]
                                                         : variances[j - 2];
    }
  }
  return variances;
}

}  // namespace

double chain_ladder_total(const Triangle& shape, std::span<const double> amounts, std::vector<double>& work) {
  const Development development(shape, amounts, work);
  double total = 0;
  for (std::size_t origin = 0; origin < shape.known.size(); ++origin)
    total += development.reserve(shape, origin);
  return total;
}

ChainLadder chain_ladder(const Triangle& triangle) {
  std::vector<double> work;
  const Development development(triangle, triangle.amounts, work);
  const std::vector<double> variances = step_variances(triangle, development.factors);
  const std::size_t origins = triangle.known.size();
  ChainLadder result{{development.factors.begin(), development.factors.end()},
                     {},
                     std::vector<double>(origins + 1),
                     std::vector<double>(origins + 1)};
  for (std::size_t origin = 0; origin < origins; ++origin)
    result.reserves.back() += result.reserves[origin] = development.reserve(triangle, origin);

  for_each_step(
      triangle, triangle.amounts,
      [&](std::size_t, double before, double) { result.has_negative_amount |= before < 0; },
      [](std::size_t, double) {});
  if (const auto step = std::ranges::find_if(variances, [](double variance) { return std::isnan(variance); });
      step != variances.end())
    result.step_without_variance = step - variances.begin();

  // Mack's (1999) recursion, for each origin and for the sum of those that are being projected.
  std::vector<double> projected(development.latest.begin(), development.latest.end());
  for (std::size_t j = 0; j < variances.size(); ++j) {
    const double factor_variance = variances[j] / development.volumes[j];
    result.factor_errors.push_back(std::sqrt(factor_variance));
    const auto advance = [&](double& error, double amount) {
      result.has_negative_amount |= amount < 0;
      error = amount < 0
                  ? not_a_number
                  : error * square(result.factors[j]) + amount * (variances[j] + amount * factor_variance);
    };
    double sum = 0;
    for (std::size_t origin = 0; origin < origins; ++origin) {
      if (triangle.known[origin] > j + 1) continue;
      advance(result.std_errors[origin], projected[origin]);
      sum += projected[origin];
      projected[origin] *= result.factors[j];
    }
    if (std::ranges::min(triangle.known) <= j + 1) advance(result.std_errors.back(), sum);
  }
  for (double& error : result.std_errors) error = std::sqrt(error);
  return result;
}

}  // namespace cramer
