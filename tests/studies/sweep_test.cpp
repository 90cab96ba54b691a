#include "input/scenario/sweep.hpp"

#include <fmt/format.h>

#include <cmath>

#include "output/exports.hpp"
#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

using Sweeps = std::vector<std::string>;

/// Poisson(20) exponential claims of mean 3. Above d, a layer without a limit takes 60 exp(-d/3) a year.
constexpr const char* claims = R"(study = "layers"
line = { frequency = { family = "poisson", mean = 20 }, severity = { family = "exponential", mean = 3 } }
layer = { name = "first", attachment = 6 }
simulation = { paths = 1e5, check = false }
)";

Result sweep(const std::string& text, const Sweeps& sweeps, const std::vector<std::string>& overrides = {},
             int threads = 2, Scheduler::Control control = {}) {
  Scheduler scheduler(kernels::runnable_simd().front(), std::move(control));
  return PreparedScenario(make_scenario(text, overrides), sweeps).run(scheduler, threads);
}

RowView change(const Result& result, const std::string& variant, const std::string& subject,
               const std::string& quantity) {
  return row(result, "differences", {{"variant", variant}, {"subject", subject}, {"quantity", quantity}});
}

/// Each variant's gross losses, year by year.
bool has_the_same_gross(const Result& result) {
  const std::size_t width = result.years.columns.size();
  std::vector<double> values(1000 * width);
  result.years.read(0, values);
  for (std::size_t at = width / 2 - 2; at < values.size(); at += width) {
    if (std::abs(values[at] - values[at + width / 2]) > 1e-12 * values[at]) return false;
  }
  return true;
}

TEST_CASE("A difference between layers has the error of the band between them") {
  const Result result = sweep(claims, {"layer.first.attachment=6,7,9"});
  const RowView less = change(result, "7", "first", "mean");
  CHECK(std::abs(less.distance(60 * (std::exp(-7.0 / 3) - std::exp(-2.0)))) < 4);
  // The band is min((X - 6)+, 1), whose second moment is 18 exp(-2) (1 - 4/3 exp(-1/3)). The deviation of 1e5
  // years is known to 0.3%.
  const double error = std::sqrt(20 * 18 * std::exp(-2.0) * (1 - 4.0 / 3 * std::exp(-1.0 / 3)) / 1e5);
  CHECK_THAT(less["std_error"], WithinRel(error, 0.012));
  CHECK(less["paired"] == 1);
  CHECK(less["std_error"] < less["first_std_error"] / 4);
  CHECK_THAT(change(result, "7", "net", "mean")["estimate"], WithinRel(-less["estimate"], 1e-9));
  for (const RowView& gross : rows(result, "differences", {{"subject", "gross"}}))
    CHECK(std::abs(gross["estimate"]) + gross["std_error"] == 0);
  CHECK(rows(result, "losses", {{"view", "first"}, {"quantity", "mean"}}).size() == 3);
  CHECK(result.brief.exhibits.at(0).headings.back().text == "change at 9");
}

TEST_CASE("Variants with the same losses have the same years, whatever their terms") {
  const std::string shock = R"(study = "layers"
line = [{ name = "a", frequency = { family = "poisson", mean = 30 }, severity = { family = "lognormal", mean = 2, cv = 2 } },
        { name = "b", frequency = { family = "negative_binomial", mean = 3, size = 2 }, severity = { family = "lomax", shape = 3, scale = 9 } },
        { name = "c", annual = { family = "gamma", shape = 9, scale = 2 } }]
common_shock = { lines = ["a", "b"], frequency = { family = "poisson", mean = 0.5 } }
layer = { attachment = 10, limit = 20, reinstatement_rate = 1 }
risk.save_years = true
simulation = { paths = 1000, check = false }
)";
  const std::string key =
      GENERATE("layer.attachment=10,2", "layer.attachment=10,0", "layer.basis=claim,event",
               "layer.pro_rata_time=false,true", "layer.aggregate_deductible=0,15",
               "layer.lines=['a'],['b','c']", "layer.share=1,0.5");
  CAPTURE(key);
  CHECK(has_the_same_gross(sweep(shock, {key})));
  CHECK_FALSE(has_the_same_gross(sweep(shock, {"seed=1,2"})));
}

TEST_CASE("Variants with other losses get an honest error too") {
  // Two seeds are independent, so the difference has the error of both.
  const RowView seeds = change(sweep(claims, {"seed=1,2"}), "2", "gross", "mean");
  CHECK_THAT(seeds["std_error"], WithinRel(std::sqrt(2 * 20 * 18 / 1e5), 0.012));
  CHECK(std::abs(change(sweep(claims, {"line.frequency.mean=20,22"}), "22", "gross", "mean").distance(6)) <
        4);
  CHECK(change(sweep(claims, {"simulation.paths=1000,2000"}), "2,000", "gross", "mean")["paired"] == 0);
}

TEST_CASE("A change that scales every loss has an error in proportion") {
  const RowView inflated = change(sweep(claims, {"risk.inflation=0,0.05"}), "0.05", "gross", "mean");
  CHECK(std::abs(inflated.distance(3)) < 4);
  CHECK_THAT(inflated["std_error"], WithinRel(0.05 * std::sqrt(20 * 18 / 1e5), 0.012));
}

