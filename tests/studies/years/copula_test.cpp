// Copulas, against their distribution functions and against quadrature.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernels/sampling/edges.hpp"
#include "model/dependence/scores.hpp"
#include "support/programmes.hpp"

namespace cramer::test {
namespace {

const char* const two_lines =
    "{ name = 'a', frequency = { family = 'poisson', mean = 10 }, severity = { family = 'gamma', shape = 2, "
    "scale = 1.5 } },"
    "{ name = 'b', frequency = { family = 'poisson', mean = 5 }, severity = { family = 'lognormal', meanlog "
    "= 1, sdlog = 0.8 } }";

std::string joined(const std::string& lines, const std::string& layers, const std::string& copula,
                   const std::string& rest = "") {
  return programme(lines, layers, fmt::format("copula = {{ lines = ['a', 'b'], {} }}\n{}", copula, rest));
}

/// P(each uniform is at most its `corner`), as drawn.
double share_below(const Copula& copula, const std::vector<double>& corner, std::size_t paths) {
  const Scores scores(copula);
  std::vector<double> values(corner.size() * paths);
  kernels::draw_scores(kernels::runnable_simd().front(), scores.sampler(), {kernels::StreamKey(3), 0, paths},
                       values);
  std::vector<std::uint32_t> above(paths);
  std::vector<std::uint32_t> cells(paths);
  for (std::size_t k = 0; k < corner.size(); ++k) {
    scores.edges(k, std::array{Split{corner[k], 1 - corner[k]}})
        .locate(std::span(values).subspan(k * paths, paths), cells);
    std::ranges::transform(above, cells, above.begin(), std::plus());
  }
  return static_cast<double>(std::ranges::count(above, 0U)) / static_cast<double>(paths);
}

}  // namespace

TEST_CASE("Edges find the cell that a search finds") {
  const std::vector<double> points =
      GENERATE(std::vector<double>{}, std::vector<double>{0},
               std::vector<double>{-infinity, -1e20, -3, -3, 0, 1e-9, 2, 1e15, infinity},
               std::vector<double>{1e9, 1e9 + 1e-6, 1e9 + 1, 1e9 + 2});
  std::vector<double> values{-1e300, -5, 0.5, 1e300};
  for (const double point : points)
    values.insert(values.end(), {std::nextafter(point, -infinity), point, std::nextafter(point, infinity)});
  std::vector<std::uint32_t> cells(values.size());
  kernels::Edges(points).locate(values, cells);
  for (std::size_t i = 0; i < values.size(); ++i)
    CHECK(cells[i] == std::ranges::lower_bound(points, values[i]) - points.begin());
}

TEST_CASE("Each family has its distribution function in three dimensions") {
  struct Known {
    CopulaFamily family;
    double tau;
    std::function<double(double)> generator;
    std::function<double(double)> inverse;
  };
  const auto clayton = [](double theta) {
    return Known{CopulaFamily::clayton, theta / (theta + 2),
                 [=](double t) { return std::pow(std::max(1 + theta * t, 0.0), -1 / theta); },
                 [=](double u) { return (std::pow(u, -theta) - 1) / theta; }};
  };
  const auto gumbel = [](double theta) {
    return Known{CopulaFamily::gumbel, 1 - 1 / theta,
                 [=](double t) { return std::exp(-std::pow(t, 1 / theta)); },
                 [=](double u) { return std::pow(-std::log(u), theta); }};
  };
  // By Debye's function, Frank's theta of 5.7363 has a tau of 0.5.
  const Known frank{CopulaFamily::frank, 0.5,
                    [](double t) { return -std::log1p(std::expm1(-5.7363) * std::exp(-t)) / 5.7363; },
                    [](double u) { return -std::log(std::expm1(-5.7363 * u) / std::expm1(-5.7363)); }};
  constexpr std::size_t paths = 200'003;
  for (const Known& known :
       {clayton(2), clayton(60), clayton(-0.3), clayton(-0.5), gumbel(1.01), gumbel(2), gumbel(50), frank}) {
    const double t = known.tau;
    const Copula copula{{0, 1, 2}, known.family, Joins::counts, {3, {1, t, t, t, 1, t, t, t, 1}}};
    for (const std::vector<double>& corner :
         {std::vector{0.5, 0.6, 0.7}, {0.02, 0.9, 0.05}, {0.99, 0.98, 0.995}, {1.0, 0.3, 1.0}}) {
      const double p =
          known.generator(known.inverse(corner[0]) + known.inverse(corner[1]) + known.inverse(corner[2]));
      CAPTURE(copula_families.at(static_cast<std::size_t>(known.family)), t, corner);
      CHECK_THAT(share_below(copula, corner, paths), WithinAbs(p, 4 * std::sqrt(p * (1 - p) / paths)));
    }
  }

  // Any elliptical law has the orthant probability 1/8 + (sum of the taus)/8.
  for (const CopulaFamily family : {CopulaFamily::gaussian, CopulaFamily::student}) {
    const Copula copula{
        {0, 1, 2}, family, Joins::counts, {3, {1, 0.5, -0.2, 0.5, 1, 0.1, -0.2, 0.1, 1}}, 1.5};
    CHECK_THAT(share_below(copula, {0.5, 0.5, 0.5}, paths),
               WithinAbs(1.4 / 8, 4 * std::sqrt(0.175 * 0.825 / paths)));
    CHECK_THAT(share_below(copula, {1, 1, 0.01}, paths), WithinAbs(0.01, 4 * std::sqrt(0.0099 / paths)));
  }
}

TEST_CASE("Joined lines have the figures that quadrature gives") {
  // Computed apart from this project: FFT margins, then quadrature of the copula or its rectangles.
  struct Known {
    std::string copula;
    double sd;
    double value_at_risk;
    double tail_value_at_risk;
    double stop_loss;
    double share;
  };
  const Known known = GENERATE(
      Known{"family = 'gaussian'", 20.53769505, 107.0956374, 119.7271304, 1.32785043, 0.5046183833},
      Known{"family = 'student', df = 4", 20.52532111, 108.7680142, 123.176754, 1.311069653, 0.5099046302},
      Known{"family = 'clayton'", 19.92713557, 99.29426171, 108.8424279, 1.029361297, 0.4894368009},
      Known{"family = 'survival_clayton'", 21.0271197, 113.382072, 128.3250824, 1.54657455, 0.5112707555},
      Known{"family = 'gumbel'", 20.84472578, 111.7014741, 126.6172504, 1.440865503, 0.510638283},
      Known{"family = 'frank'", 20.19943203, 102.4725786, 112.2252253, 1.247941244, 0.4944769786},
      Known{"family = 'gaussian', joins = 'counts'", 18.96521295, 100.8377174, 111.2881584, 1.020285872,
            0.5000222003},
      Known{"family = 'clayton', joins = 'counts'", 18.75219441, 97.54941577, 107.1029341, 0.8783301991,
            0.4893721193});
  // Without the stop loss most claims are small, and are only summed.
  const std::string layer =
      GENERATE(as<std::string>(), "", "{ name = 'stop', aggregate_deductible = 75, aggregate_limit = 30 }");
  INFO(known.copula << layer);
  const Result result = run(joined(two_lines, layer, known.copula + ", tau = 0.4", "simulation.paths = 4e5"));
  CHECK(figure(result, "gross", "sd").distance(known.sd) < 4);
  CHECK(figure(result, "gross", "value_at_risk", 0.99).distance(known.value_at_risk) < 4);
  CHECK(figure(result, "gross", "tail_value_at_risk", 0.99).distance(known.tail_value_at_risk) < 4);
  CHECK(
      row(result, "tail_shares", {{"view", "gross"}, {"level", 0.99}, {"line", "a"}}).distance(known.share) <
      4);
  if (!layer.empty()) CHECK(figure(result, "stop", "mean").distance(known.stop_loss) < 4);
  CHECK(std::isnan(figure(result, "gross", "sd")["numeric"]));
  CHECK(row(result, "copulas")["asked"] == 0.4);
  if (known.copula.find("counts") == std::string::npos) CHECK(row(result, "copulas").distance(0.4) < 4);
}

TEST_CASE("Under a copula each line keeps its own law, claim by claim") {
  const std::string lines =
      "{ name = 'a', frequency = { family = 'negative_binomial', mean = 40, size = 5 }, severity = { family "
      "= 'lomax', shape = 1.5, scale = 2 } },"
      "{ name = 'b', frequency = { family = 'poisson', mean = 0.7 }, severity = { family = 'exponential', "
      "mean = 10 }, policy_limit = 25 }";
  const std::string layers =
      "{ name = 'on_a', lines = 'a', attachment = 30, limit = 70 }, { name = 'on_b', lines = 'b', attachment "
      "= 5, limit = 15, reinstatements = 1 }";
  const std::string rest = fmt::format("simulation.paths = 3e5\nrisk.ground_up = {}", GENERATE(true, false));
  const std::string joins = GENERATE("totals", "counts");
  INFO(rest << joins);
  const Result alone = run(programme(lines, layers, rest), {"simulation.paths=1000"});
  const Result result =
      run(joined(lines, layers, fmt::format("family = 'gumbel', tau = 0.7, joins = '{}'", joins), rest));
  for (const char* view : {"on_a", "on_b"}) {
    for (const char* quantity : {"mean", "sd", "p_positive"})
      check_figure(figure(result, view, quantity), figure(alone, view, quantity)["numeric"], 1e-4);
    check_figure(figure(result, view, "tail_value_at_risk", 0.99),
                 figure(alone, view, "tail_value_at_risk", 0.99)["numeric"], 1e-4);
  }
  CHECK_THAT(notes(result), !ContainsSubstring("ranks alone"));
}

TEST_CASE("The claims that the layers see are those that made the joined total") {
  // Each line has one claim, so a layer on it is a function of its total, and these totals rise together.
  const std::string lines = line("'binomial', trials = 1, probability = 1", "'exponential', mean = 1", "a") +
                            "{ name = 'b', annual = { family = 'exponential', mean = 2 } }";
  const std::string stop_loss = GENERATE("", "{ name = 'stop', stage = 2, aggregate_deductible = 20 }");
  const Result result = run(joined(lines, "{ name = 'xl', lines = 'a', attachment = 2 }, " + stop_loss,
                                   "family = 'gaussian', tau = 1", "simulation.paths = 4e5"));
  CHECK(row(result, "copulas")["estimate"] > 0.996);
  CHECK(figure(result, "gross", "sd").distance(3) < 4);
  CHECK(figure(result, "gross", "tail_value_at_risk", 0.99).distance(3 * (1 + std::log(100))) < 4);
  CHECK(figure(result, "net", "value_at_risk", 0.99).distance(2 + 2 * std::log(100)) < 4);
}

TEST_CASE("A negative tau is achieved by each family that has one") {
  const std::string family =
      GENERATE("'gaussian'", "'student', df = 3", "'clayton'", "'survival_clayton'", "'frank'");
  INFO(family);
  const Result result =
      run(joined(two_lines, "", "tau = -0.6, family = " + family, "simulation.paths = 3e4"));
  CHECK(row(result, "copulas").distance(-0.6) < 4);
}

TEST_CASE("Copulas give the same bits everywhere, and the same years to a longer run") {
  const std::string keys =
      GENERATE("family = 'student', df = 3", "family = 'gumbel', joins = 'counts'", "family = 'frank'");
  const std::string scenario = joined(
      two_lines, "{ attachment = 6, limit = 10, reinstatements = 1, premium = 9 }", keys + ", tau = 0.5",
      "risk = { save_years = true, distortions = { family = 'wang', parameter = 0.2 } }\nsimulation.paths = "
      "40000");
  check_reproducible(scenario);
  const Result result = run(scenario);
  const std::vector<double> years = all_years(result);
  const std::vector<double> fewer = all_years(run(scenario, {"simulation.paths=777"}));
  CHECK(std::equal(fewer.begin(), fewer.end(), years.begin()));
  double gross = 0;
  for (std::size_t at = 1; at < years.size(); at += 3) gross += years[at];
  CHECK_THAT(gross / 40000, WithinAbs(figure(result, "gross", "mean")["estimate"], 1e-9));
}

TEST_CASE("A precision target ends a run whose groups are large") {
  const Result result =
      run(joined(two_lines, "", "family = 'clayton', tau = 0.3",
                 "risk.return_periods = 5000\nsimulation = { paths = 1e8, relative_error = 0.0009 }"));
  const RowView mean = figure(result, "gross", "mean");
  CHECK(mean["std_error"] <= 0.0009 * mean["estimate"]);
  CHECK(mean["paths"] < 1e6);
}

TEST_CASE("A matrix that no lines can have is refused with the nearest that they can") {
  const std::string lines =
      std::string(two_lines) + ", { name = 'c', annual = { family = 'constant', value = 1 } }";
  const auto with = [&](const std::string& keys) {
    return programme(lines, "", fmt::format("copula = {{ lines = ['a', 'b', 'c'], {} }}", keys));
  };
  // Higham (2002) finds 0.7607 and 0.1573 for this one.
  const std::string message =
      refusal(with("family = 'gaussian', correlation = [[1, 1, 0], [1, 1, 1], [0, 1, 1]]"));
  CHECK_THAT(message, ContainsSubstring("positive semidefinite") && ContainsSubstring("[[1, 0.7606") &&
                          ContainsSubstring(", 0.157"));
  for (const std::string keys : {"correlation = [[1, 1, 0], [1, 1, 1], [0, 1, 1]]",
                                 "tau = [[1, 0.8, -0.8], [0.8, 1, 0.8], [-0.8, 0.8, 1]]", "tau = -0.5"}) {
    const std::string text = refusal(with("family = 'gaussian', " + keys));
    const std::string_view offer = "The nearest that is has ";
    REQUIRE_THAT(text, ContainsSubstring(std::string(offer)));
    CHECK(refusal(with("family = 'gaussian', " + text.substr(text.find(offer) + offer.size()))).empty());
  }
  CHECK_THAT(refusal(with("family = 'gaussian', tau = [[1, 0.2, 0], [0.3, 1, 0], [0, 0, 1]]")),
             ContainsSubstring("symmetric"));
  CHECK_THAT(refusal(with("family = 'gaussian', tau = [[1, 0.2], [0.2, 1]]")), ContainsSubstring("3 by 3"));
  CHECK_THAT(refusal(with("family = 'frank', tau = -0.2")),
             ContainsSubstring("on 3 lines takes a tau from 0"));
  CHECK_THAT(refusal(with("family = 'gumbel', correlation = 0.2")), ContainsSubstring("one tau"));
  CHECK_THAT(refusal(with("family = 'student', tau = 0.2")), ContainsSubstring("df"));
  CHECK_THAT(refusal(with("family = 'gumbel', tau = 0.2, joins = 'counts'")),
             ContainsSubstring("has no count"));
  CHECK_THAT(
      refusal(joined(two_lines, "", "family = 'frank', tau = 0.1",
                     "common_shock = { lines = ['a', 'b'], frequency = { family = 'poisson', mean = 1 } }")),
      ContainsSubstring("common shock"));
}

}  // namespace cramer::test
