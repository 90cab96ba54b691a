#include "inference/counts/count_tests.hpp"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <numeric>
#include <utility>

namespace cramer {
namespace {

// Small enough to live on the stack.
using MomentVector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, max_moment_order, 1>;
using MomentMatrix =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, max_moment_order, max_moment_order>;

MomentVector falling_powers(std::size_t count, int orders) {
  MomentVector powers(orders);
  double product = 1;
  for (int k = 0; k < orders; ++k) powers(k) = product *= static_cast<double>(count) - k;
  return powers;
}

/// The means and covariances (27) of N, N (N - 1), and so on.
struct FactorialMoments {
  double policies;
  MomentVector mean;
  MomentMatrix covariance;

  FactorialMoments(std::span<const double> weights, int orders)
      : policies(std::accumulate(weights.begin(), weights.end(), 0.0)),
        mean(MomentVector::Zero(orders)),
        covariance(MomentMatrix::Zero(orders, orders)) {
    for (std::size_t n = 1; n < weights.size(); ++n)
      mean += weights[n] / policies * falling_powers(n, orders);
    for (std::size_t n = 0; n < weights.size(); ++n) {
      const MomentVector deviation = falling_powers(n, orders) - mean;
      covariance.noalias() += weights[n] / policies * deviation * deviation.transpose();
    }
  }