TEST_CASE("A change that no year has felt is not called certain") {
  const RowView limit = change(sweep(claims, {"layer.limit=60,90"}), "90", "first", "mean");
  CHECK(limit["estimate"] == 0);
  CHECK(limit.covers(60 * (std::exp(-22.0) - std::exp(-32.0))));
  CHECK(limit["ci_high"] > 0);
}

TEST_CASE("A premium changes the reinsurer's result by itself, and no loss") {
  const Result result = sweep(claims, {"layer.premium=10,12"});
  CHECK_THAT(change(result, "12", "first", "result")["estimate"], WithinAbs(2, 1e-9));
  CHECK(change(result, "12", "first", "result")["std_error"] < 1e-6);
  CHECK(change(result, "12", "net", "mean")["std_error"] == 0);
}

TEST_CASE("Under a precision target all variants take the years of the most demanding") {
  const Result result =
      sweep(claims, {"layer.attachment=3,18"}, {"simulation.relative_error=0.02", "simulation.paths=1e7"});
  const std::vector<RowView> means = rows(result, "losses", {{"view", "first"}, {"quantity", "mean"}});
  CHECK(means.at(0)["paths"] == means.at(1)["paths"]);
  CHECK(means.at(1)["paths"] < 1e6);
  CHECK(means.at(1)["std_error"] <= 0.02 * means.at(1)["estimate"]);
}

TEST_CASE("A sweep has the same bits on any threads, and after a resume") {
  const Sweeps grid{"layer.attachment=3,6", "line.severity.mean=3,4"};
  std::vector<std::string> saved;
  const std::string whole = to_json(
      sweep(claims, grid, {"simulation.paths=2e4"}, 1,
            {.save = [&](const Journal& journal) { saved.push_back(journal.bytes()); }, .save_every = 0}));
  CHECK((to_json(sweep(claims, grid, {"simulation.paths=2e4"}, 3,
                       {.journal = Journal(saved.at(saved.size() / 2))})) == whole));
  Monitor stopped;
  stopped.request_stop();
  CHECK_FALSE(sweep(claims, grid, {}, 2, {.monitor = &stopped}).complete);
}

TEST_CASE("In other studies a variant is the run that its value alone would give") {
  const std::string insurer = centeno(unit_exponential, "1.08") + "simulation.paths = 2e4\n";
  const Result result = sweep(insurer, {"premium.loading=0.2,0.25"});
  const RowView alone = row(run(insurer, {"premium.loading=0.25"}), "ruin");
  CHECK(row(result, "ruin", {{"variant", "0.25"}})["estimate"] == alone["estimate"]);
  const RowView difference = row(result, "differences");
  CHECK(difference["estimate"] == alone["estimate"] - row(result, "ruin", {{"variant", "0.2"}})["estimate"]);
  CHECK(difference["paired"] == 0);
}

TEST_CASE("A sweep's values may be lists, tables and text") {
  const std::vector<Variant> variants = variants_of(Sweeps{"a=[1, 2],{ b = 1, c = 'x,y' }", "d=5e5, word"});
  REQUIRE(variants.size() == 4);
  CHECK(variants[0].name == "[1, 2] & 500k");
  CHECK(variants[3].assignments == Sweeps{"a={ b = 1, c = 'x,y' }", "d=word"});
}

TEST_CASE("A bad sweep is refused with its cause") {
  const auto [sweeps, cause] = GENERATE(table<Sweeps, std::string>(
      {{{"layer.limit"}, "not of the form"},
       {{"layer.limit=5"}, "two values or more"},
       {{"layer.limit=[5,6]"}, "outer brackets"},
       {{"layer.limit=5,,6"}, "empty"},
       {{"layer.limit=1,000,000"}, "commas separate"},
       {{"layer.limit=5,5.0"}, "given twice"},
       {{"layer.limit=5,6", "layer.limit=7,8"}, "swept twice"},
       {{"layer.limit=5,6", "layer.first.limit=7,8"}, "the same scenario"},
       {{"layer.limt=5,6"}, "--sweep layer.limt=5"},
       {{"layer.limit=5,-6"}, "in the variant -6"},
       {{"layer.third.limit=5,6"}, "third"},
       {{"seed=1,2,3,4,5,6,7,8,9,10,11", "layer.limit=1,2,3,4,5,6,7,8,9,10"}, "110 variants"}}));
  CHECK_THROWS_WITH(sweep(claims, sweeps), ContainsSubstring(cause));
}

TEST_CASE_METHOD(Workspace,
                 "The program sweeps into one result, which show repeats and a second run replaces") {
  const std::string command =
      "cramer run tower.toml --set simulation.paths=2e4 --csv out --sweep layer.first.attachment=5,10,20";
  const Outcome ran = shell("cramer example tower >&2 && " + command + " --strict");
  CHECK(ran.status == 0);
  CHECK_THAT(ran.out, ContainsSubstring("Side by side") && ContainsSubstring("change at 20"));
  CHECK(shell("cramer show tower.h5").out == ran.out);
  CHECK(read("out/losses.csv").starts_with("variant,view,"));
  CHECK_THAT(shell(command + " --resume").err, ContainsSubstring("finished before"));
  CHECK_THAT(shell(command + ",30 --resume").err, ContainsSubstring("wrote tower.h5"));
  CHECK(shell("cramer run tower.toml --set simulation.paths=2e4 --csv out").status == 0);
}

}  // namespace
}  // namespace cramer::test
