#include <fmt/format.h>

#include <random>

#include "input/readers/read_losses.hpp"
#include "input/text/numerals.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

std::vector<double> losses(const std::string& bytes, const std::string& keys = "") {
  Scenario scenario = make_scenario("file = \"x.csv\"\n" + keys, {}, {{"x.csv", bytes}});
  return read_losses(Section(scenario));
}

std::string spell(std::uint64_t cents, char decimal, std::string_view thousands) {
  std::string whole = std::to_string(cents / 100);
  for (auto at = std::ssize(whole) - 3; at > 0; at -= 3)
    whole.insert(static_cast<std::size_t>(at), thousands);
  return fmt::format("{}{}{:02}", whole, decimal, cents % 100);
}

std::string utf16(const std::string& ascii, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

}  // namespace

TEST_CASE("Every spelling of a file gives the same losses") {
  std::mt19937_64 random(8);
  const auto pick = [&]<class T>(std::initializer_list<T> options) {
    return options.begin()[random() % options.size()];
  };
  for (int trial = 0; trial < 500; ++trial) {
    const char delimiter = pick({',', ';', '\t'});
    const char decimal = pick({'.', ','});
    const std::string thousands = pick({"", " ", "'", decimal == '.' ? "," : "."});
    const std::string end = pick({"\n", "\r\n", "\r"});
    const bool quote_all = pick({true, false});
    const auto cell = [&](const std::string& text) {
      return quote_all || text.find(delimiter) != std::string::npos ? '"' + text + '"' : text;
    };

    std::string text = pick({std::string(), fmt::format("Fire losses, 1980; final{0}{0}", end), "Loss" + end,
                             fmt::format("sep={}{}", delimiter, end)});
    text += cell("note") + delimiter + cell(pick({"loss", " Loss ", "LOSS"})) + end;
    std::vector<double> expected;
    for (int i = 0; i < 8; ++i) {
      const std::uint64_t cents = random() % pick({1000U, 1'000'000U, 1'000'000'000U});
      expected.push_back(static_cast<double>(cents) / 100);
      text += pick({std::string(), cell("a, b; c"), "\"two" + end + R"(""lines""")"}) + delimiter +
              cell(spell(cents, decimal, thousands));
      text += pick({end, end + end, fmt::format("{0}{1}{0}", end, delimiter), delimiter + end});
    }
    INFO(text);
    CHECK(losses(pick({text, "\xEF\xBB\xBF" + text, utf16(text, true), utf16(text, false)})) == expected);
  }
}

TEST_CASE("Headers in Windows-1252 and single columns are read") {
  CHECK(losses("\xC5r;Bel\xF8"
               "b (\x80)\n1;2,5\n",
               "loss = \"BEL\u00D8B (\u20AC)\"") == std::vector{2.5});
  CHECK(losses("loss\n1,5\n2,25") == std::vector{1.5, 2.25});
  CHECK(losses("loss\n1,234\n2,345,678") == std::vector{1234.0, 2345678.0});
  CHECK(losses("loss\n1\n2\n-3\n", "above = 1") == std::vector{2.0});
}

TEST_CASE("An ambiguous column is settled by its other cells or by a key") {
  CHECK(losses("a;loss\n1;1,234\n2;0,5") == std::vector{1.234, 0.5});
  CHECK(losses("a;loss\n1;1,234\n2;10.5") == std::vector{1234.0, 10.5});
  CHECK(losses("a,loss\n1,1.234\n") == std::vector{1.234});
  CHECK_THROWS_WITH(losses("a;loss\n1;7\n2;1,234\n"),
                    ContainsSubstring("x.csv:3: \"1,234\" in column 2 (loss) could be 1234 or 1.234") &&
                        ContainsSubstring("Set decimal"));
  CHECK_THROWS_WITH(losses("a;loss\n1;1.234\n"), ContainsSubstring("could be"));
  CHECK(losses("a;loss\n2;1,234\n", "decimal = \",\"") == std::vector{1.234});
  CHECK(losses("a;loss\n2;1,234\n", "decimal = \".\"") == std::vector{1234.0});
}

TEST_CASE("No row is dropped or retyped silently") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"a,loss\n\n1,2\n2,n/a\n", "x.csv:4: \"n/a\" in column 2 (loss) is not a number"},
      {"a,loss\n1,\n", "x.csv:2: the empty cell in column 2"},
      {"a,loss\n1\n", "x.csv:2: the empty cell in column 2"},
      {"a,loss\n1,nan\n", "is not a number"},
      {"a,loss\n1,-5\n", "must be a number of at least 0"},
      {"a,loss\n1,2,5\n", "x.csv:2: this row has more cells"},
      {"a;loss\n1;2,5\n2;2.5\n", "x.csv:3: \"2.5\" in column 2 (loss) uses another decimal mark"},
      {"a,loss\n\"1,2\n2,3\n", "x.csv:2: a quote opens"},
      {"a,loss\nx,1\ny,2\nTotal,4\n", "row of totals"},
      {"loss,Loss\n1,2\n", "both called"},
      {"a,loss\n", "no rows"},
      {"", "no header"},
      {"PK\x03\x04 a workbook", "this workbook is damaged"},
  }));
  CHECK_THROWS_WITH(losses(text), ContainsSubstring(message));
}

TEST_CASE("Numerals as spreadsheets write them") {
  const auto [text, value] = GENERATE(table<std::string, double>({{"$1,234.50", 1234.5},
                                                                  {"(12)", -12},
                                                                  {"\u22123", -3},
                                                                  {"+.5", 0.5},
                                                                  {"61.3%", 0.613},
                                                                  {"1.5E+03", 1500},
                                                                  {"12,34,567", 1234567},
                                                                  {"1\u202F000 \u20AC", 1000}}));
  CHECK(parse_numeral(text, '.') == value);
  for (const char* bad : {"1,23", "0,123", "1,2345", "1.2.3", "--1", "1e", "0x10", "inf", "1e999", "."})
    CHECK_FALSE(parse_numeral(bad, '.'));
}

}  // namespace cramer::test
