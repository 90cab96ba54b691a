#include <fmt/format.h>

#include <boost/math/distributions/poisson.hpp>
#include <random>

#include "analytic/ruin/exponential_ruin.hpp"
#include "numerics/solvers.hpp"
#include "output/exports.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

std::string position(double premium, const std::string& surplus, const std::string& horizon) {
  return fmt::format(
      "premium.rate = {}\nruin = {{ initial_surplus = {}, horizon = {} }}\nsimulation.paths = 2e5\n", premium,
      surplus, horizon);
}

void check_agreement(const RowView& a, const RowView& b, const std::string& column) {
  const std::string error = column == "estimate" ? "std_error" : column + "_std_error";
  INFO(column << ": " << a.text("method") << " against " << b.text("method"));
  CHECK_THAT(a[column], WithinAbs(b[column], 4 * std::hypot(a[error], b[error])));
}

/// Runs each method beside crude sampling, on another seed.
void check_methods_agree(const std::string& text, const std::vector<std::string>& methods) {
  const Result crude = run(text, {"simulation.method=crude", "simulation.paths=1e6", "seed=99"});
  CHECK(crude.failed_checks() == 0);
  for (const std::string& method : methods) {
    const Result other = run(text, {"simulation.method=" + method});
    CHECK(row(other, "ruin").text("method") == method);
    CHECK(other.failed_checks() == 0);
    for (const char* column : {"estimate", "mean_time_to_ruin", "mean_deficit"}) {
      if (std::isfinite(row(crude, "ruin")["horizon"]) || column == std::string("estimate"))
        check_agreement(row(crude, "ruin"), row(other, "ruin"), column);
    }
  }
}

constexpr const char* shocked_lines = R"(study = "ruin"
line = [{ name = "a", frequency = { family = "poisson", mean = 0.5 }, severity = { family = "lomax", shape = 3, scale = 2 } },
        { name = "b", frequency = { family = "poisson", mean = 0.3 }, severity = { family = "constant", value = 1.5 } }]
common_shock = [{ lines = ["a", "b"], frequency = { family = "poisson", mean = 0.2 } }]
reinsurance = { retention = 2, rate = 0 }
)";

}  // namespace

TEST_CASE("Ruin falls with surplus, rises with horizon and respects its bounds") {
  std::mt19937_64 random(GENERATE(1U, 2U, 3U, 4U, 5U, 6U));
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution<double>(low, high)(random);
  };
  const double shape = between(0.5, 3);
  const std::string severity = fmt::format(R"(family = "weibull", shape = {}, scale = 1)", shape);
  const Result result = run(one_line(
      severity, fmt::format(R"(premium.loading = {}
reinsurance = {{ retention = [{}, {}, inf], loading = {} }}
ruin = {{ initial_surplus = [9, 0, 1, 4], horizon = [1, 40, 5] }}
simulation = {{ method = "crude", paths = 5e4 }})",
                            between(-0.1, 0.4), between(0.05, 0.5), between(1, 4), between(0, 0.8))));
  const std::vector<RowView> cells = rows(result, "ruin");
  REQUIRE(cells.size() == 36);
  for (const RowView& a : cells) {
    for (const RowView& b : rows(result, "ruin", {{"retention", a["retention"]}})) {
      if (a["initial_surplus"] >= b["initial_surplus"] && a["horizon"] <= b["horizon"])
        CHECK(a["estimate"] <= b["estimate"]);
    }
    if (shape < 1 && std::isinf(a["retention"])) {
      CHECK(std::isnan(a["gerber_bound"]));
      continue;
    }
    CHECK(a["estimate"] - 4.5 * a["std_error"] <= a["gerber_bound"]);
    CHECK(a["numeric"] - a["numeric_error"] <= a["gerber_bound"]);
    CHECK(a["gerber_bound"] <= a["lundberg_bound"] * (1 + 1e-12));
  }
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("A crude cell does not depend on the rest of the grid") {
  const std::vector<std::string> crude{"simulation.method=crude", "simulation.check=false"};
  const Result alone = run(one_line(unit_lomax, position(1.1, "5", "30")), crude);
  const Result grid = run(one_line(unit_lomax, position(1.1, "[1, 5, 20]", "[3, 30, 300]")), crude);
  CHECK(row(grid, "ruin", {{"initial_surplus", 5}, {"horizon", 30}})["estimate"] ==
        row(alone, "ruin")["estimate"]);
}

