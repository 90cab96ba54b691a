// Any bytes as the data file of each study are either accepted or refused with an InputError.
#include "cramer/input_error.hpp"
#include "studies/run.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto reader = [&](const std::filesystem::path&, std::size_t) {
    return std::string(data, data + size);
  };
  for (const std::string source :
       {"events = { file = 'x.csv' }", "years = { file = 'x.csv', count = 10, samples = 2 }"}) {
    try {
      const cramer::PreparedScenario prepared(
          cramer::Scenario("study = 'layers'\nline." + source, "fuzz.toml", {}, reader));
    } catch (const cramer::InputError&) {
      continue;
    }
  }
  for (const std::string study :
       {"'severity'", "'tail'", "'counts'", "'sequential'", "'reserve'", "'credibility'", "'bonus_malus'",
        "'graduation'", "'exposure'\nlayer.limit = 1"}) {
    try {
      const cramer::PreparedScenario prepared(
          cramer::Scenario("data.file = 'x.csv'\nstudy = " + study, "fuzz.toml", {}, reader));
    } catch (const cramer::InputError&) {
      continue;
    }
  }
  return 0;
}
