// A line's modifiers, and the counts that go by the year.
#include <fmt/format.h>

#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/negative_binomial.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <cmath>

#include "model/families.hpp"
#include "model/severities/capped_mgf.hpp"
#include "model/severities/modifiers.hpp"
#include "numerics/solvers.hpp"
#include "numerics/special_functions.hpp"
#include "support/programmes.hpp"

namespace cramer::test {
namespace {

std::string modified_line(const std::string& severity, const std::string& modifiers) {
  return fmt::format("{{ frequency = {{ family = 'poisson', mean = 3 }}, severity = {{ {} }}, {} }}",
                     severity, modifiers);
}

struct KnownCount {
  std::string keys;
  std::function<double(double)> chance;
};

template <class Law>
std::function<double(double)> with_zero(Law law, double zero) {
  return [=](double n) {
    if (n > support(law).second) return 0.0;
    return n == 0 ? zero : (1 - zero) * pdf(law, n) / (1 - pdf(law, 0));
  };
}

std::vector<KnownCount> known_counts() {
  namespace math = boost::math;
  const auto logarithmic = [](double n) { return n == 0 ? 0 : std::pow(0.8, n) / n / std::log(5); };
  return {{"'poisson', mean = 1.5, zero_probability = 0", with_zero(math::poisson(1.5), 0)},
          {"'poisson', mean = 40, zero_probability = 0.6", with_zero(math::poisson(40), 0.6)},
          {"'negative_binomial', mean = 7, size = 3, zero_probability = 0.25",
           with_zero(math::negative_binomial(3, 0.3), 0.25)},
          {"'binomial', trials = 6, probability = 0.2, zero_probability = 0.1",
           with_zero(math::binomial(6, 0.2), 0.1)},
          {"'logarithmic', probability = 0.8", logarithmic},
          {"'logarithmic', probability = 0.8, zero_probability = 0.5",
           [=](double n) { return n == 0 ? 0.5 : logarithmic(n) / 2; }}};
}

/// E (S - x)+ for a sum of exponential claims of mean 1.
double excess_of_sum(const KnownCount& count, double x) {
  double sum = 0;
  for (int claims = 1; claims < 300; ++claims) {
    const double n = claims;
    sum += count.chance(n) * (n * gamma_upper(n + 1, x) - x * gamma_upper(n, x));
  }
  return sum;
}

}  // namespace

TEST_CASE("Modifiers apply in their order, to every family") {
  // With one seed, all families would repeat one sample.
  const std::size_t index = GENERATE(range(std::size_t{0}, known_families().size()));
  const KnownFamily family = known_families()[index];
  INFO(family.keys);
  const Severity loss = severity_from(family.keys);
  const double factor = 1.25;
  const auto at = [&](double p) { return factor * upper_quantile(loss, p); };
  const bool deductible_first = GENERATE(false, true);
  const double threshold = at(deductible_first ? 0.3 : 0.6);
  const double deductible = at(deductible_first ? 0.6 : 0.3);
  const double limit = at(0.01) - deductible;
  const auto beyond = [&](double y) {
    return family.survival(std::max(y + deductible, threshold) / factor) /
           family.survival(threshold / factor);
  };
  const double kink = std::max(threshold - deductible, 0.0);
  const double mean = kink + integrate(beyond, kink, limit);
  const double second = square(kink) + integrate([&](double y) { return 2 * y * beyond(y); }, kink, limit);

  const Result result = run(programme(
      modified_line(family.keys,
                    fmt::format("factor = {}, threshold = {}, deductible = {}, policy_limit = {}", factor,
                                threshold, deductible, limit)),
      "",
      fmt::format("seed = {}\nsimulation.paths = 5e4\nrisk = {{ levels = 0.9, return_periods = 10 }}",
                  1 + 2 * index + (deductible_first ? 0 : 1))));
  check_figure(figure(result, "gross", "mean"), 3 * mean, 1e-7);
  check_figure(figure(result, "gross", "sd"), std::sqrt(3 * second), 1e-7);
  check_figure(figure(result, "gross", "p_positive"), -std::expm1(-3 * beyond(0)), 1e-7);
}

TEST_CASE("Without a policy limit the tail keeps its moments and its generating function") {
  // Burr's law with a second shape of 1 is Lomax's, and its excess over d is Lomax with the scale plus d.
  for (const double shape : {2.05, 3.0}) {
    const Severity excess = modify(
        severity_from(fmt::format("family = 'burr', shape1 = {}, shape2 = 1, scale = 5", shape)), {2, 4, 4});
    CHECK(extent(excess).moment_limit == shape);
    CHECK(extent(excess).mgf_limit == 0);
    CHECK_THAT(mean(excess), WithinRel(14 / (shape - 1), 1e-9));
    CHECK_THAT(limited_moment(excess, 2, infinity), WithinRel(2 * 14 * 14 / (shape - 1) / (shape - 2), 1e-7));
    CHECK(limited_moment(excess, 3, infinity) == infinity);
  }
  // Weibull's with a shape of 1 has no memory.
  const Severity excess = modify(severity_from("family = 'weibull', shape = 1, scale = 3"), {2, 7, 7});
  CHECK_THAT(extent(excess).mgf_limit, WithinRel(1.0 / 6, 1e-12));
  CHECK_THAT(CappedMgf(excess, infinity)(0.1).excess, WithinRel(1.5, 1e-8));
}

TEST_CASE("Observed losses are modified one by one, and one at the threshold is not counted") {
  const Severity claim = modify(empirical_severity({50, 100, 150, 200, 1000}), {1.1, 110, 170, 300});
  CHECK_THAT(mean(claim), WithinRel((0 + 50 + 300) / 3.0, 1e-12));
  CHECK_THAT(probability(claim, 0), WithinRel(1 / 3.0, 1e-12));
}

TEST_CASE("Modifiers reach ruin") {
  // Half of these losses pass the deductible, by an exponential amount: that is a line of half the frequency.
  const std::string rest =
      "\npremium.rate = 4\nruin = { initial_surplus = 12, horizon = inf }\nsimulation.paths = 1e5";
  const RowView found = row(run("study = 'ruin'\nline = " +
                                modified_line("family = 'gamma', shape = 1, scale = 1",
                                              fmt::format("factor = 2, deductible = {}", 2 * std::log(2))) +
                                rest),
                            "ruin");
  CHECK(found.distance(0.75 * std::exp(-12 * 0.125)) < 4);
  CHECK_THAT(found["adjustment_coefficient"], WithinRel(0.125, 1e-7));
}

TEST_CASE("Ruin by a rare claim is not lost among claims of 0") {
  // A line's own claims of 0 are thinned out, and those of a shock are not.
  const std::string rest =
      "premium.loading = 0.2\nruin = { initial_surplus = 10, horizon = 5 }\nsimulation.paths = 1e5\n";
  const std::string claim = "family = 'lognormal', mean = 1, cv = 1";
  const Result thinned = run("study = 'ruin'\n" + rest + "line = " + modified_line(claim, "deductible = 10"));
  CHECK(
      row(thinned, "ruin").distance(row(thinned, "ruin")["numeric"], row(thinned, "ruin")["numeric_error"]) <
      4);
  const Result kept =
      run(fmt::format("study = 'ruin'\n{}line = {{ name = 'a', frequency = {{ family = 'poisson', mean = 0 "
                      "}}, severity = {{ {} }}, deductible = 10 }}\n"
                      "common_shock = {{ lines = 'a', frequency = {{ family = 'poisson', mean = 3 }} }}",
                      rest, claim));
  CHECK(row(kept, "ruin").distance(row(thinned, "ruin")["numeric"], row(thinned, "ruin")["numeric_error"]) <
        4);
}

TEST_CASE("A policy limit may lie at the very bottom of a law") {
  for (const double limit : {40.0, 50.0, 60.0, 70.0}) {
    INFO(limit);
    const std::string own =
        modified_line("family = 'gamma', shape = 100, scale = 1", fmt::format("policy_limit = {}", limit));
    const double mean = 100 * gamma_lower(101, limit) + limit * gamma_upper(100, limit);
    check_figure(figure(run(programme(own, "", "simulation.paths = 2e4")), "gross", "mean"), 3 * mean);
    const RowView ruin =
        row(run("study = 'ruin'\npremium.loading = 0.3\nruin = { initial_surplus = 0, horizon = inf }\n"
                "simulation = { paths = 2e4, method = 'crude', check = false }\nline = " +
                own),
            "ruin");
    CHECK(ruin.distance(1 / 1.3) < 4);
  }
}

TEST_CASE("A law without zeros can be the hypothesis of a test") {
  const auto power = [](double truth) {
    return row(run(fmt::format("study = 'power'\nsimulation.paths = 4000\n[power]\ntest = "
                               "'carriere_specified'\nsample_size = 2000\n"
                               "truth = {{ family = 'logarithmic', probability = {} }}\nnull = {{ family = "
                               "'logarithmic', probability = 0.3 }}",
                               truth)),
               "power");
  };
  CHECK(power(0.3).distance(0.05) < 4);
  CHECK(power(0.6)["estimate"] > 0.99);
}

TEST_CASE("Each new severity has the ruin probability of its lattice") {
  const std::string severity = GENERATE(
      as<std::string>(), "'loglogistic', shape = 3, scale = 1", "'inverse_gamma', shape = 3, scale = 2",
      "'inverse_weibull', shape = 3, scale = 1", "'inverse_gaussian', mean = 1, shape = 2",
      "'transformed_beta', shape1 = 2, shape2 = 2, shape3 = 2, scale = 1",
      "'loggamma', shapelog = 1.5, ratelog = 4", "'beta', shape1 = 2, shape2 = 3, maximum = 3",
      "'piecewise_pareto', thresholds = [0.5, 2], shapes = [1.5, 3]");
  INFO(severity);
  const RowView found = row(
      run(one_line(
          "family = " + severity,
          "premium.loading = 0.3\nruin = { initial_surplus = 15, horizon = 10 }\nsimulation.paths = 2e4")),
      "ruin");
  CHECK(found.distance(found["numeric"], found["numeric_error"]) < 4);
  const bool light = severity.starts_with("'beta") || severity.starts_with("'inverse_gaussian");
  CHECK(std::isnan(found["lundberg_bound"]) == !light);
}

TEST_CASE("Logarithmic and zero-modified counts have their laws in layers") {
  const KnownCount count = GENERATE(from_range(known_counts()));
  INFO(count.keys);
  const Result result =
      run(programme(line(count.keys, "'exponential', mean = 1"),
                    "{ name = 'stop', aggregate_deductible = 4 }, { name = 'xl', attachment = 3 }",
                    "simulation.paths = 2e5"));
  check_figure(figure(result, "gross", "mean"), excess_of_sum(count, 1e-300));
  check_figure(figure(result, "gross", "p_positive"), 1 - count.chance(0), 1e-9);
  check_figure(figure(result, "stop", "mean"), excess_of_sum(count, 4));

  const Result thinned =
      run(programme(line(count.keys, "'exponential', mean = 1"), "{ name = 'xl', attachment = 3 }",
                    "risk.ground_up = false\nsimulation.paths = 2e5"));
  double none = 0;
  for (int n = 0; n < 300; ++n) none += count.chance(n) * std::pow(1 - std::exp(-3), n);
  check_figure(figure(thinned, "xl", "p_positive"), 1 - none);
}

TEST_CASE("Yearly counts come at uniform times in ruin") {
  // Takács's ballot theorem: from a surplus of 0, a year is survived with the chance E (1 - S/c)+.
  const KnownCount count = GENERATE(from_range(known_counts()));
  INFO(count.keys);
  const double premium = 1.3 * excess_of_sum(count, 1e-300);
  const RowView found = row(
      run(one_line(
          unit_exponential,
          fmt::format(
              "premium.loading = 0.3\nruin = {{ initial_surplus = 0, horizon = 1 }}\nsimulation.paths = 2e5"),
          "family = " + count.keys)),
      "ruin");
  CHECK(found.distance((excess_of_sum(count, 1e-300) - excess_of_sum(count, premium)) / premium) < 4);
  CHECK(std::isnan(found["lundberg_bound"]));
}

TEST_CASE("Yearly counts that are Poisson after all give the Poisson process, year after year") {
  const double mean = GENERATE(0.2, 3.0);
  const std::string rest =
      "premium.loading = 0.1\nruin = { initial_surplus = 3, horizon = [0.4, 7.5, 40] }\nsimulation.paths = "
      "2e5";
  const std::string scenario =
      one_line(unit_exponential, rest,
               fmt::format("family = 'poisson', mean = {}, zero_probability = {}", mean, std::exp(-mean)));
  const Result yearly = run(scenario);
  const Result plain =
      run(one_line(unit_exponential, rest, fmt::format("family = 'poisson', mean = {}", mean)),
          {"simulation.paths=100"});
  for (const RowView& cell : rows(plain, "ruin"))
    CHECK(row(yearly, "ruin", {{"horizon", cell["horizon"]}}).distance(cell["exact"]) < 4);
  check_reproducible(scenario, {"simulation.paths=5000"});
  CHECK_THAT(refusal(scenario, {"ruin.horizon=inf", "simulation.method=crude"}),
             ContainsSubstring("yearly counts") && ContainsSubstring("finite horizon"));
}

TEST_CASE("Modifiers and families that make no sense are refused") {
  const auto refused = [](const std::string& own) { return refusal(programme(own, "")); };
  CHECK_THAT(refused(modified_line("family = 'beta', shape1 = 1, shape2 = 1", "threshold = 2")),
             ContainsSubstring("no loss of this severity exceeds it"));
  CHECK_THAT(refused("{ annual = { family = 'constant', value = 1 }, deductible = 1 }"),
             ContainsSubstring("[[layer]]"));
  CHECK_THAT(refused(modified_line("family = 'piecewise_pareto', thresholds = [2, 1], shapes = [1, 2]",
                                   "factor = 1")),
             ContainsSubstring("do not rise"));
  CHECK_THAT(
      refused(modified_line("family = 'piecewise_pareto', thresholds = [1, 2], shapes = [1]", "factor = 1")),
      ContainsSubstring("one shape for each"));
}

}  // namespace cramer::test
