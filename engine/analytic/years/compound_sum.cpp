#include "analytic/years/compound_sum.hpp"

#include <algorithm>

#include "monitor/monitor.hpp"
#include "numerics/refinement.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// Damping takes wrapped terms down by exp(-27), and magnifies rounding by at most exp(9).
constexpr double damping = 27;
constexpr std::size_t padding = 3;

}  // namespace

CompoundSum::CompoundSum(PaymentStreams streams) : streams_(std::move(streams)) {
  std::vector<double> means;
  std::vector<double> seconds;
  for (const Payment& payment : streams_.payments) {
    means.push_back(payment.layer_mean(0, infinity));
    seconds.push_back(payment.second_moment());
  }
  for (const CountSource& source : streams_.sources()) {
    const CountMoments count = count_moments(source.frequency);
    double event_mean = 0;
    double event_variance = 0;
    for (const std::size_t line : source.lines) {
      const double weight = count.mean > 0 ? source.weight(line) : 0;
      if (weight == 0) continue;
      event_mean += weight * means[line];
      event_variance += weight * seconds[line] - (source.shares.empty() ? square(means[line]) : 0);
    }
    if (!source.shares.empty()) event_variance -= square(event_mean);
    // An event that has not come yet pays nothing.
    const double time = streams_.time;
    if (time < 1) event_variance = time * (event_variance + (1 - time) * square(event_mean));
    event_mean *= time;
    mean_ += count.mean * event_mean;
    variance_ += count.mean * std::max(event_variance, 0.0) + count.variance * square(event_mean);
  }
  if (std::isnan(variance_)) variance_ = infinity;
}

CompoundSum CompoundSum::until(double time) const {
  PaymentStreams earlier = streams_;
  earlier.time = time;
  return CompoundSum(std::move(earlier));
}

double CompoundSum::unit(double range) const {
  std::vector<double> atoms;
  std::vector<double> tops;
  for (const Payment& payment : streams_.payments) {
    for (const auto& atom : payment.atoms(range)) atoms.push_back(atom.first);
    if (payment.ramp.top() <= range) tops.push_back(payment.ramp.top());
  }
  const double all = common_divisor(atoms, range * 1e-8);
  const bool useful =
      all > 0 && (is_discrete() || all > range * 1e-5 || all > 1e-3 * std::ranges::max(atoms));
  return useful ? all : common_divisor(tops, range * 1e-5);
}

bool CompoundSum::is_discrete() const {
  return std::ranges::all_of(streams_.payments, [](const Payment& payment) {
    return payment.claim.continuous.empty() || payment.ramp.top() == 0;
  });
}

/// Chernoff's bound on the lower tail, by exp(-sY) <= 1 - sY + (sY)²/2. A lattice adds at most span²/4 to E
/// Y².
std::size_t CompoundSum::least_steps(double span) const {
  if (!is_narrow()) return 0;
  std::vector<std::array<double, 2>> moments;
  for (const Payment& payment : streams_.payments)
    moments.push_back(
        {payment.layer_mean(0, infinity), payment.second_moment() + payment.survival(0) * square(span) / 4});
  const auto minus_bound = [&](double log_s) {
    const double s = std::exp(log_s);
    const auto less_one = [&](std::size_t line) {
      return std::min(s * (s * moments[line][1] / 2 - moments[line][0]), 0.0);
    };
    return (streams_.log_transform(less_one).real() + 2.5 * damping) / s;
  };
  const double natural = std::log(12 / std::max(std::sqrt(variance_), span));
  return static_cast<std::size_t>(
      std::max(-find_minimum(minus_bound, natural - 6, natural + 1, 8).value / span - 1, 0.0));
}

