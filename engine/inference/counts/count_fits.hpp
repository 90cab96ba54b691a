#pragma once

#include <array>
#include <string_view>

#include "inference/fit_remark.hpp"
#include "inference/likelihood.hpp"
#include "model/frequencies/count_law.hpp"

namespace cramer {

/// Entry n is the number of policies with n claims.
using CountTable = std::vector<double>;

/// The variance and third central moment have the divisor policies - 1, as in Ruohonen (1988).
struct TableMoments {
  double policies = 0;
  double mean = 0;
  double variance = 0;
  double third = 0;

  explicit TableMoments(const CountTable& table);
};

/// A law, or the reason why the data admit none.
struct CountFit {
  std::optional<Frequency> law;
  FitRemark remark{};
};

double log_likelihood(const Frequency& law, const CountTable& table);

// Maximum likelihood.
CountFit fit_negative_binomial(const CountTable& table);
CountFit fit_poisson_inverse_gaussian(const CountTable& table);
CountFit fit_delaporte(const CountTable& table);
CountFit fit_delaporte(const CountTable& table, const CountFit& negative_binomial);

enum class CountFamily : std::uint8_t {
  poisson,
  negative_binomial,
  poisson_inverse_gaussian,
  generalized_poisson,
  delaporte
};

/// As in scenarios.
std::string_view name_of(CountFamily family);

/// A way of fitting, under its name in scenarios and tables.
struct CountModel {
  std::string_view name;
  CountFamily family;
  CountFit (*fit)(const CountTable&);
  int parameters;
  bool by_likelihood;
};

std::span<const CountModel> count_models();

/// The family's scenario keys with their standard errors, then any other usual names for its parameters.
/// All are NaN for a fit that failed.
std::vector<Parameter> describe_fit(const CountModel& model, const CountFit& fit, const CountTable& table);

}  // namespace cramer
