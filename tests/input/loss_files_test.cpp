// The layouts of catastrophe models' tables, and their traps.
#include <fmt/format.h>
#include "support/programmes.hpp"

namespace cramer::test {
namespace {

std::string scenario_of(const std::string& source, const std::string& keys) {
  return programme(
      fmt::format(R"({{ {} = {{ file = "t.csv"{}{} }} }})", source, keys.empty() ? "" : ", ", keys), "",
      "simulation.paths = 2000");
}

constexpr const char* melt =
    "EventId,SummaryId,SampleType,EventRate,MeanLoss,SDLoss,MaxLoss\n1,1,1,0.1,100,0,900\n1,1,2,0.1,120,50,"
    "900\n2,1,1,0.2,10,0,90\n2,1,2,0.2,15,5,90\n";
constexpr const char* mplt =
    "Period,PeriodWeight,EventId,Year,Month,Day,SummaryId,SampleType,MeanLoss,SDLoss,MaxLoss\n1,0.1,1,1,3,9,"
    "1,2,120,50,900\n7,0.1,1,1,1,1,1,2,120,50,900\n";
constexpr const char* splt =
    "Period,PeriodWeight,EventId,Year,Month,Day,SummaryId,SampleId,Loss\n2,0.1,1,1,3,9,1,-1,100\n2,0.1,1,1,3,"
    "9,1,-5,900\n2,0.1,1,1,3,9,1,1,80\n2,0.1,1,1,3,9,1,2,140\n9,0.1,4,1,1,1,1,2,60\n";
constexpr const char* verisk =
    "CatalogTypeCode,ModelCode,YearID,EventID,GroundUpLoss,GrossLoss,NetOfPreCatLoss\nSTC,27,1,5,90,60,"
    "50\nSTC,27,1,5,30,20,10\nSTC,11,1,5,70,50,40\nHIST,27,1,9,900,800,700\nRDS,27,2,9,900,800,700\n";

}  // namespace

TEST_CASE("The layouts of RMS, Oasis, Verisk and eltr need no roles") {
  struct Layout {
    const char* source;
    const char* keys;
    const char* text;
    double mean;
    double variance;
  };
  for (const auto& [source, keys, text, mean, variance] : std::vector<Layout>{
           {"events", "",
            "EVENTID,RATE,PERSPVALUE,STDDEVI,STDDEVC,EXPVALUE\n1,0.5,10,4,2,100\n2,0,30,10,8,200\n", 5,
            0.5 * 136},
           {"events", "", "id;rate;mean;sdevi;sdevc;exp\n1;0,5;10;4;2;100\n", 5, 0.5 * 136},
           {"events", "sd = false", "EVENTID,RATE,PERSPVALUE,STDDEVI,STDDEVC,EXPVALUE\n1,0.5,10,4,2,100\n", 5,
            50},
           {"events", R"(rate = "f", loss = "m", sd = ["s", "t"], exposure = 100)", "f,m,s,t\n0.5,10,4,2\n",
            5, 0.5 * 136},
           {"events", "", "EventID,Rate,Loss\n1,0.5,10\n2,0.25,20\n3,0.125,8\nTotal,0.875,38\n", 11, 158},
           {"events", R"(where = { PERSPCODE = "gr" })",
            "EVENTID,PERSPCODE,RATE,PERSPVALUE\n1,GU,0.5,14\n1,GR,0.5,10\n", 5, 50},
           {"events", "where = { SampleType = 1 }", melt, 12, 1020},
           {"events", "where = { SampleType = 2 }", melt, 15, 1690 + 50},
           {"events", "", mplt, 24, 0.2 * 16900},
           {"years", "count = 10", mplt, 24, 2880 - 576},
           {"years", "count = 10, samples = 2", splt, 14, 1480 - 196},
           {"years", "count = 10, where = { SampleId = -1 }", splt, 10, 900},
           {"years", "count = 10, where = { SampleId = 2 }", splt, 20, 2320 - 400},
           {"years", "count = 1, samples = 2, where = { sample = [3, 4] }",
            "year,sample,loss\n1,1,99\n1,3,10\n1,4,20\n", 15, 25},
           {"years", "count = 10", verisk, 13, 1690 - 169},
           {"years", R"(count = 10, loss = "GroundUpLoss")", verisk, 19, 3610 - 361},
           {"years", "count = 5", "year,loss\n2001,10\n2005,20\n", 6, 64}}) {
    CAPTURE(keys, text);
    const Result result = run(scenario_of(source, keys), {}, {{"t.csv", text}});
    CHECK_THAT(figure(result, "gross", "mean")["numeric"], WithinRel(mean, 1e-5));
    CHECK_THAT(figure(result, "gross", "sd")["numeric"], WithinRel(std::sqrt(variance), 1e-5));
  }
}

TEST_CASE("Verisk's rows of one year, model and event are one event") {
  const Result result = run(scenario_of("years", "count = 10"), {}, {{"t.csv", verisk}});
  CHECK(curve(result, "gross", "largest_event", 20)["estimate"] == 80);
  CHECK(curve(result, "gross", "largest_claim", 20)["estimate"] == 80);
  CHECK_THAT(notes(result),
             ContainsSubstring("only the catalogue STC") && ContainsSubstring("GrossLoss as loss"));
}

TEST_CASE("A table that could mislead is refused by the name of its trap") {
  struct Trap {
    const char* source;
    const char* keys;
    const char* text;
    const char* message;
  };
  for (const auto& [source, keys, text, message] : std::vector<Trap>{
           {"events", "", melt, "where = { SampleType = 1 }"},
           {"events", "where = { SampleType = [1, 2] }", melt, "more than once"},
           {"events", "where = { SampleType = 3 }", melt, R"(Ask for "1" or "2")"},
           {"events", "where = { Sample = 1 }", melt, R"(no column "Sample")"},
           {"events", "", "EventId,EventRate,MeanLoss\n1,nan,5\n2,nan,6\n", "MPLT"},
           {"events", "", "EventId,EventRate,MeanLoss\n1,0.1,5\n2,nan,6\n", "t.csv:3"},
           {"events", "", "EVENTID,PERSPCODE,RATE,PERSPVALUE\n1,GU,0.5,14\n1,GR,0.5,10\n",
            R"(PERSPCODE = "GU")"},
           {"events", "", splt, "each SampleId"},
           {"events", "", "Event Id,Sample Type,Event Rate,Mean Loss\n1,1,0.1,5\n1,2,0.1,6\n",
            "more than once"},
           {"events", "", "event;rate;loss\n1.001;0,1;5\n1001;0,2;6\n", "name the same event"},
           {"events", "", verisk, "year-event loss table"},
           {"events", "", "rate,loss,sd\n1,2,3\n", "up to its exposure"},
           {"events", "", "event,rate,loss\n1.23457E+11,1,2\n", "spreadsheet has rounded"},
           {"events", "", "rate,loss\n1,-2\n", "t.csv:2"},
           {"years", "count = 10", "event,rate,loss\n1,0.1,2\n", "event loss table"},
           {"years", "", verisk, "A year without a loss has no row"},
           {"years", "count = 10", splt, "several samples"},
           {"years", "count = 10, samples = 2, where = { SampleId = 2 }", splt, "where keeps 1 sample"},
           {"years", "count = 10, time = 0.5", verisk, "names a column"},
           {"years", "count = 9, samples = 2", splt, "that of 10 years"},
           {"years", "count = 10, where = { SampleId = [-1, -5] }", splt, "statistics, not samples"},
           {"years", "count = 10, samples = 2", verisk, "no column says"},
           {"years", "count = 2", "year,loss\n1,5\n7,5\n", "from 1 to 7"},
           {"years", "count = 10", "Period,PeriodWeight,Loss\n1,0.1,5\n2,0.3,5\n", "the same weight"}}) {
    CAPTURE(keys, text);
    CHECK_THAT(refusal(scenario_of(source, keys), {}, {{"t.csv", text}}), ContainsSubstring(message));
  }
}

TEST_CASE("A line has one source, which the retention study may not take from a table") {
  const Files files{{"t.csv", "year,rate,loss\n1,1,2\n"}};
  CHECK_THAT(
      refusal(
          programme(R"({ events = { file = "t.csv" }, annual = { family = "constant", value = 1 } })", ""),
          {}, files),
      ContainsSubstring("both events and annual"));
  CHECK_THAT(refusal("study = 'retention'\nline.events.file = 't.csv'", {}, files),
             ContainsSubstring("the studies layers and ruin do"));
  CHECK_THAT(
      refusal(
          programme(R"({ years = { file = "t.csv", count = 5 } }, { years = { file = "t.csv", count = 6 } })",
                    ""),
          {}, files),
      ContainsSubstring("side by side"));
  CHECK_THAT(refusal(scenario_of("years", "count = 5") + "common_mixing = { lines = 'line1', variance = 1 }",
                     {}, files),
             ContainsSubstring("no count of its own"));
}

TEST_CASE("Any data table keeps the rows that where asks for") {
  const std::string text = programme(
      line(R"("poisson", mean = 1)",
           R"("empirical", data = { file = "t.csv", where = { peril = ["Fire", "flood"], zone = 2 } })"),
      "", "simulation.paths = 100");
  const Result result =
      run(text, {}, {{"t.csv", "peril,zone,loss\nfire,2,10\nFlood,2.0,30\ntheft,2,n/a\nfire,1,500\n"}});
  CHECK(row(result, "lines")["mean_claim"] == 20);
  CHECK_THAT(notes(result), ContainsSubstring("keeps 2 of 4 rows"));
}

}  // namespace cramer::test
