#include "studies/graduation/coverage.hpp"

#include <algorithm>

#include "numerics/special_functions.hpp"

namespace cramer {
namespace {

constexpr std::array<std::string_view, 2> models{"poisson", "dual_gamma"};
constexpr std::array<std::string_view, 3> allowances{"none", "one_dispersion", "variance_ratios"};

/// For each model, allowance and coefficient.
struct CoverageSums {
  double covered = 0;
  double fits = 0;
  MeanSums error;
};

void score(const GlmFit& fit, const Vector& truth, double sign, double reach, std::span<double> sums) {
  for (std::size_t k = 0; fit.converged && !std::isnan(reach) && k < truth.size(); ++k) {
    const double error = sign * fit.coefficients[k] - truth[k];
    const bool covers = std::abs(error) <= reach * std::sqrt(fit.covariance(k, k));
    add_record(sums, CoverageSums{covers ? 1.0 : 0.0, 1, MeanSums::of(error)}, k);
  }
}

}  // namespace

double coverage_work(const Mortality& data) {
  return 1000.0 * static_cast<double>(data.design.rows() + 10 * data.design.columns());
}

void simulate_coverage(const Mortality& truth, const Graduation& poisson, const Effort& effort,
                       Scheduler& scheduler, Findings& findings) {
  const Vector& coefficients = poisson.fit.coefficients;
  const std::size_t stride = sums_in<CoverageSums> * coefficients.size();
  Vector student{not_a_number};
  while (student.size() <= poisson.rows.size())
    student.push_back(student_point(static_cast<double>(student.size())));
  const auto replicate = [&](Random& random, std::span<double> sums, std::span<double>) {
    Mortality weighted = truth;
    for (std::size_t k = 0; k < poisson.rows.size(); ++k) {
      const std::size_t i = poisson.rows[k];
      const double policies = (truth.variance_ratios[i] + 1) / 2;
      const double lives = random.poisson(poisson.fit.means[k] * truth.exposures[i] / policies);
      weighted.deaths[i] = lives + random.poisson(random.gamma(lives) * (policies - 1));
    }
    Mortality plain = weighted;
    std::ranges::fill(plain.variance_ratios, 1);
    for (const Graduator model : {Graduator::poisson, Graduator::dual_gamma}) {
      const double sign = model == Graduator::dual_gamma && truth.link.power == 0 ? -1 : 1;
      const Graduation naive = graduate(plain, model);
      score(naive.fit, coefficients, sign, z_95, sums);
      score(naive.fit, coefficients, sign,
            student[static_cast<std::size_t>(naive.fit.df)] * std::sqrt(naive.dispersion()),
            sums.subspan(stride));
      score(graduate(weighted, model).fit, coefficients, sign, z_95, sums.subspan(2 * stride));
      sums = sums.subspan(allowances.size() * stride);
    }
  };
  const Tally tally = run_replications(
      scheduler, {effort, coverage_work(truth), models.size() * allowances.size() * stride, 0, replicate});
  std::span<const double> sums = tally.sums;
  for (const std::string_view model : models) {
    for (const std::string_view allowance : allowances) {
      for (const std::string& name : truth.design.names()) {
        const auto own = read_record<CoverageSums>(sums);
        const Estimate bias = own.error.mean(own.fits);
        findings.table("coverage")
            .add(Row{{"model", model}, {"allowance", allowance}, {"quantity", name}} +
                 fields(own.fits > 0 ? proportion(own.covered, own.fits) : Estimate()) +
                 Row{{"bias", bias.value},
                     {"bias_std_error", bias.std_error},
                     {"failed_fits", tally.paths - static_cast<std::uint64_t>(own.fits)}});
        sums = sums.subspan(sums_in<CoverageSums>);
      }
    }
  }
  findings.show("How often a 95% interval covers, with duplicate policies present", "coverage",
                {"model", "allowance", "quantity", "estimate", "std_error", "bias", "failed_fits"});
}

}  // namespace cramer
