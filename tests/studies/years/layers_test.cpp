#include <fmt/format.h>

#include <random>

#include "output/result_file.hpp"
#include "studies/layer_cases.hpp"
#include "support/programmes.hpp"
#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

std::string dependent_lines() {
  return line(R"("poisson", mean = 2)", R"("lomax", shape = 5, scale = 40)", "a") +
         line(R"("poisson", mean = 1)", R"("gamma", shape = 2, scale = 10)", "b") +
         line(R"("generalized_poisson", lambda = 3, theta = -0.3)", R"("mbbefd", c = 2, max_loss = 80)", "c");
}

constexpr const char* dependence =
    R"(common_mixing = [{ lines = ["a", "b"], family = "inverse_gaussian", variance = 0.8 }]
common_shock = [{ lines = ["a", "c"], frequency = { family = "generalized_poisson", lambda = 0.3, theta = 0.4 } },
                { lines = ["a", "b", "c"], frequency = { family = "negative_binomial", mean = 0.2, size = 1 } }]
)";

}  // namespace

TEST_CASE("Every layer reference case matches") {
  const LayerCase c = GENERATE(from_range(layer_cases()));
  const bool ground_up = GENERATE(true, false);
  const Result result =
      run(programme(c.line, c.layer),
          {"simulation.paths=2e5", fmt::format("risk.ground_up={}", ground_up), "risk.return_periods=100"});
  for (const LayerFigure& expected : c.figures) {
    INFO(c.name << " " << expected.quantity << " " << expected.level);
    const RowView found = figure(result, "layer", expected.quantity, expected.level);
    CHECK(found.distance(expected.value) < 4);
    CHECK_THAT(found["numeric"], WithinAbs(expected.value, found["numeric_error"] + 1e-5 * expected.value));
    CHECK(found["numeric_error"] <= 1e-4 * expected.value);
  }
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("The prices of Mata 2000") {
  const auto [attachment, limit, free, paid] = GENERATE(table<int, int, double, double>(
      {{10, 10, 6.61506, 4.37197}, {20, 10, 2.41212, 1.98183}, {10, 20, 9.22139, 6.62040}}));
  for (const int rate : {0, 1}) {
    const Result result =
        run(programme(
                line(R"("poisson", mean = 10)", R"("lomax", shape = 3, scale = 10)"),
                fmt::format("{{ attachment = {}, limit = {}, reinstatements = 1, reinstatement_rate = {} }}",
                            attachment, limit, rate)),
            {"risk.ground_up=false"});
    CHECK(figure(result, "layer1", "premium").distance(rate == 0 ? free : paid) < 4);
    CHECK_THAT(figure(result, "layer1", "premium")["numeric"], WithinAbs(rate == 0 ? free : paid, 1e-5));
  }
}

TEST_CASE("Known claims give known recoveries") {
  const auto check = [](const Result& result, const char* view, const char* quantity, double value) {
    INFO(view << " " << quantity);
    CHECK_THAT(figure(result, view, quantity)["estimate"], WithinRel(value, 1e-12));
    CHECK(result.failed_checks() == 0);
  };
  const std::string few = "simulation.paths = 100";
  SECTION("reinstatements at one rate each") {
    // On a premium of 10 these are 12.5 and 5.
    for (const auto& [rates, paid] : std::map<std::string, double>{{"[1, 0.5]", 1.25}, {"[0, 1]", 0.5}}) {
      const Result result = run(programme(
          sure_claims({200, 150}),
          "{ attachment = 100, limit = 100, reinstatements = 2, reinstatement_rate = " + rates + " }", few));
      check(result, "layer1", "premium", 150 / (1 + paid));
      check(result, "layer1", "reinstatement_premium", 150 * paid / (1 + paid));
    }
  }
  SECTION("a tower") {
    const Result result = run(programme(sure_claims({80, 100, 55}),
                                        "{ attachment = 20, limit = 30, reinstatements = 1 }, { attachment = "
                                        "50, limit = 50, reinstatements = 1 }",
                                        few));
    check(result, "layer1", "mean", 60);
    check(result, "layer1", "p_exhaust", 1);
    check(result, "layer2", "mean", 85);
    check(result, "net", "mean", 235 - 145);
  }
  SECTION("inuring stages") {
    const Result result = run(programme(
        sure_claims({100, 40}), R"({ stage = 3, aggregate_deductible = 30, share = 0.5 }, { share = 0.25 },
                                                                   { stage = 2, attachment = 20, limit = 50, lines = ["line1"] })",
        few));
    check(result, "layer2", "mean", 35);
    check(result, "layer3", "mean", 50);
    check(result, "layer1", "mean", 0.5 * (25 + 30 - 30));
    check(result, "net", "mean", 42.5);
  }
  SECTION("limits that add up only within rounding") {
    const Result result = run(programme(sure_claims({1, 1, 1}),
                                        "{ limit = 0.1, aggregate_deductible = 0.3 }, { attachment = 0.1, "
                                        "limit = 0.7, aggregate_limit = 2.1 }",
                                        few));
    check(result, "layer1", "p_positive", 0);
    check(result, "layer2", "p_exhaust", 1);
  }
}

