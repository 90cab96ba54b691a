#include "studies/common/count_hypotheses.hpp"

#include <numeric>

#include "input/readers/read_portfolio.hpp"

namespace cramer {

CountTestOptions::CountTestOptions(const Section& section)
    : poisson_moments(static_cast<int>(section.count("poisson_moments", 1, max_moment_order - 1, 1))),
      gamma_moments(static_cast<int>(section.count("gamma_moments", 1, max_moment_order - 2, 1))),
      specified_moments(static_cast<int>(section.count("specified_moments", 1, max_moment_order, 3))),
      specified_classes(section.count("specified_classes", 1, 1e6, 0)),
      last_class(section.count("last_class", 1, 1e6, 0)) {
  if (section.has("null")) null = read_tabled_frequency(section.section("null"));
}

Frequency read_tabled_frequency(const Section& keys) {
  Frequency law = read_frequency(keys, Arrivals::yearly_counts);
  if (mean_count(law) > 1e5 || all_count_probabilities(law).empty()) {
    keys.fail("family", "these counts reach beyond a million claims a policy.",
              "Give the claims of one policy, not of the portfolio.");
  }
  return law;
}

CountTest make_count_test(std::string_view name, const CountTestOptions& options, double policies) {
  if (name == "carriere_poisson")
    return [p = options.poisson_moments](const CountTable& table) { return carriere_poisson(table, p); };
  if (name == "carriere_gamma")
    return [q = options.gamma_moments](const CountTable& table) { return carriere_gamma(table, q); };
  if (name == "delaporte_likelihood_ratio")
    return [](const CountTable& table) { return delaporte_likelihood_ratio(table); };
  if (name == "overdispersion_score")
    return [](const CountTable& table) { return overdispersion_score(table); };
  SpecifiedLaw law(options.null.value_or(Poisson{1}));
  if (name == "carriere_specified_moments")
    return [law = std::move(law), r = options.specified_moments](const CountTable& table) {
      return law.by_moments(table, r);
    };
  const std::size_t r =
      options.specified_classes > 0 ? options.specified_classes : law.default_classes(policies);
  return [law = std::move(law), r](const CountTable& table) { return law.by_probabilities(table, r); };
}

CountTest make_fit_test(const CountModel& model, const CountTestOptions& options) {
  return [&model, last_class = options.last_class](const CountTable& table) {
    const CountFit fit = model.fit(table);
    return fit.law ? pooled_chi_square(table, *fit.law, model.parameters, last_class) : TestResult();
  };
}

Frequency nearest_null(std::string_view test_or_family, const CountTestOptions& options,
                       CountMoments moments) {
  const auto [mean, variance] = moments;
  if (test_or_family.starts_with("carriere_specified")) return options.null.value_or(Poisson{mean});
  if (test_or_family == "generalized_poisson" && variance > mean)
    return GeneralizedPoisson{mean * std::sqrt(mean / variance), 1 - std::sqrt(mean / variance)};
  const bool poisson = test_or_family == "poisson" || test_or_family == "carriere_poisson" ||
                       test_or_family == "overdispersion_score";
  if (poisson || !(variance > mean * (1 + 1e-9))) return Poisson{mean};
  if (test_or_family == "poisson_inverse_gaussian")
    return poisson_inverse_gaussian(mean, (variance - mean) / square(mean));
  return negative_binomial(mean, square(mean) / (variance - mean));
}

PairTable pair_law_table(const Portfolio& law) {
  constexpr std::size_t largest = 512;
  const std::vector<CountSource> sources = count_sources(law);
  const auto extent_of_line = [&](std::size_t line) {
    std::size_t size = 8;
    for (; size <= largest; size += size / 2) {
      const std::vector<double> probabilities = line_probabilities(sources, line, size);
      if (std::accumulate(probabilities.begin(), probabilities.end(), 0.0) > 1 - 1e-13) break;
    }
    return size;
  };
  const std::size_t rows = extent_of_line(0);
  const std::size_t columns = extent_of_line(1);
  if (std::max(rows, columns) > largest) return {};
  return {rows, columns, pair_probabilities(law, rows, columns)};
}

PairTable independent_margins(const PairTable& table) {
  std::vector<double> of_x(table.rows);
  std::vector<double> of_y(table.columns);
  const double total = std::accumulate(table.policies.begin(), table.policies.end(), 0.0);
  for (std::size_t i = 0; i < table.policies.size(); ++i) {
    of_x[i / table.columns] += table.policies[i] / total;
    of_y[i % table.columns] += table.policies[i] / total;
  }
  PairTable product = table;
  for (std::size_t i = 0; i < product.policies.size(); ++i)
    product.policies[i] = of_x[i / table.columns] * of_y[i % table.columns];
  return product;
}

}  // namespace cramer
