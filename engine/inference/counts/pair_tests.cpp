#include "inference/counts/pair_tests.hpp"

#include <algorithm>
#include <numeric>

namespace cramer {

// Under independence, the product of a policy's deviations has the product of their variances. Mixing makes
// those grow faster than the years, so they are taken among policies of like years.
TestResult bivariate_independence(const PairExperience& experience) {
  const PairMoments m(experience);
  double years = 0;
  double variance = 0;
  for (const auto& [length, table] : pooled(experience)) {
    const PairMoments own(table);
    const auto about_mean = [&, length = length](std::size_t i) {
      return own.variances.at(i) + square(own.means.at(i) - length * m.means.at(i));
    };
    years += own.policies * length;
    variance += own.policies * about_mean(0) * about_mean(1);
  }
  return TestResult::two_sided_normal(m.covariance * years / std::sqrt(variance));
}

TestResult pair_chi_square(const PairExperience& experience, const Portfolio& law, int fitted_parameters,
                           const std::vector<PairClass>& classes) {
  const PairTable table = merged(experience);
  const double policies = policies_in(table);
  // Wide enough for open classes to miss nothing that counts.
  const std::size_t margin = classes.empty() ? 1 : 24;
  const std::size_t columns = table.columns + margin;
  const std::vector<double> probabilities = cell_probabilities(law, experience, table.rows + margin, columns);
  std::vector<double> observed(classes.size());
  std::vector<double> expected(classes.size());
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    const std::size_t x = i / columns;
    const std::size_t y = i % columns;
    const auto holds = [&](const PairClass& c) {
      return c.x[0] <= static_cast<double>(x) && static_cast<double>(x) <= c.x[1] &&
             c.y[0] <= static_cast<double>(y) && static_cast<double>(y) <= c.y[1];
    };
    auto at = static_cast<std::size_t>(std::ranges::find_if(classes, holds) - classes.begin());
    if (classes.empty() && policies * probabilities[i] >= 5) {
      at = observed.size();
      observed.push_back(0);
      expected.push_back(0);
    } else if (at == classes.size()) {
      continue;
    }
    observed[at] += x < table.rows && y < table.columns ? table.policies[x * table.columns + y] : 0;
    expected[at] += policies * probabilities[i];
  }
  const double observed_rest = policies - std::accumulate(observed.begin(), observed.end(), 0.0);
  const double expected_rest = policies - std::accumulate(expected.begin(), expected.end(), 0.0);
  if (observed_rest > 0 || expected_rest > 1e-6 * policies) {
    observed.push_back(observed_rest);
    expected.push_back(std::max(expected_rest, 0.0));
  }
  return pearson(observed, expected, fitted_parameters);
}

}  // namespace cramer
