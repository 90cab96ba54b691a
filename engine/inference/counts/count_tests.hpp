#pragma once

#include "inference/counts/exposed.hpp"
#include "inference/test_result.hpp"

// Tests on claim counts. Equation numbers are those of Carriere. Each test of an experience is that of a
// table where all policies have one length of time.
namespace cramer {

/// The highest order of factorial moment that a test may use.
inline constexpr int max_moment_order = 8;

/// The moments of the mixing law, which are the factorial moments of the counts (39), from the first on.
std::vector<Parameter> mixing_moments(const CountExperience& experience, int orders);

/// Bonferroni's test (37) of Poisson counts given the risk, on the moments 2 to p + 1.
TestResult carriere_poisson(const CountTable& table, int p);
TestResult carriere_poisson(const CountExperience& experience, int p);

/// The moment test (55) of a gamma mixing law, on the moments 3 to q + 2.
TestResult carriere_gamma(const CountTable& table, int q);
TestResult carriere_gamma(const CountExperience& experience, int q);

/// A fully given law, against which to test.
class SpecifiedLaw {
 public:
  explicit SpecifiedLaw(const Frequency& law) : SpecifiedLaw(all_count_probabilities(law)) {}
  explicit SpecifiedLaw(std::vector<double> probabilities);

  /// The most classes, short of the last open one, that leave it 5 expected policies.
  [[nodiscard]] std::size_t default_classes(double policies) const;

  /// Test (48), on the probabilities of 0 to r - 1 claims.
  [[nodiscard]] TestResult by_probabilities(const CountTable& table, std::size_t r) const;

  /// Its counterpart on the factorial moments 1 to r.
  [[nodiscard]] TestResult by_moments(const CountTable& table, int r) const;

  [[nodiscard]] const std::vector<double>& probabilities() const { return probabilities_; }

 private:
  std::vector<double> probabilities_;
  std::vector<double> tails_;  ///< P(N >= n).
};

/// The test on the factorial moments 1 to r, against a law for one year.
TestResult specified_moments(const CountExperience& experience, const Frequency& law, int r);

/// Ruohonen's likelihood ratio for a background intensity.
TestResult delaporte_likelihood_ratio(const CountTable& table);
TestResult delaporte_likelihood_ratio(const CountExperience& experience);

/// The score test for overdispersion (Pinquet 1997, section 2.5.1), from sums over policies of (n - λ)², n
/// and λ².
TestResult overdispersion_score(double squared_residuals, double claims, double squared_premiums);
TestResult overdispersion_score(const CountTable& table);

/// Pearson's test on given classes. Its evidence is the normal score of Wilson and Hilferty, because the
/// degrees of freedom can differ between samples.
TestResult pearson(std::span<const double> observed, std::span<const double> expected, int fitted_parameters);

/// Neighbouring classes are pooled, from 0 upwards, until each expects 5 policies; the last is open.
/// A `last_class` above 0 fixes the classes at 0, 1, ..., `last_class` or more.
TestResult pooled_chi_square(const CountTable& table, std::span<const double> probabilities,
                             int fitted_parameters, std::size_t last_class = 0);
TestResult pooled_chi_square(const CountTable& table, const Frequency& law, int fitted_parameters,
                             std::size_t last_class = 0);

}  // namespace cramer
