#pragma once

#include "inference/counts/count_tests.hpp"
#include "inference/fit_remark.hpp"
#include "model/dependence/count_sources.hpp"

namespace cramer {

/// Policies by their two counts: x claims of one kind and y of the other at x * columns + y.
struct PairTable {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> policies;
};

using PairExperience = std::vector<Exposed<PairTable>>;

inline std::span<double> cells_of(PairTable& table) { return table.policies; }
double policies_in(const PairTable& table);
void absorb(PairTable& table, const PairTable& other);

inline constexpr FitRemark one_sided{FitStatus::infeasible, "one of the columns has no claims"};
inline constexpr FitRemark uncorrelated{FitStatus::infeasible, "the covariance is not positive"};

/// The two lines of a portfolio, without severities, or the reason why the data admit none.
struct PairFit {
  std::optional<Portfolio> law;
  FitRemark remark{};
};

/// The probabilities of a table's cells.
std::vector<double> pair_probabilities(const Portfolio& law, std::size_t rows, std::size_t columns);
double log_likelihood(const Portfolio& law, const PairTable& table);

struct PairModel {
  std::string_view name;
  PairFit (*fit)(const PairTable&);
  int parameters;
  bool by_likelihood;
};

/// The bivariate Poisson, Poisson-gamma and Poisson-inverse-Gaussian laws, and Vernic's (1997) by both
/// methods.
std::span<const PairModel> pair_models();

/// A model's parameters, NaN without a law. The mixed models also get Partrat's, as Vernic prints them.
std::vector<Parameter> pair_keys(std::string_view model, const std::optional<Portfolio>& law);
Portfolio pair_from_keys(std::string_view model, const Point& k);

/// Vernic's (3.1): the means, variances, covariance and E (X - x)² (Y - y). Without mixing each grows in
/// proportion to the years, so their divisor is the years of all policies.
struct PairMoments {
  double policies = 0;
  std::array<double, 2> means{};
  std::array<double, 2> variances{};
  double covariance = 0;
  double skew_moment = 0;

  explicit PairMoments(const PairExperience& experience);
  explicit PairMoments(const PairTable& table) : PairMoments(PairExperience{{1, table}}) {}
};

/// Vernic's (3.2).
PairFit vernic_from_moments(const PairMoments& m);

}  // namespace cramer
