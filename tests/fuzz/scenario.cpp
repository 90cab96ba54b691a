// Any bytes as a scenario are either accepted or refused with an InputError. Each zero byte ends the text
// before it, and begins the argument of a flag: --sweep if it starts with a tilde, and otherwise --set.

#include <cstdint>
#include <sstream>
#include <string>
#include <vector>

#include "cramer/input_error.hpp"
#include "studies/examples.hpp"
#include "studies/run.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::istringstream parts(std::string(data, data + size));
  std::string text;
  std::getline(parts, text, '\0');
  std::vector<std::string> overrides;
  std::vector<std::string> sweeps;
  for (std::string part; std::getline(parts, part, '\0');) {
    if (part.starts_with('~')) {
      sweeps.push_back(part.substr(1));
    } else {
      overrides.push_back(part);
    }
  }
  try {
    const cramer::PreparedScenario prepared(
        cramer::Scenario(text, "fuzz.toml", overrides, cramer::read_example_file), sweeps);
  } catch (const cramer::InputError&) {
    return 0;
  }
  return 0;
}
