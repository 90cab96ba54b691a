#include <fmt/format.h>

#include <sstream>

#include "output/result_file.hpp"
#include "output/summary.hpp"
#include "output/table_text.hpp"
#include "studies/examples.hpp"
#include "studies/studies.hpp"
#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

std::string cell(const Exhibit& exhibit, std::size_t row, std::string_view heading) {
  const auto column = std::ranges::find(exhibit.headings, heading, &Exhibit::Heading::text);
  return exhibit.rows.at(row).at(static_cast<std::size_t>(column - exhibit.headings.begin()));
}

/// With few paths, and without the checks that fail for lack of them.
Result run_briefly(std::string_view example) {
  Result result = run_example(std::string(example), {"simulation.paths=2000"});
  result.table("checks") = result.table("checks").filtered(
      [&](std::size_t row) { return result.table("checks").at("passed").number(row) > 0; });
  return result;
}

/// One claim of 2.5m a year, for sure.
constexpr const char* sure_claim = R"(study = "layers"
line = { frequency = { family = "binomial", trials = 1, probability = 1 }, severity = { family = "constant", value = 2.5e6 } }
simulation.paths = 1000
)";

TEST_CASE(
    "Each built-in scenario's summary fits one screen, opens with its answer, and has words for headings") {
  for (const std::string_view name : example_names()) {
    const Result result = run_briefly(name);
    const std::string summary = format_summary(result);
    CAPTURE(name, summary);
    REQUIRE_FALSE(result.brief.answer.empty());
    CHECK(summary.starts_with(fmt::format("{}\n{:.40}", result.title, result.brief.answer.front())));
    CHECK(std::ranges::count(summary, '\n') <= 43);  // The program adds two.
    std::istringstream lines(summary);
    for (std::string line; std::getline(lines, line);) CHECK(display_width(line) <= 120);
    CHECK_FALSE(result.brief.assumptions.empty());
    CHECK_FALSE(result.brief.charts.empty());
    for (const Exhibit& exhibit : result.brief.exhibits) {
      for (const Exhibit::Heading& heading : exhibit.headings)
        CHECK(heading.text.find('_') == std::string::npos);
    }
  }
}

TEST_CASE("The quote sheet gives a layer's terms, and its figures on the placed line") {
  const Result result = run(std::string(sure_claim) +
                            "layer = { name = 'first', attachment = 1e6, limit = 2e6, reinstatements = 2, "
                            "reinstatement_rate = 1, share = 0.5 }");
  const Exhibit& sheet = result.brief.exhibits.at(0);
  CHECK(cell(sheet, 0, "terms") == "2m xs 1m, 2 at 100%, 50% share");
  CHECK(cell(sheet, 0, "expected loss") == "750,000");
  CHECK(cell(sheet, 0, "loss on line") == "75%");
  // Three quarters of a limit are reinstated, so the premium is 750,000/1.75.
  CHECK(cell(sheet, 0, "premium") == "428,571");
  CHECK(cell(sheet, 0, "rate on line") == "42.9%");
  CHECK(cell(sheet, 0, "attaches") == ">99%");
  CHECK(cell(result.brief.exhibits.at(1), 1, "gross") == "2,500,000");
  CHECK(cell(result.brief.exhibits.at(1), 1, "net") == "1,750,000");
  CHECK(result.brief.towers.at(0).marks.back().text == "3m");
}

TEST_CASE("A figure that the years do not fix is not shown as exact") {
  const std::string heavy = R"(study = "layers"
line = { frequency = { family = "poisson", mean = 3 }, severity = { family = "pareto1", shape = 1.6, minimum = 1 } }
layer = { attachment = 1e6, limit = 100 }
simulation = { paths = 300, method = "crude" })";
  const Result result = run(heavy);
  CHECK(cell(result.brief.exhibits.at(0), 0, "expected loss").starts_with('<'));
  CHECK(cell(result.brief.exhibits.at(0), 0, "terms") == "100 xs 1m, unlimited free");
  const Exhibit& periods = result.brief.exhibits.at(1);
  CHECK(cell(periods, 0, "gross").starts_with('~'));
  CHECK(cell(periods, 9, "gross").starts_with('>'));
  CHECK_THAT(format_summary(result),
             ContainsSubstring("The variance is infinite") && !ContainsSubstring("The 1 in 200 year"));
}