  /// The moment of order k grows like years^k, so each is a ratio of two sums over the policies.
  FactorialMoments(const CountExperience& experience, int orders)
      : policies(0), mean(MomentVector::Zero(orders)), covariance(MomentMatrix::Zero(orders, orders)) {
    const auto powers_of = [orders](double years) {
      MomentVector powers(orders);
      for (int k = 0; k < orders; ++k) powers(k) = years * (k > 0 ? powers(k - 1) : 1);
      return powers;
    };
    MomentVector exposure = MomentVector::Zero(orders);
    for (const auto& [years, table] : experience) {
      policies += policies_in(table);
      exposure += policies_in(table) * powers_of(years);
      for (std::size_t n = 1; n < table.size(); ++n) mean += table[n] * falling_powers(n, orders);
    }
    mean = mean.cwiseQuotient(exposure);
    for (const auto& [years, table] : experience) {
      const MomentVector expected = mean.cwiseProduct(powers_of(years));
      for (std::size_t n = 0; n < table.size(); ++n) {
        if (table[n] == 0) continue;
        const MomentVector deviation = (falling_powers(n, orders) - expected).cwiseQuotient(exposure);
        covariance.noalias() += table[n] * policies * deviation * deviation.transpose();
      }
    }
  }
};

/// T f' Ψ^-1 f, or undefined if Ψ is singular.
TestResult wald(const MomentVector& f, const MomentMatrix& psi, double policies) {
  const MomentVector scale = psi.diagonal().cwiseSqrt().cwiseInverse();
  const Eigen::LLT<MomentMatrix> factor(scale.asDiagonal() * psi * scale.asDiagonal());
  if (!scale.allFinite() || factor.info() != Eigen::Success ||
      factor.matrixLLT().diagonal().minCoeff() < 1e-6)
    return {};
  return TestResult::chi_square(policies * factor.matrixL().solve(scale.cwiseProduct(f)).squaredNorm(),
                                static_cast<double>(f.size()));
}

TestResult poisson_test(const FactorialMoments& m, int p) {
  double largest = -infinity;
  for (int k = 1; k <= p; ++k) {
    const double slope = (k + 1) * std::pow(m.mean(0), k);
    const double psi =
        square(slope) * m.covariance(0, 0) - 2 * slope * m.covariance(0, k) + m.covariance(k, k);
    if (!(psi > 0)) return {};
    largest = std::max(largest, (std::pow(m.mean(0), k + 1) - m.mean(k)) * std::sqrt(m.policies / psi));
  }
  TestResult result = TestResult::upper_normal(largest);
  result.p_value = std::min(p * result.p_value, 1.0);
  return result;
}

// A gamma law's moment of order k is Π (μ1 + j s) over j < k, with s = μ2/μ1 - μ1.
TestResult gamma_test(const FactorialMoments& m, int q) {
  const double first = m.mean(0);
  const double second = m.mean(1);
  if (!(second > 0)) return {};
  MomentVector f(q);
  MomentMatrix slopes = MomentMatrix::Zero(q, q + 2);
  double moment = second;
  double by_first = 0;
  double by_second = 1;
  for (int i = 0; i < q; ++i) {
    const double j = i + 2;
    const double factor = first + j * (second / first - first);
    by_first = by_first * factor + moment * (1 - j - j * second / square(first));
    by_second = by_second * factor + moment * j / first;
    moment *= factor;
    f(i) = m.mean(i + 2) - moment;
    slopes(i, 0) = -by_first;
    slopes(i, 1) = -by_second;
    slopes(i, i + 2) = 1;
  }
  return wald(f, slopes.lazyProduct(m.covariance).eval().lazyProduct(slopes.transpose()), m.policies);
}

/// The null law is half 0 and half chi-square.
template <class Counts>
TestResult background_test(const CountFit& smaller, const CountFit& larger, const Counts& counts) {
  if (!smaller.law || !larger.law) return {};
  const double gain = larger.remark.status == no_background.status
                          ? 0
                          : log_likelihood(*larger.law, counts) - log_likelihood(*smaller.law, counts);
  TestResult result = TestResult::chi_square(std::max(2 * gain, 0.0), 1);
  result.p_value = result.statistic > 0 ? result.p_value / 2 : 1;
  return result;
}

}  // namespace

std::vector<Parameter> mixing_moments(const CountExperience& experience, int orders) {
  const FactorialMoments m(experience, orders);
  std::vector<Parameter> moments;
  moments.reserve(static_cast<std::size_t>(orders));
  for (int k = 0; k < orders; ++k)
    moments.push_back(
        {fmt::format("moment_{}", k + 1), m.mean(k), std::sqrt(m.covariance(k, k) / m.policies)});
  return moments;
}

TestResult carriere_poisson(const CountTable& table, int p) { return poisson_test({table, p + 1}, p); }
TestResult carriere_poisson(const CountExperience& experience, int p) {
  return poisson_test({experience, p + 1}, p);
}
TestResult carriere_gamma(const CountTable& table, int q) { return gamma_test({table, q + 2}, q); }
TestResult carriere_gamma(const CountExperience& experience, int q) {
  return gamma_test({experience, q + 2}, q);
}

SpecifiedLaw::SpecifiedLaw(std::vector<double> probabilities)
    : probabilities_(std::move(probabilities)), tails_(probabilities_.size() + 1) {
  std::partial_sum(probabilities_.rbegin(), probabilities_.rend(), tails_.rbegin() + 1);
}

std::size_t SpecifiedLaw::default_classes(double policies) const {
  return std::max<std::size_t>(static_cast<std::size_t>(std::ranges::count_if(
                                   tails_, [&](double tail) { return tail * policies >= 5; })),
                               2) -
         1;
}

// The quadratic form of (48) is Pearson's statistic with one more class for the rest.
TestResult SpecifiedLaw::by_probabilities(const CountTable& table, std::size_t r) const {
  if (r >= probabilities_.size()) return {};
  const double policies = std::accumulate(table.begin(), table.end(), 0.0);
  double rest = policies;
  double statistic = 0;
  double df = 0;
  for (std::size_t n = 0; n < r; ++n) {
    const double observed = n < table.size() ? table[n] : 0;
    rest -= observed;
    // A class that cannot occur counts only if it does.
    if (probabilities_[n] == 0 && observed == 0) continue;
    ++df;
    statistic += square(observed - policies * probabilities_[n]) / (policies * probabilities_[n]);
  }
  return TestResult::chi_square(statistic + square(rest - policies * tails_[r]) / (policies * tails_[r]), df);
}

TestResult SpecifiedLaw::by_moments(const CountTable& table, int r) const {
  const FactorialMoments exact(probabilities_, r);
  const FactorialMoments sample(table, r);
  return wald(sample.mean - exact.mean, exact.covariance, sample.policies);
}

TestResult specified_moments(const CountExperience& experience, const Frequency& law, int r) {
  MomentVector gap = MomentVector::Zero(r);
  MomentMatrix covariance = MomentMatrix::Zero(r, r);
  for (const auto& [years, table] : experience) {
    const FactorialMoments exact(all_count_probabilities(over_years(law, years)), r);
    const FactorialMoments sample(table, r);
    gap += sample.policies * (sample.mean - exact.mean);
    covariance += sample.policies * exact.covariance;
  }
  return wald(gap, covariance, 1);
}

TestResult delaporte_likelihood_ratio(const CountTable& table) {
  const CountFit smaller = fit_negative_binomial(table);
  return background_test(smaller, fit_delaporte(table, smaller), table);
}

TestResult delaporte_likelihood_ratio(const CountExperience& experience) {
  return background_test(fit_experience(count_model("negative_binomial"), experience),
                         fit_experience(count_model("delaporte"), experience), experience);
}

TestResult overdispersion_score(double squared_residuals, double claims, double squared_premiums) {
  return TestResult::upper_normal((squared_residuals - claims) / std::sqrt(2 * squared_premiums));
}

TestResult overdispersion_score(const CountTable& table) {
  const TableMoments m(table);
  return overdispersion_score((m.policies - 1) * m.variance, m.policies * m.mean,
                              m.policies * square(m.mean));
}

TestResult pearson(std::span<const double> observed, std::span<const double> expected,
                   int fitted_parameters) {
  double statistic = 0;
  for (std::size_t i = 0; i < observed.size(); ++i)
    statistic += observed[i] == expected[i] ? 0 : square(observed[i] - expected[i]) / expected[i];
  const double df = static_cast<double>(observed.size()) - 1 - fitted_parameters;
  if (df < 1) return {.statistic = statistic, .df = std::max(df, 0.0)};
  TestResult result = TestResult::chi_square(statistic, df);
  result.evidence = (std::cbrt(statistic / df) - 1 + 2 / (9 * df)) * std::sqrt(4.5 * df);
  return result;
}

TestResult pooled_chi_square(const CountTable& table, std::span<const double> probabilities,
                             int fitted_parameters, std::size_t last_class) {
  const double policies = std::accumulate(table.begin(), table.end(), 0.0);
  std::vector<double> observed{0};
  std::vector<double> expected{0};
  double observed_left = policies;
  double expected_left = policies;
  for (std::size_t n = 0; n < probabilities.size() && (last_class > 0 ? n < last_class : expected_left >= 5);
       ++n) {
    const double count = n < table.size() ? table[n] : 0;
    observed.back() += count;
    expected.back() += policies * probabilities[n];
    observed_left -= count;
    expected_left -= policies * probabilities[n];
    if (last_class > 0 || (expected.back() >= 5 && expected_left >= 5)) {
      observed.push_back(0);
      expected.push_back(0);
    }
  }
  observed.back() += observed_left;
  expected.back() += std::max(expected_left, 0.0);
  return pearson(observed, expected, fitted_parameters);
}

TestResult pooled_chi_square(const CountTable& table, const Frequency& law, int fitted_parameters,
                             std::size_t last_class) {
  return pooled_chi_square(table, count_probabilities(law, std::max(2 * table.size() + 2, last_class)),
                           fitted_parameters, last_class);
}

}  // namespace cramer