TEST_CASE("Exponential claims have the textbook deficit and time to ruin") {
  // The deficit has no memory, and E(T | ruin) = (c + λu)/(c (c - λ)) for claims of mean 1 (Gerber 1979).
  const Result result =
      run(one_line(unit_exponential, position(1.5, "4", "inf")), {"simulation.method=tilted"});
  const RowView cell = row(result, "ruin");
  CHECK_THAT(cell["mean_deficit"], WithinAbs(1, 4 * cell["mean_deficit_std_error"]));
  CHECK_THAT(cell["mean_time_to_ruin"], WithinAbs(5.5 / 0.75, 4 * cell["mean_time_to_ruin_std_error"]));
  CHECK_THAT(cell["adjustment_coefficient"], WithinRel(1.0 / 3, 1e-12));
}

TEST_CASE("A negative net premium brings ruin between claims") {
  // With everything ceded the surplus falls by 0.2 a year, and is gone at 150.
  const Result ceded =
      run(centeno(unit_exponential, "0"), {"ruin.horizon=[150, 151]", "simulation.paths=1000"});
  CHECK(row(ceded, "ruin", {{"horizon", 150}})["estimate"] == 0);
  const RowView late = row(ceded, "ruin", {{"horizon", 151}});
  CHECK(late["estimate"] == 1);
  CHECK_THAT(late["mean_time_to_ruin"], WithinRel(150.0, 1e-9));
  CHECK(late["mean_deficit"] == 0);

  const std::string text = centeno(unit_exponential, "0.1") + "simulation.paths = 1e5";
  CHECK(row(run(text), "ruin")["net_premium"] < 0);
  check_methods_agree(one_line(unit_exponential,
                               position(0, "35", "200") + "reinsurance = { retention = 0.1, rate = 0.067 }"),
                      {"tilted"});
}

TEST_CASE("With no premium ruin is a Poisson tail and a tie is no ruin") {
  const Result result = run(one_line(R"(family = "constant", value = 0.1)", position(0, "0.3", "2")),
                            {"simulation.method=crude"});
  const double expected = cdf(complement(boost::math::poisson(2), 3));
  CHECK(row(result, "ruin").distance(expected) < 4);
  CHECK_THAT(row(result, "ruin")["numeric"], WithinRel(expected, 1e-8));
}

