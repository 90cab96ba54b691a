// Resnick's tests of independence.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "inference/severity/serial.hpp"
#include "model/sampling/samplers.hpp"
#include "studies/tail/analysis.hpp"

namespace cramer {
namespace {

/// The 95% quantile of |ρ(h)| among independent Pareto losses. Simulating at the sample's own size needs no
/// limit law, and so holds for any tail index.
double correlation_band(const TailSpec& spec, double shape, std::size_t size, Scheduler& scheduler) {
  if (!(shape > 0) || spec.effort.paths == 0) return not_a_number;
  const kernels::Sampler pareto = make_sampler(make_severity(pareto1(1 / std::min(shape, 5.0), 1)));
  const auto replicate = [&](Random& random, std::span<double>, std::span<double> values) {
    std::vector<double> series(size);
    random.fill(pareto, series);
    std::ranges::transform(autocorrelations(series, spec.lags), values.begin(),
                           [](double rho) { return std::abs(rho); });
  };
  Tally tally = run_replications(scheduler, {{spec.effort.key.for_purpose(1), spec.effort.paths},
                                             static_cast<double>(size * (spec.lags + 8)) / 2,
                                             0,
                                             spec.lags,
                                             replicate});
  Histogram pooled;
  for (Histogram& lag : tally.histograms) pooled.absorb(std::move(lag));
  const SampleTail sample = sample_of(pooled);
  return sample.order_statistic(sample.rank_of(0.95));
}

void report_correlations(const TailSpec& spec, double shape, Scheduler& scheduler, Findings& findings) {
  const auto add = [&](const std::string& name, std::span<const double> series, double band) {
    const std::vector<double> correlations = autocorrelations(series, spec.lags);
    const std::vector<double> partials = partial_autocorrelations(correlations);
    for (std::size_t lag = 0; lag < spec.lags; ++lag) {
      findings.table("autocorrelation")
          .add({{"subset", name},
                {"lag", lag + 1},
                {"autocorrelation", correlations[lag]},
                {"partial_autocorrelation", partials[lag]},
                {"band_low", -band},
                {"band_high", band}});
    }
  };
  add("all", spec.series, correlation_band(spec, shape, spec.series.size(), scheduler));
  const std::size_t size = spec.series.size() / spec.subsets;
  if (spec.subsets > 1 && size > 2 * spec.lags) {
    const double band = correlation_band(spec, shape, size, scheduler);
    for (std::size_t part = 0; part < spec.subsets; ++part)
      add(fmt::format("part {}", part + 1), std::span(spec.series).subspan(part * size, size), band);
  }
  findings.chart({.title = "Autocorrelation, with the 95% band for heavy tails",
                  .table = "autocorrelation",
                  .x = "lag",
                  .points = {"autocorrelation"},
                  .band = {"band_low", "band_high"},
                  .panels = {"subset"}});
}

/// Resnick's (3.3): P(max |φ| > x) is at most p exp(-c (b x)^α), with c the mean of X^-α.
void report_linear_programming(const TailSpec& spec, const TailIndex& index, std::size_t k,
                               Findings& findings) {
  const std::vector<double> coefficients = linear_programming_coefficients(spec.series, spec.lags);
  const double alpha = 1 / index.qq(k).value;
  const double largest = index.qq_largest(k);
  const double rate =
      std::accumulate(spec.series.begin(), spec.series.end(), 0.0,
                      [&](double sum, double loss) { return sum + std::pow(largest / loss, alpha); }) /
      static_cast<double>(spec.series.size());
  const auto order = static_cast<double>(spec.lags);
  const double statistic = largest_magnitude(coefficients);
  const bool defined = std::isfinite(rate) && !std::isnan(statistic);
  add_test(findings, "linear_programming",
           defined
               ? TestResult{statistic, not_a_number,
                            std::min(order * std::exp(-rate * std::pow(statistic, alpha)), 1.0), statistic}
               : TestResult());
  for (std::size_t lag = 0; lag < spec.lags; ++lag) {
    findings.table("autoregression")
        .add({{"lag", lag + 1},
              {"coefficient", coefficients[lag]},
              {"critical_value", std::pow(std::log(20 * order) / rate, 1 / alpha)}});
  }
}

void report_permutations(const TailSpec& spec, Scheduler& scheduler, Findings& findings) {
  const auto statistics = [&](std::span<const double> series) {
    const std::vector<double> correlations = autocorrelations(series, spec.lags);
    return std::array{largest_magnitude(correlations),
                      largest_magnitude(partial_autocorrelations(correlations)),
                      largest_magnitude(linear_programming_coefficients(series, spec.lags))};
  };
  const std::array observed = statistics(spec.series);
  const auto replicate = [&](Random& random, std::span<double> sums, std::span<double>) {
    std::vector<double> series = spec.series;
    random.shuffle(series);
    const std::array drawn = statistics(series);
    for (std::size_t i = 0; i < drawn.size(); ++i)
      add_record(sums, SimulatedP::Sums::of(drawn.at(i), observed.at(i)), i);
  };
  const auto work = static_cast<double>(2 * spec.series.size() * spec.lags * spec.lags);
  const Tally tally = run_replications(scheduler, {{spec.effort.key.for_purpose(2), spec.effort.paths},
                                                   work,
                                                   observed.size() * sums_in<SimulatedP::Sums>,
                                                   0,
                                                   replicate});
  constexpr std::array names{"permutation_autocorrelation", "permutation_partial_autocorrelation",
                             "permutation_linear_programming"};
  for (std::size_t i = 0; i < names.size(); ++i) {
    const SimulatedP p(read_record<SimulatedP::Sums>(tally.sums, i), static_cast<double>(tally.paths));
    const double statistic = observed.at(i);
    add_test(findings, names.at(i),
             std::isnan(statistic) ? TestResult() : TestResult{statistic, not_a_number, p.p_value, statistic},
             {{"p_value_std_error", std::isnan(statistic) ? statistic : p.std_error}});
  }
}

/// A file in order of size, whole or year by year, goes one way from nearly every loss to the next.
void warn_if_sorted(std::span<const double> series, Findings& findings) {
  const auto steps = [&](auto compare) {
    return std::inner_product(series.begin() + 1, series.end(), series.begin(), 0.0, std::plus(), compare);
  };
  const double rises = steps(std::greater());
  const double falls = steps(std::less());
  if (rises + falls >= 8 && std::min(rises, falls) <= 0.15 * (rises + falls))
    findings.warn(
        "tests",
        "The file looks sorted by size, whole or within groups, so the tests of independence say nothing "
        "about the losses. Give them in order of time. The fits do not depend on the order.");
}

}  // namespace

void report_independence(const TailSpec& spec, const TailIndex& index, Scheduler& scheduler,
                         Findings& findings) {
  for (const auto& [name, test] : std::vector<std::pair<std::string_view, RandomnessTest>>{
           {"turning_point", turning_point_test(spec.series)},
           {"difference_sign", difference_sign_test(spec.series)},
           {"rank", rank_test(spec.series)},
           {"rank_with_ties", rank_test(spec.series, true)}}) {
    add_test(findings, name, test.result(),
             {{"count", test.count}, {"count_mean", test.mean}, {"count_sd", test.deviation}});
  }
  warn_if_sorted(spec.series, findings);
  // Each tie of neighbours takes half a rise from the count, whose variance is (n + 1)/12.
  const double ties = std::inner_product(spec.series.begin() + 1, spec.series.end(), spec.series.begin(), 0.0,
                                         std::plus(), std::equal_to());
  if (square(ties) > static_cast<double>(spec.series.size() + 1) / 12) {
    findings.warn("tests",
                  "Tied losses make turning_point, difference_sign and rank reject too often; go by "
                  "rank_with_ties and the permutation tests.");
  }
  if (spec.series.size() < 4 * spec.lags)
    return findings.note("tests",
                         "The series is too short for autocorrelations at this many lags; lower tail.lags.");
  // The largest k gives the steadiest line.
  const std::size_t k =
      std::min(static_cast<std::size_t>(std::ranges::max(spec.order_statistics)), index.size());
  report_correlations(spec, index.qq(k).value, scheduler, findings);
  report_linear_programming(spec, index, k, findings);
  if (spec.effort.paths > 0) report_permutations(spec, scheduler, findings);
}

}  // namespace cramer
