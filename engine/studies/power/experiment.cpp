#include "studies/power/experiment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "inference/severity/serial.hpp"
#include "input/readers/read_portfolio.hpp"
#include "input/readers/read_severity.hpp"
#include "model/sampling/samplers.hpp"

namespace cramer {
namespace {

PairTable read_pair(const Section& keys) {
  keys.allow({"x", "y", "shock", "mixing"});
  Portfolio law{{{"x", read_tabled_frequency(keys.section("x")), {}},
                 {"y", read_tabled_frequency(keys.section("y")), {}}},
                {},
                {}};
  if (keys.has("shock")) law.shocks.push_back({{0, 1}, read_tabled_frequency(keys.section("shock"))});
  if (keys.has("mixing")) {
    law.mixings.push_back(read_mixing(keys.section("mixing"), {0, 1}));
    if (!std::holds_alternative<Poisson>(law.lines[0].frequency) ||
        !std::holds_alternative<Poisson>(law.lines[1].frequency)) {
      keys.fail("mixing", "common mixing multiplies Poisson means, but x or y is not Poisson.",
                "Make both poisson.");
    }
  }
  PairTable table = pair_law_table(law);
  if (table.policies.empty())
    keys.fail("x", "these counts reach beyond 512 claims a policy.",
              "Give the claims of one policy, not of the portfolio.");
  return table;
}

/// The law under which a test's size is taken.
Frequency null_for(std::string_view test, const Frequency& truth, const ExperimentOptions& options) {
  if (test == "chi_square")
    test = options.model != nullptr ? name_of(options.model->family) : "carriere_specified";
  const auto* mixed = std::get_if<MixedPoisson>(&truth);
  if (test == "delaporte" && mixed != nullptr && std::holds_alternative<Gamma>(mixed->mixing)) return truth;
  return nearest_null(test, options.tests, count_moments(truth));
}

Experiment count_experiment(std::string_view test, const Frequency& law, double policies,
                            const ExperimentOptions& options) {
  const bool given = test == "chi_square" && options.model == nullptr;
  const bool fitted = test == "chi_square" && !given;
  CountTest apply;
  if (given) {
    apply = [null = SpecifiedLaw(options.tests.null.value_or(law)), last = options.tests.last_class](
                const CountTable& table) { return pooled_chi_square(table, null.probabilities(), 0, last); };
  } else {
    apply = fitted ? make_fit_test(*options.model, options.tests)
                   : make_count_test(test, options.tests, policies);
  }
  const CountMoments moments = count_moments(law);
  const double classes = moments.mean + 5 * std::sqrt(moments.variance) + 5;
  return {[drawer = TableDrawer(all_count_probabilities(law)), apply = std::move(apply),
           policies](Random& random) {
            CountTable table;
            table.reserve(16);
            drawer.draw(random, policies, table);
            return apply(table);
          },
          classes * (fitted || test == "delaporte_likelihood_ratio" ? 3000 : 200)};
}

Experiment pair_experiment(const PairTable& law, double policies) {
  return {
      [drawer = TableDrawer(law.policies), rows = law.rows, columns = law.columns, policies](Random& random) {
        PairTable table{rows, columns, {}};
        drawer.draw(random, policies, table.policies, false);
        return bivariate_independence({{1, std::move(table)}});
      },
      30.0 * static_cast<double>(law.policies.size())};
}

Experiment series_experiment(std::string_view test, const SeriesLaw& law, std::size_t size) {
  const auto apply = [test = std::string(test)](std::span<const double> series) {
    if (test == "rank") return rank_test(series);
    return test == "turning_point" ? turning_point_test(series) : difference_sign_test(series);
  };
  // Long enough for the start to fade to 1e-6.
  const std::size_t burn_in =
      law.autoregression == 0 ? 0 : static_cast<std::size_t>(-14 / std::log(std::abs(law.autoregression)));
  const double growth = std::pow(1 + law.trend, 1 / static_cast<double>(size - 1));
  return {[=, sampler = make_sampler(law.innovation), phi = law.autoregression](Random& random) {
            std::vector<double> values(burn_in + size);
            random.fill(sampler, values);
            for (std::size_t i = 1; phi != 0 && i < values.size(); ++i) values[i] += phi * values[i - 1];
            double factor = 1;
            for (std::size_t i = burn_in; growth != 1 && i < values.size(); ++i, factor *= growth)
              values[i] *= factor;
            return apply(std::span(values).subspan(burn_in)).result();
          },
          static_cast<double>(burn_in + size) * (test == "rank" ? 50 : 6)};
}

}  // namespace

Truth read_truth(const Section& given) {
  const Section keys = given.also_allowing({"name"});
  const std::string name =
      keys.text("name", keys.has("family") ? describe_family(keys) : inline_text(keys.node()));
  if (keys.has("x") || keys.has("y")) return {name, read_pair(keys)};
  if (std::ranges::count(frequency_families(), keys.text("family", "")) > 0)
    return {name, read_tabled_frequency(keys)};
  const Section series = keys.also_allowing({"trend", "autoregression"});
  return {name, SeriesLaw{read_severity(series), series.number("trend", {-0.999999, 1e6}, 0),
                          series.number("autoregression", {-0.999, 0.999}, 0)}};
}

Keys power_tests() {
  return {"carriere_poisson",
          "carriere_specified",
          "carriere_specified_moments",
          "carriere_gamma",
          "delaporte_likelihood_ratio",
          "chi_square",
          "overdispersion_score",
          "bivariate_independence",
          "turning_point",
          "difference_sign",
          "rank"};
}

std::size_t kind_for(std::string_view test) {
  if (test == "bivariate_independence") return 1;
  return test == "turning_point" || test == "difference_sign" || test == "rank" ? 2 : 0;
}

bool can_draw_null(std::string_view test, const Truth& truth, const ExperimentOptions& options) {
  const auto* counts = std::get_if<Frequency>(&truth.law);
  return counts == nullptr || !all_count_probabilities(null_for(test, *counts, options)).empty();
}

Experiment make_experiment(std::string_view test, const Truth& truth, bool under_null, double sample_size,
                           const ExperimentOptions& options) {
  if (const auto* counts = std::get_if<Frequency>(&truth.law))
    return count_experiment(test, under_null ? null_for(test, *counts, options) : *counts, sample_size,
                            options);
  if (const auto* pair = std::get_if<PairTable>(&truth.law))
    return pair_experiment(under_null ? independent_margins(*pair) : *pair, sample_size);
  const auto& series = std::get<SeriesLaw>(truth.law);
  return series_experiment(test, under_null ? SeriesLaw{series.innovation} : series,
                           static_cast<std::size_t>(sample_size));
}

}  // namespace cramer