TEST_CASE("An interval with no ruins has a positive upper end") {
  const Result result = run(one_line(unit_exponential, position(2, "100", "1")),
                            {"simulation.method=crude", "simulation.paths=1000"});
  const RowView cell = row(result, "ruin");
  CHECK(cell["estimate"] == 0);
  CHECK_THAT(cell["ci_high"], WithinRel(1 - std::pow(0.025, 1e-3), 1e-10));
  CHECK(std::isnan(cell["mean_deficit"]));
  CHECK_THAT(notes(result), ContainsSubstring("No path was ruined"));
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("One path and no claims are no trouble") {
  for (const char* method : {"auto", "crude", "tilted", "conditional"}) {
    const Result one = run(one_line(unit_exponential, position(1.2, "[0, 5]", "[10, inf]")),
                           {"simulation.paths=1", std::string("simulation.method=") + method});
    for (const RowView& cell : rows(one, "ruin")) CHECK(cell.covers(cell["exact"]));
  }
  const Result none =
      run(one_line(unit_exponential, position(0, "0", "[1, inf]"), R"(family = "poisson", mean = 0)"));
  for (const RowView& cell : rows(none, "ruin")) CHECK(cell["estimate"] == 0);
}

TEST_CASE("Without net profit ultimate ruin is certain") {
  const std::string frequency =
      GENERATE(as<std::string>{}, R"(family = "poisson", mean = 1)",
               R"(family = "renewal", wait = { family = "gamma", shape = 2, rate = 2 })");
  const std::string severity = GENERATE(as<std::string>{}, unit_exponential, unit_lomax,
                                        R"(family = "lomax", shape = 0.9, scale = 0.01)");
  const Result result = run(one_line(severity, position(GENERATE(1.0, 0.5), "1000", "inf"), frequency));
  CHECK(row(result, "ruin")["estimate"] == 1);
  CHECK(row(result, "ruin")["paths"] == 0);
}

TEST_CASE("Uncapped heavy tails have no bounds and say why") {
  const Result result =
      run(one_line(GENERATE(as<std::string>{}, unit_lomax, R"(family = "lognormal", meanlog = 0, sdlog = 1)"),
                   position(2, "10", "5")));
  for (const char* column : {"adjustment_coefficient", "lundberg_bound", "gerber_bound"})
    CHECK(std::isnan(row(result, "ruin")[column]));
  CHECK_THAT(notes(result), ContainsSubstring("heavy-tailed"));
}

TEST_CASE("Claims without a mean give an infinite deficit") {
  const Result result = run(one_line(R"(family = "lomax", shape = 0.9, scale = 1)", position(2, "10", "5")));
  CHECK(row(result, "ruin")["mean_deficit"] == infinity);
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("Several Poisson lines add up") {
  const Result result = run(R"(study = "ruin"
line = [{ frequency = { family = "poisson", mean = 0.75 }, severity = { family = "exponential", mean = 0.5 } },
        { frequency = { family = "poisson", mean = 0.25 }, severity = { family = "exponential", mean = 2.5 } }]
)" + position(1.15, "15", "40"));
  CHECK(row(result, "ruin").distance(0.11664862) < 4);  // case C08, whose severity is this mixture
}

TEST_CASE("Mixed Poisson ruin is the mean over the intensity") {
  struct Mixing {
    const char* frequency;
    double background;
    double (*density)(double);
  };
  const Mixing mixing = GENERATE(
      Mixing{R"(family = "negative_binomial", mean = 1, size = 3)", 0,
             [](double x) { return 13.5 * x * x * std::exp(-3 * x); }},
      Mixing{R"(family = "delaporte", shape = 2, rate = 4, background = 0.5)", 0.5,
             [](double x) { return 16 * x * std::exp(-4 * x); }},
      Mixing{R"(family = "poisson_inverse_gaussian", mean = 1, dispersion = 0.2)", 0, [](double x) {
               return std::exp(-square(x - 1) / (0.4 * x)) / std::sqrt(0.4 * std::numbers::pi * x * x * x);
             }});
  const auto [surplus, horizon, method] =
      GENERATE(table<double, double, std::string>({{8, 10, "crude"},
                                                   {8, 10, "conditional"},
                                                   {8, 10, "tilted"},
                                                   {60, 4, "tilted"},
                                                   {8, infinity, "crude"},
                                                   {8, infinity, "conditional"}}));
  const RuinCell cell{{infinity, 1.5}, surplus, horizon};
  const auto given = [&](double x) {
    return mixing.density(x) *
           exponential_ruin(poisson_process(x + mixing.background, make_severity(Exponential{1})), cell)
               .value;
  };
  const double expected = integrate(given, 0, 1.5 - mixing.background, 1e-6) +
                          integrate(given, 1.5 - mixing.background, 30, 1e-6);

  const Result result =
      run(one_line(unit_exponential, position(1.5, fmt::format("{}", surplus), fmt::format("{}", horizon)),
                   mixing.frequency),
          {"simulation.method=" + method});
  INFO(mixing.frequency << ", " << method << ", u = " << surplus << ", t = " << horizon);
  CHECK(row(result, "ruin").distance(expected) < 4);
  CHECK(row(result, "ruin")["std_error"] < 0.03 * expected);
  CHECK(std::isnan(row(result, "ruin")["lundberg_bound"]));
}

TEST_CASE("Renewal lines with exponential waits are Poisson") {
  const std::string renewal = R"(family = "renewal", wait = { family = "exponential", rate = 0.5 })";
  const std::string line =
      fmt::format("{{ frequency = {{ {} }}, severity = {{ {} }} }}", renewal, unit_exponential);
  const Result two =
      run(fmt::format("study = \"ruin\"\nline = [{0}, {0}]\n{1}", line, position(1.1, "10", "100")));
  CHECK(row(two, "ruin").distance(0.26053065432471045) < 4);  // case B08
  const Result rare = run(one_line(unit_exponential, position(0.6, "100", "400"), renewal));
  CHECK(row(rare, "ruin").distance(1.7341078508165704e-09) < 4);  // case B12, at half speed
  CHECK_THAT(row(rare, "ruin")["adjustment_coefficient"], WithinRel(1.0 / 6, 1e-10));
  CHECK(std::isnan(row(rare, "ruin")["gerber_bound"]));
}

TEST_CASE("A renewal process starts with a full wait") {
  const Result result = run(one_line(unit_exponential, position(1, "1", "[1.9, 2]"),
                                     R"(family = "renewal", wait = { family = "constant", value = 2 })"),
                            {"simulation.method=crude"});
  CHECK(row(result, "ruin", {{"horizon", 1.9}})["estimate"] == 0);
  CHECK(row(result, "ruin", {{"horizon", 2}}).distance(std::exp(-3)) < 4);
}

TEST_CASE("Weighted methods agree with crude paths") {
  SECTION("with atoms in the tail") {
    const std::string severity =
        R"(family = "mixture", weights = [0.9, 0.1], components = [{ family = "lomax", shape = 4, scale = 2 }, { family = "constant", value = 4 }])";
    check_methods_agree(
        one_line(severity, position(1.2, "6", "8") + "reinsurance = { retention = 7, rate = 0 }"),
        {"tilted", "conditional"});
  }
  SECTION("with observed losses") {
    const std::string text =
        one_line(R"(family = "empirical", data.file = "data/danish_fire.csv")",
                 position(4, "40", "GIVEN") + "reinsurance = { retention = 50, rate = 0 }");
    for (const char* horizon : {"20", "inf"})
      check_methods_agree(std::string(text).replace(text.find("GIVEN"), 5, horizon),
                          {"tilted", "conditional"});
  }
  SECTION("with a heavy tail and a negative premium") {
    check_methods_agree(one_line(R"(family = "lomax", shape = 5, scale = 4)",
                                 position(0, "12", "4") + "reinsurance = { retention = inf, rate = 0.5 }"),
                        {"conditional"});
  }
  SECTION("with renewal arrivals") {
    check_methods_agree(one_line(unit_exponential, position(1.2, "10", "20"),
                                 R"(family = "renewal", wait = { family = "lognormal", mean = 1, cv = 2 })"),
                        {"tilted"});
  }
  SECTION("with a common shock") {
    check_methods_agree(shocked_lines + position(1.5, "8", "20"), {"tilted"});
  }
  SECTION("with two mixed lines") {
    check_methods_agree(R"(study = "ruin"
line = [{ frequency = { family = "negative_binomial", mean = 0.5, size = 4 }, severity = { family = "gamma", shape = 2, scale = 1 } },
        { frequency = { family = "poisson", mean = 2 }, severity = { family = "constant", value = 0.25 } }]
)" + position(2, "10", "6"),
                        {"tilted", "conditional"});
  }
}

TEST_CASE("A common shock brings its claims together") {
  // Two exponential claims at once are one gamma claim, and common mixing of Poisson lines is a negative
  // binomial.
  const std::string lines = fmt::format(R"(study = "ruin"
line = [{{ name = "a", frequency = {{ family = "poisson", mean = 0 }}, severity = {{ {0} }} }},
        {{ name = "b", frequency = {{ family = "poisson", mean = 0 }}, severity = {{ {0} }} }}]
)",
                                        unit_exponential) +
                            position(2.4, "12", "[15, inf]");
  const Result shock =
      run(lines + R"(common_shock = [{ lines = ["a", "b"], frequency = { family = "poisson", mean = 1 } }])");
  const Result gamma =
      run(one_line(R"(family = "gamma", shape = 2, scale = 1)", position(2.4, "12", "[15, inf]")));
  const Result mixed =
      run(lines + R"(common_mixing = [{ lines = ["a", "b"], family = "gamma", variance = 0.25 }])",
          {"line.a.frequency.mean=1.5", "line.b.frequency.mean=0.5", "seed=2"});
  const Result binomial = run(one_line(unit_exponential, position(2.4, "12", "[15, inf]"),
                                       R"(family = "negative_binomial", mean = 2, size = 4)"));
  for (const std::size_t i : {0U, 1U}) {
    const RowView expected = rows(gamma, "ruin")[i];
    CHECK(rows(shock, "ruin")[i].distance(expected["numeric"]) < 4);
    CHECK_THAT(rows(shock, "ruin")[i]["numeric"], WithinRel(expected["numeric"], 1e-4));
    CHECK_THAT(rows(shock, "ruin")[i]["gerber_bound"], WithinRel(expected["gerber_bound"], 1e-9));
    check_agreement(rows(mixed, "ruin")[i], rows(binomial, "ruin")[i], "estimate");
  }
}

