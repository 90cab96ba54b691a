#include "inference/reserving/chain_ladder.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/constants.hpp"

namespace cramer {
namespace {

/// Mack's σ² of each step. One that is seen in a single origin continues the fall of the two before it.
std::vector<double> step_variances(const Triangle& triangle, const Development& development) {
  const std::vector<double>& factors = development.factors;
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
    if (development.volumes[j] == 0) {
      variances[j] = 0;
    } else if (counts[j] > 1) {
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

// In the next year the amount D makes a step that the volume S has made before. It misses its forecast by an
// error of variance σ² D (1 + D/S). That goes in full to its own origin, and through the new factor, in the
// share C/(S + D), to an amount C that makes the step later.
std::vector<double> one_year_errors(const Triangle& triangle, const Development& development,
                                    std::span<const double> variances, std::size_t year) {
  const std::size_t origins = triangle.known.size();
  const std::vector<double> onward = development.to_ultimate();
  std::vector<double> projected = development.latest;
  std::vector<double> squares(origins + 1);
  for (std::size_t j = 0; j < variances.size(); ++j) {
    const auto is_ahead = [&](std::size_t origin) { return triangle.known[origin] <= j + 1; };
    const auto is_next = [&](std::size_t origin) { return j + 1 < triangle.known[origin] + year; };
    const double volume = development.volumes[j];
    double next = 0;
    double later = 0;
    for (std::size_t origin = 0; origin < origins; ++origin) {
      if (is_ahead(origin)) (is_next(origin) ? next : later) += projected[origin];
    }
    const auto term = [&](double amount, double share) {
      if (amount == 0 || volume == 0) return 0.0;
      return amount < 0 ? not_a_number
                        : variances[j] * amount * (1 + amount / volume) * square(share * onward[j + 1]);
    };
    squares.back() += term(next, 1 + later / (volume + next));
    for (std::size_t origin = 0; origin < origins; ++origin) {
      if (!is_ahead(origin)) continue;
      squares[origin] +=
          is_next(origin) ? term(projected[origin], 1) : term(next, projected[origin] / (volume + next));
      projected[origin] *= development.factors[j];
    }
  }
  for (double& error : squares) error = std::sqrt(error);
  return squares;
}

}  // namespace

void Development::assign(const Triangle& shape, std::span<const double> amounts) {
  const std::size_t steps = shape.developments.size() - 1;
  volumes.assign(steps, 0);
  ends.assign(steps, 0);
  factors.resize(steps);
  latest.resize(shape.known.size());
  for_each_step(
      shape, amounts,
      [&](std::size_t j, double before, double after) {
        volumes[j] += before;
        ends[j] += after;
      },
      [&](std::size_t origin, double sum) { latest[origin] = sum; });
  for (std::size_t j = 0; j < steps; ++j) factors[j] = volumes[j] != 0 ? ends[j] / volumes[j] : 1;
}

double Development::reserve(const Triangle& shape, std::size_t origin) const {
  double ultimate = latest[origin];
  for (const double factor : std::span(factors).subspan(shape.known[origin] - 1)) ultimate *= factor;
  return ultimate - latest[origin];
}

double Development::total_reserve(const Triangle& shape) const {
  double total = 0;
  for (std::size_t origin = 0; origin < latest.size(); ++origin) total += reserve(shape, origin);
  return total;
}

std::vector<double> Development::to_ultimate() const {
  std::vector<double> products(factors.size() + 1, 1);
  for (std::size_t j = factors.size(); j-- > 0;) products[j] = products[j + 1] * factors[j];
  return products;
}

std::vector<double> Development::projected(const Triangle& shape, std::optional<std::size_t> origin) const {
  std::vector<double> amounts(factors.size() + 1);
  for (std::size_t i = 0; i < latest.size(); ++i)
    amounts[shape.known[i] - 1] += origin.value_or(i) == i ? latest[i] : 0;
  for (std::size_t j = 0; j < factors.size(); ++j) amounts[j + 1] += amounts[j] * factors[j];
  amounts.pop_back();
  return amounts;
}

// A cell adds to its origin's latest amount, to the end of the step that leads to it, and to both the volume
// and the end of each later step.
std::vector<double> Development::slopes(const Triangle& shape, std::optional<std::size_t> origin) const {
  const std::vector<double> onward = to_ultimate();
  std::vector<double> by_end = projected(shape, origin);
  for (std::size_t j = 0; j < by_end.size(); ++j)
    by_end[j] *= volumes[j] != 0 ? onward[j + 1] / volumes[j] : 0;
  std::vector<double> found;
  for (std::size_t i = 0; i < latest.size(); ++i) {
    const std::size_t first = found.size();
    found.resize(first + shape.known[i]);
    double later = origin.value_or(i) == i ? onward[shape.known[i] - 1] - 1 : 0;
    for (std::size_t period = shape.known[i] - 1; period > 0; --period) {
      found[first + period] = later + by_end[period - 1];
      later += by_end[period - 1] * (1 - factors[period - 1]);
    }
    found[first] = later;
  }
  return found;
}

ChainLadder chain_ladder(const Triangle& triangle, std::size_t year) {
  const Development development(triangle);
  const std::vector<double> variances = step_variances(triangle, development);
  const std::size_t origins = triangle.known.size();
  ChainLadder result{
      development.factors, {}, std::vector<double>(origins + 1), std::vector<double>(origins + 1)};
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
  std::vector<double> projected = development.latest;
  for (std::size_t j = 0; j < variances.size(); ++j) {
    const bool seen = development.volumes[j] != 0;
    const double factor_variance = seen ? variances[j] / development.volumes[j] : 0;
    result.factor_errors.push_back(seen ? std::sqrt(factor_variance) : not_a_number);
    const auto advance = [&](double& error, double amount) {
      result.has_negative_amount |= amount < 0;
      if (amount == 0 && error == 0) return;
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
  result.one_year_errors = one_year_errors(triangle, development, variances, year);
  for (std::size_t i = 0; i <= origins; ++i) {
    if (std::isnan(result.std_errors[i])) result.one_year_errors[i] = not_a_number;
  }
  return result;
}

}  // namespace cramer
