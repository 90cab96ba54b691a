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

std::vector<Parameter> describe_fit(const PairModel& model, const PairFit& fit, const PairTable& table);

/// Vernic's (3.1): the means, variances, covariance and E (X - x)² (Y - y), with the number of policies as
/// divisor.
struct PairMoments {
  double policies = 0;
  std::array<double, 2> means{};
  std::array<double, 2> variances{};
  double covariance = 0;
  double skew_moment = 0;

  explicit PairMoments(const PairTable& table);
};

}  // namespace cramer