TEST_CASE("Auto picks a method for each cell") {
  const Result light = run(one_line(unit_exponential, position(1.1, "[0, 80]", "100")));
  CHECK(row(light, "ruin", {{"initial_surplus", 0}}).text("method") == "crude");
  CHECK(row(light, "ruin", {{"initial_surplus", 80}}).text("method") == "tilted");
  const Result heavy =
      run(one_line(unit_lomax, position(1.1, "1000", "100") +
                                   "reinsurance = { retention = [50, 1e5, inf], rate = [0, 0, 0] }"));
  CHECK(row(heavy, "ruin", {{"retention", 50}}).text("method") == "tilted");
  CHECK(row(heavy, "ruin", {{"retention", 1e5}}).text("method") == "conditional");
  CHECK(row(heavy, "ruin", {{"retention", infinity}}).text("method") == "conditional");
  CHECK(heavy.failed_checks() == 0);
}

TEST_CASE("A method that cannot apply is refused with the reason") {
  const std::string renewal = R"(family = "renewal", wait = { family = "gamma", shape = 2, rate = 2 })";
  CHECK_THAT(refusal(one_line(unit_lomax, position(2, "5", "5")), {"simulation.method=tilted"}),
             ContainsSubstring("heavy-tailed"));
  CHECK_THAT(refusal(one_line(unit_lomax, position(2, "5", "5"), renewal), {"simulation.method=conditional"}),
             ContainsSubstring("Poisson arrivals"));
  CHECK_THAT(refusal(one_line(unit_lomax, position(2, "5", "inf"), renewal), {"simulation.method=crude"}),
             ContainsSubstring("Poisson arrivals"));
  CHECK_THAT(refusal(one_line(unit_exponential, position(1 + 1e-9, "1e9", "inf"))),
             ContainsSubstring("the limit is"));
}

