// Any bytes as a scenario are either accepted or refused with an InputError.
#include "cramer/input_error.hpp"
#include "studies/examples.hpp"
#include "studies/run.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const cramer::PreparedScenario prepared(
        cramer::Scenario({data, data + size}, "fuzz.toml", {}, cramer::read_example_file));
  } catch (const cramer::InputError&) {
    return 0;
  }
  return 0;
}