TEST_CASE("Every term has words") {
  const auto [keys, text] = GENERATE(table<std::string, std::string>(
      {{"attachment = 5e5, basis = 'event', franchise = 1e6", "unlimited xs 500k per event, franchise 1m"},
       {"limit = 1e6, reinstatements = 0, event_limit = 3e6", "1m xs 0, event limit 3m, no reinstatement"},
       {"limit = 1e6, reinstatements = 2, reinstatement_rate = [1, 0.5], pro_rata_time = true",
        "1m xs 0, 2 at 100%/50% pro rata to time"},
       {"limit = 1e6, reinstatements = 3, index_clause = { kind = 'severe', margin = 0.1 }",
        "1m xs 0, severe index clause of 10%, 3 free"},
       {"aggregate_deductible = 2e6, aggregate_limit = 1e6, stage = 2",
        "aggregate deductible 2m, aggregate limit 1m, stage 2"},
       {"surplus = { retention = 1e6, lines = 4 }", "surplus of 4 lines of 1m"},
       {"share = 0.3, premium = 1e6, commission = 0.25, no_claims_bonus = 0.1, corridor = { from = 0.8, to = "
        "1 }",
        "30% share, corridor from 80% to 100%; premium 1m, commission 25%, no-claims bonus 10%"},
       {"swing = { factor = 1.2, minimum = 1e5 }",
        "all losses; a premium of 0 plus 120% of the loss, from 100k to unlimited"}}));
  const Result result = run(fmt::format("{}layer = {{ {} }}", sure_claim, keys), {"line.sum_insured=5e6"});
  CHECK(result.brief.assumptions.at(1) == fmt::format("Layer layer1: {}.", text));
}

TEST_CASE("Warnings and failed checks follow the answer, and come before the exhibits") {
  const std::string summary = format_summary(
      run(std::string(sure_claim) + "layer = { attachment = 1e6, franchise = 5 }\n"
                                    "reference = { table = 'losses', where = { view = 'gross', quantity = "
                                    "'mean' }, value = 7, tolerance = 0.01, source = 'none' }"));
  CAPTURE(summary);
  CHECK(summary.find("expected loss is") < summary.find("WARNING"));
  CHECK(summary.find("WARNING") < summary.find("FAILED"));
  CHECK(summary.find("FAILED") < summary.find("Quote sheet"));
}

TEST_CASE("A fit's answer is the simplest model near the best, with its line to paste") {
  // The transformed beta has the best AIC here, but no interior maximum.
  const Result losses = run_example("danish_severity", {"simulation.paths=19"});
  CHECK(losses.brief.answer.front().starts_with("Use the Burr model"));
  CHECK_THAT(losses.brief.paste.at(0), ContainsSubstring(R"(family = "burr")"));
  // McNeil (1997) also settles on a threshold of 10.
  const Result tail = run_example("danish_tail");
  CHECK(tail.brief.answer.front().starts_with("Use the generalised Pareto tail above 10,"));
  CHECK_THAT(tail.brief.paste.at(0), ContainsSubstring("threshold = 10,"));
}

TEST_CASE("Credibility takes a regression only where the risks have trends") {
  const auto choice = [](double slope) {
    std::string panel = "risk,period,value,weight\n";
    // Each risk's noise sums to 0, and has no trend.
    for (int risk = 1; risk <= 4; ++risk) {
      for (int period = 0; const int noise : {1, -1, -1, 1, 1, -1, -1, 1}) {
        ++period;
        panel += fmt::format("{0},{1},{2},{0}\n", risk, period, 10 * risk + slope * risk * period + noise);
      }
    }
    return run("study = 'credibility'\ndata.file = 'p.csv'\nsimulation.paths = 20", {}, {{"p.csv", panel}})
        .brief;
  };
  CHECK(choice(0).choice.model == "buhlmann_straub");
  CHECK_FALSE(cell(choice(0).exhibits.at(0), 0, "credibility").empty());
  CHECK(choice(1).choice.model == "barycentric");
  CHECK_FALSE(cell(choice(1).exhibits.at(0), 0, "credibility of trend").empty());
}

TEST_CASE("The reserve's answer has each origin's latest, ultimate and reserve") {
  // The factors are 1.5 and 1.1, without any noise.
  const Result result = run(
      "study = 'reserve'\ndata = { file = 't.csv', cumulative = true }\nsimulation.paths = 100", {},
      {{"t.csv", "origin,1,2,3\n2001,1000,1500,1650\n2002,2000,3000,3300\n2003,4000,6000,\n2004,8000,,\n"}});
  const Exhibit& origins = result.brief.exhibits.at(0);
  CHECK(cell(origins, 3, "latest") == "8,000");
  CHECK(cell(origins, 3, "ultimate") == "13,200");
  CHECK(cell(origins, 4, "reserve") == "5,800");
  CHECK(cell(result.brief.exhibits.at(1), 0, "2") == "1.1");
}

TEST_CASE_METHOD(Workspace, "A brief is stored, and one is made for a result of the first release") {
  const Result result = run_briefly("capital_allocation");
  save_result(result, *this / "r.h5");
  CHECK(format_summary(load_result(*this / "r.h5")) == format_summary(result));

  const Result old = load_result(CRAMER_SOURCE "/tests/fixtures/version_1.h5");
  CHECK(old.brief.answer.empty());
  CHECK(cell(with_brief(old).brief.exhibits.at(0), 1, "terms") == "10 xs 20, 1 at 100%");
  CHECK_THAT(shell("cramer show " CRAMER_SOURCE "/tests/fixtures/version_1.h5").out,
             ContainsSubstring("Quote sheet"));

  Result unknown = old;
  unknown.study = "later";
  CHECK(format_summary(with_brief(unknown)) == format_full_summary(unknown));
}

}  // namespace
}  // namespace cramer::test