TEST_CASE("A poor method warns that a few weights carry it") {
  const Result result = run(one_line(unit_exponential, position(1.2, "10", "1e-4")),
                            {"simulation.method=tilted", "simulation.paths=1e4"});
  CHECK_THAT(notes(result), ContainsSubstring("A few weights"));
}

TEST_CASE("Rare ruin is found whether one claim or many bring it") {
  const auto [severity, surplus, horizon, loading] = GENERATE(table<std::string, double, double, double>({
      {R"(family = "pareto1", shape = 6, minimum = 1)", 60, infinity, 0.2},
      {R"(family = "pareto1", shape = 8, minimum = 1)", 30, 10, 0.2},
      {R"(family = "pareto1", shape = 20, minimum = 1)", 30, 20, 0.2},
      {R"(family = "lognormal", mean = 1, cv = 0.5)", 60, infinity, 0.2},
      {R"(family = "lognormal", mean = 1, cv = 1)", 150, 500, 0.1},
      {R"(family = "weibull", shape = 0.7, scale = 0.79)", 200, infinity, 0.2},
      {R"(family = "weibull", shape = 0.7, scale = 0.79)", 200, 300, 0.2},
      {R"(family = "weibull", shape = 0.5, scale = 0.5)", 500, infinity, 0.2},
      {R"(family = "lomax", shape = 10, scale = 9)", 100, 100, 0.2},
      {R"(family = "lomax", shape = 10, scale = 9)", 100, infinity, 0.2},
      {R"(family = "mixture", weights = [0.999999, 1e-6], components = [{ family = "exponential", mean = 1 }, { family = "exponential", mean = 100 }])",
       200, 10, 0.2},
      {unit_exponential, 10, 1e-6, 0.2},
      {unit_exponential, 0, 1e-6, 0.2},
      {unit_exponential, 10, infinity, 1e6},
  }));
  INFO(severity << ", u = " << surplus << ", t = " << horizon);
  const Result result = run(
      one_line(severity, fmt::format("premium.loading = {}\nruin = {{ initial_surplus = {}, horizon = {} }}",
                                     loading, surplus, horizon)),
      {"simulation.relative_error=0.005", "simulation.paths=1e7"});
  const RowView cell = row(result, "ruin");
  CHECK(cell["target_met"] == 1);
  CHECK(cell.distance(cell["numeric"], cell["numeric_error"]) < 4);
}