TEST_CASE("Reinstatements pro rata to time") {
  // One full loss at a uniform time leaves half a year; the first of two leaves two thirds.
  for (const auto& [claims, share] :
       std::map<std::vector<double>, double>{{{10}, 0.5}, {{10, 10}, 2.0 / 3}}) {
    const Result result =
        run(programme(sure_claims(claims),
                      "{ limit = 10, reinstatements = 1, reinstatement_rate = 1, pro_rata_time = true }"));
    const double expected = 10 * static_cast<double>(claims.size()) / (1 + share);
    CHECK(figure(result, "layer1", "premium").distance(expected) < 4);
    CHECK_THAT(figure(result, "layer1", "premium")["numeric"], WithinRel(expected, 1e-6));
  }
}

TEST_CASE("Quantiles at atoms are exact") {
  const std::string once = R"("binomial", trials = 1, probability = 1)";
  const Result five =
      run(programme(line(once, R"("empirical", data.file = "x.csv")"), "", "risk.levels = 0.75"), {},
          {{"x.csv", "loss\n0\n1\n2\n3\n4"}});
  CHECK(figure(five, "gross", "value_at_risk", 0.75)["estimate"] == 3);
  CHECK(figure(five, "gross", "tail_value_at_risk", 0.75).distance(3.8) < 4);
  CHECK_THAT(figure(five, "gross", "tail_value_at_risk", 0.75)["numeric"], WithinRel(3.8, 1e-9));

  const Result three = run(programme(
      line(
          R"("binomial", trials = 1, probability = 0.1)",
          R"("mixture", weights = [0.8, 0.2], components = [{ family = "constant", value = 100 }, { family = "constant", value = 200 }])"),
      "", "risk.levels = [0.95, 0.99]"));
  CHECK(figure(three, "gross", "value_at_risk", 0.95)["estimate"] == 100);
  CHECK(figure(three, "gross", "tail_value_at_risk", 0.95).distance(140) < 4);
  CHECK_THAT(figure(three, "gross", "tail_value_at_risk", 0.95)["numeric"], WithinRel(140.0, 1e-9));
  CHECK(figure(three, "gross", "tail_value_at_risk", 0.99)["estimate"] == 200);
  CHECK(five.failed_checks() + three.failed_checks() == 0);
}

