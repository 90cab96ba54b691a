#include "studies/common/hypotheses.hpp"

#include <array>

namespace cramer {
std::string_view hypothesis_of(std::string_view test) {
  struct Entry {
    std::string_view start;  ///< Of the names of the tests.
    std::string_view hypothesis;
  };
  constexpr std::string_view fits = "the data come from this model";
  constexpr std::string_view independent = "the losses are independent, with one law";
  static constexpr auto entries = std::to_array<Entry>({
      {"chi_square", fits},
      {"anderson_darling", fits},
      {"kolmogorov_smirnov", fits},
      {"overdispersion_score", "counts are plain Poisson: no hidden differences in risk"},
      {"carriere_poisson", "counts are mixed Poisson of any kind: not underdispersed"},
      {"carriere_gamma", "the mixing is gamma: counts are negative binomial"},
      {"carriere_specified", "counts follow the law given as null"},
      {"delaporte_likelihood_ratio", "the negative binomial needs no Delaporte background"},
      {"bivariate_independence", "the two counts are independent"},
      {"lognormal_cost_score", "no hidden differences in the cost of claims"},
      {"gamma_cost_score", "no hidden differences in the cost of claims"},
      {"signs", "deaths lie above the curve as often as below"},
      {"runs", "deviations of one sign do not cluster by age"},
      {"turning_point", independent},
      {"difference_sign", independent},
      {"rank", independent},
      {"linear_programming", independent},
      {"permutation", independent},
  });
  for (const Entry& entry : entries) {
    if (test.starts_with(entry.start)) return entry.hypothesis;
  }
  return "";
}

}  // namespace cramer
