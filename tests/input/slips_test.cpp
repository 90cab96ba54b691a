#include "input/tables/labels.hpp"
#include "studies/examples.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {

TEST_CASE("A value that is probably a slip gives a warning") {
  const auto [example, slip, remedy] = GENERATE(table<std::string, std::string, std::string>(
      {{"retention_exponential", "premium.loading=20", "write 0.2"},
       {"tower", "layer.1.reinstatement_rate=100", "write 1"},
       {"widows", R"(data={ file = "data/widows_extract.csv", deaths = "exposure", exposure = "age" })",
        "swapped"},
       {"doray", "data.cumulative=true", "increments"}}));
  const auto cautions = [name = example](const std::vector<std::string>& overrides) {
    return PreparedScenario(Scenario::load(name + ".toml", overrides, read_example_file)).cautions();
  };
  CHECK(cautions({}).empty());
  const std::vector<std::string> found = cautions({slip});
  REQUIRE(found.size() == 1);
  CHECK_THAT(found.front(), ContainsSubstring(remedy));
}

TEST_CASE("A lone text among numbered labels gives a warning") {
  Scenario scenario = make_scenario("file = 'x.csv'", {}, {{"x.csv", "risk\n1\n#N/A\n2\n3\n"}});
  CHECK(read_labels(DataFile(Section(scenario), {"risk"}), "risk").names.size() == 4);
  REQUIRE(scenario.cautions().size() == 1);
  CHECK_THAT(scenario.cautions().front(), ContainsSubstring("x.csv:3"));
}

TEST_CASE("Two spellings of a number are one label only if nothing is lost") {
  const auto [cells, names] = GENERATE(table<std::string, std::vector<std::string>>(
      {{"1981\n1980.0\n1980\n", {"1980", "1981"}},
       {"10\n02\n01\n", {"01", "02", "10"}},
       {"007\n7\n", {"007", "7"}},
       {"2020.1\n2020.9\n2020.10\n", {"2020.1", "2020.9", "2020.10"}}}));
  Scenario scenario = make_scenario("file = 'x.csv'", {}, {{"x.csv", "period\n" + cells}});
  CHECK(read_labels(DataFile(Section(scenario), {"period"}), "period").names == names);
}

}  // namespace cramer::test