TEST_CASE("Every count family has its mean and variance at any size") {
  const auto [frequency, mean, variance] = GENERATE(table<std::string, double, double>({
      {R"("poisson", mean = 1e-4)", 1e-4, 1e-4},
      {R"("poisson", mean = 1000)", 1000, 1000},
      {R"("poisson", mean = 1e6)", 1e6, 1e6},
      {R"("negative_binomial", mean = 1e-3, size = 0.01)", 1e-3, 1.1e-3},
      {R"("negative_binomial", mean = 1e6, size = 1e5)", 1e6, 1.1e7},
      {R"("delaporte", shape = 2, rate = 0.1, background = 7.5)", 27.5, 227.5},
      {R"("poisson_inverse_gaussian", mean = 300, dispersion = 0.1)", 300, 9300},
      {R"("generalized_poisson", lambda = 1, theta = 0.6)", 2.5, 15.625},
      {R"("generalized_poisson", lambda = 5e5, theta = 0.5)", 1e6, 4e6},
      {R"("generalized_poisson", lambda = 300, theta = -0.5)", 200, 200 / 2.25},
      {R"("binomial", trials = 4e6, probability = 0.25)", 1e6, 7.5e5},
      {R"("binomial", trials = 3, probability = 0.4)", 1.2, 0.72},
  }));
  INFO(frequency);
  const Result result = run(
      programme(line(frequency, R"("constant", value = 1)"), ""),
      {fmt::format("simulation.paths={}", std::round(std::min(5e8 / mean, 2e6))), "risk.return_periods=10"});
  CHECK(figure(result, "gross", "mean").distance(mean) < 4);
  CHECK(figure(result, "gross", "sd").distance(std::sqrt(variance)) < 4);
  CHECK_THAT(figure(result, "gross", "mean")["numeric"], WithinRel(mean, 1e-9));
  CHECK_THAT(figure(result, "gross", "sd")["numeric"], WithinRel(std::sqrt(variance), 1e-9));
  // With so many claims the quantile is the normal one, to within its skewness.
  if (mean == 1e6)
    CHECK_THAT(figure(result, "gross", "value_at_risk", 0.99)["numeric"],
               WithinAbs(mean + 2.326348 * std::sqrt(variance), 20));
  CHECK(figure(result, "gross", "value_at_risk", 0.99)["numeric"] >= 0);
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("Claims without a mean give finite layers and an infinite gross") {
  const std::string text =
      programme(line(R"("poisson", mean = 1)", R"("lomax", shape = 1, scale = 100)"), "{ limit = 100 }");
  const Result result = run(text);
  CHECK(figure(result, "layer1", "mean").distance(69.3147) < 4);
  for (const char* view : {"gross", "net"}) {
    CHECK(figure(result, view, "mean")["estimate"] == infinity);
    CHECK(figure(result, view, "tail_value_at_risk", 0.99)["numeric"] == infinity);
    CHECK(figure(result, view, "value_at_risk", 0.99)
              .distance(figure(result, view, "value_at_risk", 0.99)["numeric"]) < 4);
  }
  const Result lighter = run(text, {"line.severity.shape=1.5", "layer.limit=inf", "layer.attachment=500"});
  CHECK(std::isfinite(figure(lighter, "gross", "mean")["estimate"]));
  CHECK(std::isnan(figure(lighter, "gross", "mean")["std_error"]));
  CHECK(figure(lighter, "layer1", "sd")["estimate"] == infinity);
  CHECK(figure(lighter, "net", "mean")["std_error"] > 0);
  CHECK(result.failed_checks() + lighter.failed_checks() == 0);
}

TEST_CASE("A layer never hit and a year without claims give zeros") {
  for (const char* change :
       {"simulation.paths=1", "simulation.paths=1000", "line.frequency.mean=0", "risk.ground_up=false"}) {
    const Result result = run(programme(line(R"("poisson", mean = 1)", R"("exponential", mean = 1)"),
                                        "{ attachment = 100, limit = 1, reinstatements = 0 }"),
                              {change});
    const std::vector<RowView> figures = rows(result, "losses", {{"view", "layer1"}});
    CHECK(figures.size() == 9);
    for (const RowView& found : figures) {
      const bool undefined = found.text("quantity") == "sd" && found["paths"] == 1;
      CHECK((undefined ? std::isnan(found["estimate"]) : found["estimate"] == 0));
    }
    CHECK((figure(result, "layer1", "mean")["ci_high"] > 0) ==
          (change != std::string("line.frequency.mean=0")));
    CHECK(result.failed_checks() == 0);
  }
}

TEST_CASE("Gross is net plus ceded in every year and quantiles are the sample's own") {
  std::mt19937_64 random(GENERATE(1U, 2U, 3U, 4U));
  const auto up_to = [&](double high) {
    return std::uniform_real_distribution<double>(0.05 * high, high)(random);
  };
  std::string layers;
  for (int stage = 1; stage <= 3; ++stage) {
    for (const char* lines : {R"(["a", "b"])", R"(["a", "c"])"}) {
      layers += fmt::format(
          "{{ stage = {}, lines = {}, attachment = {}, limit = {}, share = {}, aggregate_deductible = {}, "
          "aggregate_limit = {} }},",
          stage, lines, up_to(15), up_to(40), up_to(0.5), up_to(20), up_to(60));
    }
  }
  const Result result = run(programme(dependent_lines(), layers, dependence),
                            {"simulation.paths=5e4", "risk.save_years=true", "risk.levels=[0.5, 0.99]"});
  CHECK(result.failed_checks() == 0);
  const std::vector<double> years = all_years(result);
  std::vector<std::vector<double>> views(8);
  for (std::size_t i = 0; i < years.size(); i += 8) {
    REQUIRE_THAT(std::accumulate(&years[i], &years[i + 6], years[i + 7]), WithinRel(years[i + 6], 1e-11));
    for (std::size_t view = 0; view < 8; ++view) views[view].push_back(years[i + view]);
  }
  for (std::size_t view = 0; view < 8; ++view) {
    std::vector<double>& sorted = views[view];
    std::ranges::sort(sorted);
    const char* name = result.years.columns[view].c_str();
    CHECK_THAT(figure(result, name, "mean")["estimate"],
               WithinRel(std::accumulate(sorted.begin(), sorted.end(), 0.0) / 5e4, 1e-10));
    CHECK_THAT(figure(result, name, "value_at_risk", 0.5)["estimate"], WithinRel(sorted[24'999], 1e-4));
    CHECK_THAT(figure(result, name, "value_at_risk", 0.99)["estimate"], WithinRel(sorted[49'499], 1e-4));
    CHECK_THAT(figure(result, name, "tail_value_at_risk", 0.99)["estimate"],
               WithinRel(std::accumulate(sorted.end() - 500, sorted.end(), 0.0) / 500, 1e-4));
  }
}

TEST_CASE("Dependent counts pass their checks with and without thinning") {
  const std::string text = programme(
      dependent_lines(),
      R"({ attachment = 10, limit = 20, reinstatements = 2, reinstatement_rate = [1, 0.5], pro_rata_time = true },
                                                           { attachment = 30, limit = 50, lines = ["a", "c"], aggregate_deductible = 5 })",
      dependence);
  for (const char* mode : {"risk.ground_up=true", "risk.ground_up=false"}) {
    const Result result = run(text, {mode, "risk.variance_loading=0.01", "risk.deviation_loading=0.3"});
    CHECK(result.failed_checks() == 0);
    for (const char* quantity :
         {"mean", "sd", "premium", "reinstatement_premium", "variance_premium", "deviation_premium"}) {
      CHECK(figure(result, "layer1", quantity).distance(figure(result, "layer1", quantity)["numeric"]) < 4);
    }
    // The mixing gives 2 x 1 x 0.8, and the second shock its variance.
    CHECK_THAT(row(result, "count_moments", {{"line", "a"}, {"other_line", "b"}})["exact"],
               WithinRel(1.6 + 0.24, 1e-12));
    CHECK(rows(result, "joint_counts").size() > 100);
  }
  check_reproducible(text, {"simulation.paths=20001", "simulation.check=false"});
  check_reproducible(text, {"simulation.paths=1e6", "simulation.relative_error=0.01", "risk.ground_up=false",
                            "simulation.check=false"});
}

TEST_CASE("Every target prices a layer rightly") {
  for (const kernels::Simd& simd : kernels::runnable_simd()) {
    const Result result =
        run(make_scenario(programme(dependent_lines(), "{ attachment = 10, limit = 20 }", dependence),
                          {"simulation.paths=1e5"}),
            simd);
    CHECK(rows(result, "checks").size() > 20);
    CHECK(result.failed_checks() == 0);
  }
}

TEST_CASE("Largest claims and shares of TVaR") {
  // Two equal Poisson lines of exponential claims: P(largest <= x) = exp(-λ exp(-x)), and shares follow the
  // means.
  const Result result = run(programme(line(R"("poisson", mean = 3)", R"("exponential", mean = 1)") +
                                          line(R"("poisson", mean = 1)", R"("exponential", mean = 1)"),
                                      ""));
  const RowView largest =
      row(result, "exceedance", {{"view", "gross"}, {"curve", "largest_claim"}, {"return_period", 100}});
  CHECK(largest.distance(-std::log(-std::log(0.99) / 4)) < 4);
  CHECK_THAT(largest["numeric"], WithinRel(-std::log(-std::log(0.99) / 4), 1e-9));
  CHECK(row(result, "tail_shares", {{"view", "gross"}, {"level", 0.99}, {"line", "line1"}}).distance(0.75) <
        4);
}

TEST_CASE("A stop loss on top has a numeric net view and a tower of them is no alternative") {
  const Result result =
      run(programme(line(R"("poisson", mean = 5)", R"("gamma", shape = 2, scale = 1)"), R"({ attachment = 3 },
      { stage = 2, aggregate_deductible = 12, aggregate_limit = 4 }, { stage = 2, aggregate_deductible = 16, aggregate_limit = 4, share = 0.9 })"));
  for (const RowView& found : rows(result, "losses")) CHECK(found["numeric"] >= 0);
  CHECK(figure(result, "net", "value_at_risk", 0.99)["estimate"] > 12);
  CHECK(result.failed_checks() == 0);
}

TEST_CASE("Alternatives are priced and contradictions refused") {
  const std::string one = line(R"("poisson", mean = 1)", R"("exponential", mean = 1)", "fire");
  const std::string overlapping =
      R"({ name = "low", attachment = 1, limit = 2 }, { name = "high", attachment = 2, limit = 2, share = 0.1 })";
  const Result result = run(programme(one, overlapping), {"simulation.paths=1e4"});
  CHECK(rows(result, "losses", {{"view", "net"}}).empty());
  CHECK(figure(result, "high", "mean").distance(0.1 * (std::exp(-2) - std::exp(-4))) < 4);
  CHECK_THAT(notes(result), ContainsSubstring("low, high"));

  const auto [layers, message] = GENERATE_COPY(table<std::string, std::string>({
      {R"({ name = "x", limit = 1, reinstatements = 2, reinstatement_rate = [1] })",
       R"(layer "x" has 2 reinstatements, but)"},
      {R"({ name = "x", reinstatements = 2 })", R"(layer "x" has reinstatements but no limit)"},
      {R"({ limit = 1, reinstatements = 2, aggregate_limit = 3 })",
       "both reinstatements and aggregate_limit"},
      {R"({ lines = ["fyre"] })", "Did you mean fire?"},
      {R"({ name = "net" })", "reserved"},
      {R"({ share = 1.5 })", "layer.share cannot be 1.5"},
      {overlapping + ", { stage = 2 }", "which are alternatives"},
  }));
  CHECK_THAT(refusal(programme(one, layers)), ContainsSubstring(message));
}

TEST_CASE("Years are stored compressed and come back") {
  const Workspace folder;
  const Result result = run_example("tower", {"simulation.paths=7e4", "risk.save_years=true"});
  save_result(result, folder / "r.h5");
  CHECK(all_years(load_result(folder / "r.h5")) == all_years(result));
  CHECK(folder.read("r.h5").size() < 70'000 * 4 * 8 * 3 / 4);
  const Outcome full = folder.shell(
      "cramer example tower >/dev/null; ulimit -f 300; cramer run tower.toml --set risk.save_years=true "
      "--quiet");
  CHECK(full.status == 1);
  CHECK_THAT(full.err, ContainsSubstring("tower.h5: cannot write this file"));
  CHECK(folder.list() == std::vector<std::string>{"r.h5", "tower.toml"});
}

TEST_CASE("Intervals for the mean and VaR and TVaR cover 95 percent") {
  const LayerCase c = layer_cases().front();
  std::vector<int> covered(c.figures.size());
  for (int seed = 1; seed <= 200; ++seed) {
    const Result result =
        run(programme(c.line, c.layer), {"simulation.paths=2e4", "risk.ground_up=false",
                                         "simulation.check=false", fmt::format("seed={}", seed)});
    for (std::size_t i = 0; i < covered.size(); ++i)
      covered[i] +=
          figure(result, "layer", c.figures[i].quantity, c.figures[i].level).covers(c.figures[i].value) ? 1
                                                                                                        : 0;
  }
  for (const int count : covered) CHECK((count >= 180 && count < 200));
}

TEST_CASE("Exceedance curves are the sample's own when pilots leave most years out of the histograms") {
  constexpr std::size_t count = 2'000'000;
  const Result result = run(R"(study = "layers"
line = { frequency = { family = "poisson", mean = 1 }, severity = { family = "lognormal", meanlog = 0, sdlog = 1.5 } }
layer = { attachment = 2, limit = 10 }
risk.save_years = true
simulation.paths = 2e6)");
  CHECK(result.failed_checks() == 0);
  const std::vector<double> years = all_years(result);
  for (std::size_t view = 0; view < 3; ++view) {
    std::vector<double> sorted(count);
    for (std::size_t year = 0; year < count; ++year) sorted[year] = years[3 * year + view];
    std::ranges::sort(sorted);
    const std::vector<RowView> curve =
        rows(result, "exceedance", {{"view", result.years.columns[view]}, {"curve", "annual"}});
    REQUIRE(curve.size() == 9);
    for (const RowView& point : curve) {
      const auto beyond = static_cast<std::size_t>(count / point["return_period"]);
      const auto reach = static_cast<std::size_t>(
          1.96 * std::sqrt(static_cast<double>(beyond) * (1 - 1 / point["return_period"])));
      const std::size_t at = count - beyond - 1;
      CHECK_THAT(point["estimate"], WithinRel(sorted[at], 1e-4));
      CHECK(point["ci_low"] >= sorted[at - reach - 2] * (1 - 1e-4));
      CHECK(point["ci_low"] <= sorted[at - reach + 2] * (1 + 1e-4));
    }
  }
  for (const RowView& point : rows(result, "exceedance", {{"view", "gross"}, {"curve", "largest_claim"}}))
    CHECK(point.distance(point["numeric"]) < 4);
}

TEST_CASE("Few and many lines each have their own claims and share") {
  const int lines = GENERATE(3, 20);
  std::string text = "study = \"layers\"\nrisk.levels = 1e-9\nsimulation.paths = 2e4\n";
  for (int line = 1; line <= lines; ++line) {
    text += fmt::format(
        "[[line]]\nfrequency = {{ family = \"poisson\", mean = 2 }}\nseverity = {{ family = \"exponential\", "
        "mean = {} }}\n",
        line);
  }
  const Result result = run(text);
  CHECK(figure(result, "gross", "mean").distance(lines * (lines + 1)) < 4);
  const std::vector<RowView> shares = rows(result, "tail_shares", {{"view", "gross"}});
  REQUIRE(std::ssize(shares) == lines);
  for (std::size_t line = 0; line < shares.size(); ++line)
    CHECK(shares[line].distance(2.0 * static_cast<double>(line + 1) / (lines * (lines + 1))) < 4);
  check_reproducible(text, {"simulation.paths=3000"});
}

TEST_CASE("An exposure curve does not price a layer that another's aggregate limit feeds") {
  const Result result = run(R"(study = "exposure"
data = { file = "p.csv", loss_ratio = 0.6, c = 3 }
layer = [{ name = "first", aggregate_limit = 100 }, { name = "second", stage = 2, share = 0.5 }]
simulation.paths = 2e4)",
                            {}, {{"p.csv", "max_loss,premium\n50,200\n"}});
  CHECK(result.failed_checks() == 0);
  CHECK(rows(result, "estimates", {{"model", "exposure_curve"}, {"layer", "second"}, {"quantity", "mean"}})
            .empty());
}

}  // namespace cramer::test