/// ln E z^(S - first) at each point of the circle.
std::vector<Complex> CompoundSum::transform(const Circle& circle,
                                            const std::function<std::vector<Complex>(std::size_t)>& of_line,
                                            std::size_t first) const {
  std::vector<std::vector<Complex>> lines;
  lines.reserve(streams_.payments.size());
  for (std::size_t line = 0; line < streams_.payments.size(); ++line)
    lines.push_back(streams_.payments[line].ramp.top() > 0 ? of_line(line) : std::vector<Complex>());
  std::vector<Complex> values(circle.points());
  for (std::size_t k = 0; k < values.size(); ++k) {
    heed_stop();
    values[k] = streams_.log_transform([&](std::size_t line) {
      return lines[line].empty() ? 0 : lines[line][k];
    }) - circle.log_power(k, first);
  }
  return values;
}

std::optional<LatticeSum> CompoundSum::on_lattice(double range, double span, double allowance) const {
  if (range / span > 1e12) return std::nullopt;
  LatticeSum sum;
  sum.span = span;
  sum.first = std::min(least_steps(span), static_cast<std::size_t>(range / span));
  const std::size_t size = static_cast<std::size_t>(range / span) + 3 - sum.first;
  double cost = 3 * streams_.transform_cost();
  for (const Payment& payment : streams_.payments) {
    const double used =
        std::min(payment.ramp.top(extent(payment.claim).high) / span / static_cast<double>(size), 1.0);
    if (payment.ramp.top() > 0)
      cost += 250 + 60 * used *
                        static_cast<double>(payment.claim.continuous.size() + payment.claim.discrete.size());
  }
  sum.work = static_cast<double>(size) * (200 + cost);
  if (sum.work > allowance) return std::nullopt;

  const std::size_t length = transform_length(padding * size);
  const Circle circle{length, -damping / static_cast<double>(length)};
  const std::vector<Complex> steps = circle.all_less_one();

  double payments = 0;
  const auto spread = [&](std::size_t line) {
    const double claims = streams_.time * mean_claims(streams_.sources(), line);
    const double top = streams_.payments[line].ramp.top();
    payments += claims * streams_.payments[line].survival(0);
    std::vector<double> tail;
    for (std::size_t j = 0; j < size && static_cast<double>(j) * span < top * (1 - 1e-12); ++j) {
      heed_stop();
      tail.push_back(streams_.payments[line].layer_mean(static_cast<double>(j) * span,
                                                        static_cast<double>(j + 1) * span) /
                     span);
      sum.variance += tail.back() * (2 * static_cast<double>(j) + 1) * square(span) * claims;
      if (tail.back() == 0) break;
    }
    std::vector<Complex> values = circle.evaluate(std::move(tail));
    std::ranges::transform(values, steps, values.begin(), std::multiplies());
    return values;
  };
  std::vector<Complex> values = transform(circle, spread, sum.first);
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = expm1(values[k]) / steps[k];
  sum.tail = circle.coefficients(values, size);
  sum.noise = 4e-12 * any_above(0) + 1e-15 * payments;

  const auto has_atoms = [&](const Payment& payment) {
    return !payment.atoms(static_cast<double>(size) * span).empty();
  };
  if (std::ranges::none_of(streams_.payments, has_atoms)) {
    sum.atomic.resize(size);
    sum.atomic.front() = sum.first == 0 ? 1 - any_above(0) : 0;
    return sum;
  }

  const auto atoms_only = [&](std::size_t line) {
    std::vector<double> masses(size + 1);
    masses[0] = -streams_.payments[line].survival(0);
    for (const auto& [value, probability] : streams_.payments[line].atoms(static_cast<double>(size) * span)) {
      const double step = std::round(value / span);
      const bool aligned = std::abs(value / span - step) <= 1e-10 * step;
      if (aligned) masses[static_cast<std::size_t>(step)] += probability;
      sum.stray_atoms = sum.stray_atoms || !aligned;
    }
    return circle.evaluate(std::move(masses));
  };
  values = transform(circle, atoms_only, sum.first);
  for (Complex& value : values) value = std::exp(value);
  sum.atomic = circle.coefficients(values, size);
  return sum;
}

}  // namespace cramer
