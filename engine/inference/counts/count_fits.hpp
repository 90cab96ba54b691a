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

inline constexpr FitRemark no_claims{FitStatus::infeasible, "no policy has a claim"};
inline constexpr FitRemark underdispersed{FitStatus::infeasible, "the variance does not exceed the mean"};
inline constexpr FitRemark no_background{FitStatus::on_boundary,
                                         "the best background is 0, which is the negative binomial"};
inline constexpr FitRemark too_little_skew{FitStatus::infeasible,
                                           "the third moment does not exceed the negative binomial's"};
inline constexpr FitRemark odd_zero_class{
    FitStatus::infeasible,
    "the share without claims is not between the Poisson's and the negative binomial's"};

/// Delaporte's law from its mean, the variance of its mixing law, and the part of the mean that is mixed.
inline MixedPoisson delaporte_from(double mean, double variance, double mixed) {
  return {Gamma{square(mixed) / variance, variance / mixed}, mean - mixed};
}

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

enum class CountMethod : std::uint8_t { likelihood, moments, zero_class };

/// A way of fitting, under its name in scenarios and tables.
struct CountModel {
  std::string_view name;
  CountFamily family;
  CountFit (*fit)(const CountTable&);
  int parameters;
  CountMethod method = CountMethod::likelihood;
};

std::span<const CountModel> count_models();
const CountModel& count_model(std::string_view name);

}  // namespace cramer
