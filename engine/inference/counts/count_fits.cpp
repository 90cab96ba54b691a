#include "inference/counts/count_fits.hpp"

#include <algorithm>

#include "inference/counts/delaporte_likelihood.hpp"
#include "numerics/solvers.hpp"

namespace cramer {
namespace {

/// The variance of the mixing law over the squared mean, by moments with the divisor of maximum likelihood.
double excess_dispersion(const TableMoments& m) {
  return (m.variance * (m.policies - 1) / m.policies - m.mean) / square(m.mean);
}

CountFit fit_poisson(const CountTable& table) { return {Poisson{TableMoments(table).mean}}; }

// With lambda = m (1 - theta), the score in theta is Σ n (n - 1)/(m + (n - m) theta) - T m (Consul 1989).
CountFit fit_generalized_poisson(const CountTable& table) {
  const TableMoments m(table);
  if (m.mean == 0) return {std::nullopt, no_claims};
  double largest = 0;
  const auto score = [&](double theta) {
    double sum = m.policies * m.mean;
    for (std::size_t i = 2; i < table.size(); ++i) {
      const auto n = static_cast<double>(i);
      if (table[i] > 0) sum -= table[i] * n * (n - 1) / (m.mean + (n - m.mean) * theta);
    }
    return sum;
  };
  for (std::size_t n = 0; n < table.size(); ++n) largest = table[n] > 0 ? static_cast<double>(n) : largest;
  const double lowest = largest > 2 * m.mean ? -m.mean / (largest - m.mean) * (1 - 1e-12) : -1;
  if (largest < 2 || score(lowest) >= 0 || score(0.999) <= 0)
    return {std::nullopt, {FitStatus::infeasible, "the likelihood has no maximum with theta in (-1, 0.999)"}};
  const double theta = find_root(score, lowest, 0.999);
  const GeneralizedPoisson law{m.mean * (1 - theta), theta};
  if (law.lambda + 30 * theta > 0) return {law};
  // The law is cut at a small count and rescaled, which that score leaves out.
  const Objective f = [&](const Point& x) {
    return std::exp(x[0]) + largest * x[1] > 0
               ? log_likelihood(GeneralizedPoisson{std::exp(x[0]), x[1]}, table)
               : -infinity;
  };
  const Point start{std::log(law.lambda), theta};
  const Point top = maximise(f, start, {start[0] - 3, -1}, {start[0] + 3, 0});
  return {f(top) > f(start) ? GeneralizedPoisson{std::exp(top[0]), top[1]} : law};
}

// Ruohonen's methods 1 and 2, with his conditions for a feasible solution.

CountFit fit_delaporte_by_moments(const CountTable& table) {
  const TableMoments m(table);
  if (!(m.variance > m.mean)) return {std::nullopt, underdispersed};
  if (m.third <= 2 * square(m.variance) / m.mean - m.variance) return {std::nullopt, too_little_skew};
  const double rate = 2 * (m.variance - m.mean) / (m.third - 3 * m.variance + 2 * m.mean);
  return {delaporte_from(m.mean, m.variance - m.mean, (m.variance - m.mean) * rate)};
}

CountFit fit_delaporte_by_zero_class(const CountTable& table) {
  const TableMoments m(table);
  if (!(m.variance > m.mean)) return {std::nullopt, underdispersed};
  const double excess = m.variance - m.mean;
  const auto gap = [&](double mixed) {
    return m.mean - mixed + std::log(table[0] / m.policies) +
           (mixed > 0 ? square(mixed) / excess * std::log1p(excess / mixed) : 0);
  };
  if (gap(0) <= 0 || gap(m.mean) >= 0) return {std::nullopt, odd_zero_class};
  return {delaporte_from(m.mean, excess, find_root(gap, 0, m.mean))};
}

}  // namespace

TableMoments::TableMoments(const CountTable& table) {
  for (std::size_t n = 0; n < table.size(); ++n) {
    policies += table[n];
    mean += table[n] * static_cast<double>(n);
  }
  mean /= policies;
  for (std::size_t n = 0; n < table.size(); ++n) {
    const double deviation = static_cast<double>(n) - mean;
    variance += table[n] * square(deviation) / (policies - 1);
    third += table[n] * square(deviation) * deviation / (policies - 1);
  }
}

double log_likelihood(const Frequency& law, const CountTable& table) {
  double sum = 0;
  // The table of a large portfolio's yearly counts is nearly all empty.
  if (!std::holds_alternative<MixedPoisson>(law) && !is_truncated(law)) {
    for (std::size_t n = 0; n < table.size(); ++n)
      sum += table[n] > 0 ? table[n] * log_count_term(law, static_cast<double>(n)) : 0;
    return sum;
  }
  const std::vector<double> logs = log_count_probabilities(law, table.size());
  for (std::size_t n = 0; n < table.size(); ++n) sum += table[n] > 0 ? table[n] * logs[n] : 0;
  return sum;
}

// Each mixed law has the sample's mean at its maximum, which saves a dimension.

// With d = 1/size, minus the score is T (m d - ln(1 + m d))/d² - Σ #(N > j) j/(1 + j d).
CountFit fit_negative_binomial(const CountTable& table) {
  const TableMoments m(table);
  if (m.mean == 0) return {std::nullopt, no_claims};
  if (!(excess_dispersion(m) > 1e-9)) return {std::nullopt, underdispersed};
  const auto score = [&](double d) {
    const double x = m.mean * d;
    double sum =
        m.policies * square(m.mean) * (x < 1e-4 ? 0.5 - x / 3 + x * x / 4 : (x - std::log1p(x)) / square(x));
    double above = 0;
    for (std::size_t j = table.size() - 1; j-- > 1;)
      sum -= (above += table[j + 1]) / (1 / static_cast<double>(j) + d);
    return sum;
  };
  // The root is unique, and mostly near the estimate by moments.
  double dispersion = find_root_near(score, excess_dispersion(m));
  if (!(dispersion > 0)) dispersion = find_root_above(score, 0, 2 * excess_dispersion(m), 1e12);
  if (!(dispersion > 0)) return {std::nullopt, {FitStatus::not_converged}};
  return {negative_binomial(m.mean, 1 / dispersion)};
}

CountFit fit_poisson_inverse_gaussian(const CountTable& table) {
  const TableMoments m(table);
  if (m.mean == 0) return {std::nullopt, no_claims};
  if (!(excess_dispersion(m) > 1e-9)) return {std::nullopt, underdispersed};
  const auto law = [&](const Point& x) { return poisson_inverse_gaussian(m.mean, std::exp(x[0])); };
  const Objective f = [&](const Point& x) { return log_likelihood(law(x), table); };
  const Point start{std::log(excess_dispersion(m))};
  const std::optional<Point> top = climb(f, start);
  return {law(top ? *top : maximise(f, start, {-21}, {14}))};
}

CountFit fit_delaporte(const CountTable& table) { return fit_delaporte(table, fit_negative_binomial(table)); }

CountFit fit_delaporte(const CountTable& table, const CountFit& negative_binomial) {
  if (!negative_binomial.law) return negative_binomial;
  const double mean = mean_count(*negative_binomial.law);
  const DelaporteLikelihood f(table, mean);
  Point start{std::log(count_moments(*negative_binomial.law).variance - mean), 0};
  if (!f.gains_from_background(start)) return {negative_binomial.law, no_background};

  const double floor = f(start);
  start[1] = -0.3;
  const auto is_top = [&](const Point& at) { return at[1] <= 0 && f(at) >= floor; };
  if (const std::optional<Point> top = f.quick_climb(start); top && is_top(*top)) return {f.law(*top)};
  if (const std::optional<Point> top = climb(f, start); top && is_top(*top)) return {f.law(*top)};
  const Point top = maximise(f, start, {start[0] - 15, -20}, {start[0] + 15, 0});
  return {is_top(top) ? f.law(top) : negative_binomial.law};
}

std::string_view name_of(CountFamily family) {
  constexpr std::array names{"poisson", "negative_binomial", "poisson_inverse_gaussian",
                             "generalized_poisson", "delaporte"};
  return names.at(static_cast<std::size_t>(family));
}

std::span<const CountModel> count_models() {
  static constexpr auto models = std::to_array<CountModel>({
      {"poisson", CountFamily::poisson, fit_poisson, 1},
      {"negative_binomial", CountFamily::negative_binomial, fit_negative_binomial, 2},
      {"poisson_inverse_gaussian", CountFamily::poisson_inverse_gaussian, fit_poisson_inverse_gaussian, 2},
      {"generalized_poisson", CountFamily::generalized_poisson, fit_generalized_poisson, 2},
      {"delaporte", CountFamily::delaporte, fit_delaporte, 3},
      {"delaporte_moments", CountFamily::delaporte, fit_delaporte_by_moments, 3, CountMethod::moments},
      {"delaporte_zero_class", CountFamily::delaporte, fit_delaporte_by_zero_class, 3,
       CountMethod::zero_class},
  });
  return models;
}

const CountModel& count_model(std::string_view name) {
  return *std::ranges::find(count_models(), name, &CountModel::name);
}

}  // namespace cramer
