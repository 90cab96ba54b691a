#include <fmt/format.h>

#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

constexpr std::string_view sound = R"(study = "ruin"
[[line]]
name = "fire"
frequency = { family = "poisson", mean = 1 }
severity = { family = "lomax", shape = 2, scale = 1 }
[premium]
loading = 0.2
[ruin]
initial_surplus = 30
horizon = 200
)";

std::string with(std::string_view old, std::string_view replacement) {
  return std::string(sound).replace(sound.find(old), old.size(), replacement);
}

std::string repeat(std::string_view text, int times) {
  std::string result;
  for (int i = 0; i < times; ++i) result += text;
  return result;
}

}  // namespace

TEST_CASE("Bad input is refused with place and cause and remedy") {
  REQUIRE(refusal(std::string(sound)).empty());
  const auto [old, replacement, line, cause,
              remedy] = GENERATE(table<std::string, std::string, int, std::string, std::string>({
      {"loading = 0.2", "loading = = 0.2", 7, "column", "key = value"},
      {"\"ruin\"", "\u201Cruin\u201D", 1, "column", "curly"},
      {"\"ruin\"", "\"riun\"", 1, "study cannot be", "Did you mean ruin?"},
      {"study", "stduy", 1, "unknown key", "Did you mean study?"},
      {"horizon", "horizn", 10, "unknown key \"ruin.horizn\"", "Did you mean horizon?"},
      {"initial_surplus", "surplus", 9, "unknown key", "Did you mean initial_surplus?"},
      {"horizon = 200", "", 8, "ruin.horizon is missing", "positive number"},
      {"horizon = 200", "horizon = []", 10, "empty list", "at least one"},
      {"horizon = 200", "horizon = \"long\"", 10, "the text", "positive number"},
      {"horizon = 200", "horizon = 1e12", 10, "the limit is 1e+08", "Shorten"},
      {"= 30", "= [1,\n-2]", 10, "cannot be -2", "at least 0"},
      {"scale = 1", "scale = -1", 5, "line.severity.scale cannot be -1", "positive"},
      {"scale = 1", "scale = nan", 5, "cannot be nan", "positive"},
      {"scale = 1", "scale = inf", 5, "cannot be inf", "positive"},
      {"shape = 2", "shape = 0.9", 7, "lomax with scale 1, shape 0.9 has none", "Give premium.rate instead."},
      {"lomax", "pareto", 5, "two different", "pareto1"},
      {"\"poisson\", mean = 1", "\"poisson\", mean = 0, zero_probability = 0.5", 4, "no chance of a claim",
       "greater mean"},
      {"loading = 0.2", "loading = 0.2\nrate = 1", 8, "both given", "Remove one"},
      {"[ruin]", "[reinsurance]\nretention = [1, 2]\nrate = 1\n[ruin]", 10, "1 rates for 2",
       "one rate for each"},
      {"[ruin]", "[simulation]\npaths = 1.5\n[ruin]", 9, "cannot be 1.5", "whole number"},
      {"\"lomax\", shape = 2, scale = 1", "\"empirical\", data.file = \"none.csv\"", 5,
       "cannot read the data file none.csv", "relative"},
      {"\"lomax\", shape = 2, scale = 1",
       R"("empirical", data = { file = "data/danish_fire.csv", loss = "paid" })", 5, "no column \"paid\"",
       R"("date" or "loss")"},
      {"\"lomax\", shape = 2, scale = 1",
       R"("mixture", weights = [0.5], components = [{ family = "constant", value = 1 }])", 5, "add up to 0.5",
       "add up to 1"},
  }));
  const std::string message = refusal(with(old, replacement));
  INFO(message);
  CHECK(message.starts_with(fmt::format("test.toml:{}: ", line)));
  CHECK_THAT(message.substr(0, message.find('\n')), ContainsSubstring(cause));
  CHECK_THAT(message.substr(message.find('\n') + 1), ContainsSubstring(remedy));
}

TEST_CASE("Limits are enforced at once") {
  CHECK_THAT(refusal(std::string(sound) + repeat("# padding\n", 120'000)),
             ContainsSubstring("at most 1048576 bytes"));
  CHECK_THAT(refusal("a = " + repeat("[", 100'000)), ContainsSubstring("nested more than 32"));
  CHECK_THAT(refusal("[" + repeat("a.", 400'000) + "a]"), ContainsSubstring("nested more than 32"));
  CHECK_THAT(refusal(repeat("\"=\".", 200'000) + "a = 1"), ContainsSubstring("nested more than 32"));
  const std::string list = "[" + repeat("1.5,", 400) + "]";
  CHECK_THAT(refusal(std::string(sound), {"ruin.horizon=" + list, "ruin.initial_surplus=" + list}),
             ContainsSubstring("160000 cells"));
}

TEST_CASE("Overrides reach any key") {
  Scenario scenario =
      make_scenario(std::string(sound), {"simulation.paths=1e8", "line.fire.severity.shape=3",
                                         "line[1].frequency.mean = 2", "line.severity.scale=4",
                                         "ruin.horizon=[1, inf]", "title=a = b", "seed=9007199254740993"});
  const Section root(scenario);
  CHECK(root.section("simulation").count("paths", 1, 1e15, 0) == 100'000'000);
  CHECK(root.sections("line", 1)[0].section("severity").positive("shape") == 3);
  CHECK(root.sections("line", 1)[0].section("severity").positive("scale") == 4);
  CHECK(root.sections("line", 1)[0].section("frequency").positive("mean") == 2);
  CHECK(root.section("ruin").numbers("horizon", Range::positive().or_inf()) == std::vector{1.0, infinity});
  CHECK(root.text("title") == "a = b");
  CHECK(read_seed(root) == 9007199254740993);

  CHECK(refusal(std::string(sound), {"simulation.path=1"}) ==
        "--set simulation.path=1: unknown key \"simulation.path\".\nDid you mean paths?");
  CHECK_THAT(refusal(std::string(sound), {"paths"}), ContainsSubstring("key=value"));
  CHECK_THAT(refusal(std::string(sound), {"line.2.name=x"}), ContainsSubstring("position from 1"));
}

TEST_CASE("Scenarios may come with a byte-order mark or CRLF or in UTF-16") {
  std::string windows;
  std::string wide = "\xFF\xFE";
  for (const char c : sound) {
    windows += c == '\n' ? "\r\n" : std::string(1, c);
    wide += std::string{c, '\0'};
  }
  for (const std::string& text : {"\xEF\xBB\xBF" + windows, wide, wide.substr(2)})
    CHECK(make_scenario(text).record().scenario == sound);
}

TEST_CASE("Data files are recorded by their SHA-256") {
  Scenario scenario = make_scenario("", {}, {{"abc.csv", "abc"}});
  scenario.read_data("abc.csv", "here");
  CHECK(scenario.record().data_files.at(0).sha256 ==
        "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");  // FIPS 180-2
}

}  // namespace cramer::test