TEST_CASE("Rare ultimate ruin under mixing") {
  const auto given = [](double x) {
    return 500 * gamma_density(500, 500 * x) * std::min(x / 1.3 * std::exp(200 * (x / 1.3 - 1)), 1.0);
  };
  const double expected = integrate(given, 1, 1.3) + integrate(given, 1.3, 2);
  const std::string text = one_line(unit_exponential, position(1.3, "200", "inf"),
                                    R"(family = "negative_binomial", mean = 1, size = 500)");
  const RowView cell = row(run(text, {"simulation.paths=1e6", "simulation.relative_error=0.005"}), "ruin");
  CHECK(cell["target_met"] == 1);
  CHECK(cell.distance(expected) < 4);
}

TEST_CASE("A claim at the horizon counts") {
  const Result result = run(one_line(R"(family = "constant", value = 1)", position(9, "0.25", "0.3"),
                                     R"(family = "renewal", wait = { family = "constant", value = 0.1 })"));
  CHECK(row(result, "ruin")["estimate"] == 1);
}

TEST_CASE("A precision target ends the run or is reported as missed") {
  const std::string text = centeno(unit_exponential, "1.08") +
                           "simulation = { relative_error = 0.004, paths = 1e6, check = false }";
  const Result met = run(text);
  CHECK(row(met, "ruin")["paths"] < 2e5);
  CHECK(row(met, "ruin")["std_error"] <= 0.004 * row(met, "ruin")["estimate"]);
  CHECK_THAT(notes(met), ContainsSubstring("was met"));
  const Result missed = run(text, {"simulation.method=crude"});
  CHECK(row(missed, "ruin")["paths"] == 1e6);
  CHECK(row(missed, "ruin")["target_met"] == 0);
  CHECK_THAT(notes(missed), ContainsSubstring("was not met"));
}

TEST_CASE("Ruin tables have the same bits on any threads and fused target") {
  const std::vector<std::string> effort{"simulation.paths=70001", "simulation.relative_error=0.005",
                                        "simulation.check=false"};
  const std::string grid = position(1.5, "[0, 10, 60]", "[2, 30, inf]");
  const std::string retentions = "reinsurance = { retention = [0.2, 3, inf], loading = 1 }";
  check_reproducible(one_line(unit_lomax, grid + retentions), effort);
  check_reproducible(one_line(R"(family = "lognormal", mean = 1, cv = 2)", grid,
                              R"(family = "poisson_inverse_gaussian", mean = 1, dispersion = 0.1)"),
                     effort);
  check_reproducible(one_line(R"(family = "empirical", data.file = "data/danish_fire.csv")", grid,
                              R"(family = "renewal", wait = { family = "weibull", shape = 2, scale = 4 })"),
                     effort);
  check_reproducible(shocked_lines + grid, effort);
}

TEST_CASE("Every target gives the right ruin probability") {
  for (const kernels::Simd& simd : kernels::runnable_simd()) {
    for (const char* method :
         {"simulation.method=crude", "simulation.method=tilted", "simulation.method=conditional"}) {
      const Result result = run(make_scenario(one_line(unit_exponential, position(1.1, "10", "100")),
                                              {method, "simulation.paths=5e4"}),
                                simd);
      CHECK(row(result, "ruin").distance(0.26053065432471045) < 4);  // case B08
    }
  }
}

TEST_CASE("Another seed gives other paths") {
  const std::string text = one_line(unit_exponential, position(1.1, "10", "100"));
  CHECK(to_json(run(text)) == to_json(run(text, {"seed=1"})));
  CHECK(to_json(run(text)) != to_json(run(text, {"seed=2"})));
}

TEST_CASE("Under a target, one rare cell does not keep a whole grid's crude paths going") {
  const Result result = run(one_line(unit_exponential,
                                     "premium.loading = 0.2\nruin = { initial_surplus = [1, 2, 4, 6, 8, 10, "
                                     "12, 14], horizon = [100, 200] }\n"
                                     "simulation = { paths = 1e7, relative_error = 0.005 }"));
  // The rarest has a probability below 0.08, so crude paths would be more than 460,000.
  for (const RowView& own : rows(result, "ruin")) {
    CHECK(own["paths"] < 230'000);
    CHECK(own["target_met"] == 1);
    CHECK(std::abs(own.distance(own["exact"])) < 4);
  }
}

}  // namespace cramer::test
