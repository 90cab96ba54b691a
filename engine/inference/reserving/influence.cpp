#include "inference/reserving/influence.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <vector>

#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

double median(Vector values) {
  std::ranges::sort(values);
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

/// A change that is slight beside the amounts so far drives nothing, however small the reserve.
bool is_material(double change, const Development& development) {
  return std::abs(change) >
         0.01 * std::abs(std::reduce(development.latest.begin(), development.latest.end()));
}

DrivingCell cell_at(const Triangle& triangle, std::size_t cell, double usual, double figure) {
  std::size_t origin = 0;
  std::size_t period = cell;
  while (period >= triangle.known[origin]) period -= triangle.known[origin++];
  return {origin, period, triangle.amounts[cell], usual, figure};
}

/// Each increment at the median growth of its step; a first one at the median of the origins around it. Where
/// fewer than three origins could say, a cell stays as it is.
Vector usual_amounts(const Triangle& triangle) {
  std::vector<Vector> growths(triangle.developments.size() - 1);
  const auto nothing = [](std::size_t, double) {};
  for_each_step(
      triangle, triangle.amounts,
      [&](std::size_t j, double before, double after) {
        if (before > 0) growths[j].push_back(after / before - 1);
      },
      nothing);
  Vector typical;
  for (const Vector& own : growths) typical.push_back(own.size() >= 3 ? median(own) : not_a_number);
  Vector firsts;
  for (std::size_t i = 0, cell = 0; i < triangle.known.size(); cell += triangle.known[i++])
    firsts.push_back(triangle.amounts[cell]);
  Vector usual;
  for (std::size_t i = 0; i < firsts.size(); ++i) {
    const auto from =
        firsts.begin() + std::clamp<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(i) - 1, 0,
                                                    std::max<std::ptrdiff_t>(std::ssize(firsts) - 3, 0));
    double before = triangle.amounts[usual.size()];
    usual.push_back(firsts.size() >= 3 ? median({from, from + 3}) : before);
    for (std::size_t j = 0; j + 1 < triangle.known[i]; ++j) {
      const double amount = triangle.amounts[usual.size()];
      usual.push_back(std::isnan(typical[j]) || before <= 0 ? amount : typical[j] * before);
      before += amount;
    }
  }
  return usual;
}

}  // namespace

std::optional<DrivingFactor> driving_factor(const Triangle& triangle) {
  const Development development(triangle);
  const Vector& factors = development.factors;
  const Vector applied = development.projected(triangle);
  const Vector onward = development.to_ultimate();
  const double reserve = development.total_reserve(triangle);
  std::optional<DrivingFactor> found;
  double greatest = std::abs(reserve) / 3;
  for (std::size_t j = 0; j < factors.size(); ++j) {
    const double part = applied[j] * (factors[j] - 1) * onward[j + 1];
    const auto behind = static_cast<double>(
        std::ranges::count_if(triangle.known, [j](std::size_t known) { return known > j + 1; }));
    const double ahead = static_cast<double>(triangle.known.size()) - behind;
    const bool thin = std::abs(applied[j]) / ahead > 10 * std::abs(development.volumes[j]) / behind;
    const bool lone = behind <= 2 && j > 0 && std::abs(factors[j] - 1) > 2 * std::abs(factors[j - 1] - 1);
    if (!(thin || lone) || !(std::abs(part) > greatest) || !is_material(part, development)) continue;
    greatest = std::abs(part);
    found = {j, applied[j], reserve - part};
  }
  return found;
}

std::optional<DrivingCell> driving_cell(const Triangle& triangle) {
  // Next to a factor that divides by little, any cell in its sum could make the reserve greater still.
  const bool only_lower = driving_factor(triangle).has_value();
  Development development(triangle);
  const double reserve = development.total_reserve(triangle);
  const Vector usual = usual_amounts(triangle);
  // The derivatives pick some candidates, and the chain ladder is run again without each.
  Vector effects = development.slopes(triangle);
  for (std::size_t k = 0; k < effects.size(); ++k)
    effects[k] = std::abs(effects[k] * (triangle.amounts[k] - usual[k]));
  std::optional<DrivingCell> found;
  double greatest = 0;
  for (int candidate = 0; candidate < 8; ++candidate) {
    const auto cell = static_cast<std::size_t>(std::ranges::max_element(effects) - effects.begin());
    effects[cell] = -1;
    Vector amounts = triangle.amounts;
    amounts[cell] = usual[cell];
    development.assign(triangle, amounts);
    const double other = development.total_reserve(triangle);
    const double change = std::abs(other - reserve);
    if (only_lower && std::abs(other) > std::abs(reserve)) continue;
    if (change <= std::max(greatest, std::min(std::abs(reserve), std::abs(other)) / 2) ||
        !is_material(change, development))
      continue;
    greatest = change;
    found = cell_at(triangle, cell, usual[cell], other);
  }
  return found;
}

// A cell with the residual e and the leverage h adds e²/(1 - h) to the sum of squares. Under normal errors
// that share of the sum is beta with the shapes 1/2 and (df - 1)/2.
std::optional<DrivingCell> driving_logarithm(const Triangle& triangle, const LogLinear& model) {
  const double df = model.fit().df;
  const double squares = df * model.variance();
  std::size_t worst = 0;
  double part = 0;
  double gap = 0;
  for (std::size_t k = 0; k < model.known().size(); ++k) {
    const LogLinear::Cell& cell = model.known()[k];
    const double residual = std::log(triangle.amounts[k]) - cell.log_mean;
    // Of two cells that mirror each other, the smaller is the likelier stand-in for a zero.
    const double own =
        cell.leverage < 1 - 1e-9 ? square(residual) / (1 - cell.leverage) * (residual < 0 ? 1 + 1e-9 : 1) : 0;
    if (own > part) std::tie(worst, part, gap) = std::tuple(k, own, residual / (1 - cell.leverage));
  }
  if (df < 2 || part == 0) return std::nullopt;
  const double without = std::max(squares - part, 0.0) / (df - 1);
  const double chance = static_cast<double>(model.known().size()) *
                        beta_upper(0.5, (df - 1) / 2, std::min(part / squares, 1.0));
  if (chance > 0.01 || (model.variance() - without) / 2 < std::log(1.1)) return std::nullopt;
  return cell_at(triangle, worst, triangle.amounts[worst] * std::exp(-gap), without);
}

}  // namespace cramer
