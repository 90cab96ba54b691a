#include <filesystem>

#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

/// The blocks of TOML in a page that name a study. The others are parts of scenarios.
std::vector<std::string> scenarios_in(const std::filesystem::path& page) {
  constexpr std::string_view fence = "```toml\n";
  const std::string text = read_disk_file(page, 1 << 20);
  std::vector<std::string> scenarios;
  for (std::size_t at = text.find(fence); at != std::string::npos; at = text.find(fence, at)) {
    at += fence.size();
    std::string block = text.substr(at, text.find("```", at) - at);
    if (block.find("study = ") != std::string::npos) scenarios.push_back(std::move(block));
  }
  return scenarios;
}

TEST_CASE("Every scenario in the manual runs, and passes its checks") {
  std::vector<std::filesystem::path> pages{CRAMER_SOURCE "/README.md"};
  for (const auto& entry : std::filesystem::directory_iterator(CRAMER_SOURCE "/docs")) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  std::size_t count = 0;
  for (const std::filesystem::path& page : pages) {
    for (const std::string& scenario : scenarios_in(page)) {
      CAPTURE(page, scenario);
      // A fit's paths are refits, and far dearer.
      const bool fits = scenario.find("data = ") != std::string::npos;
      const Result result = run(scenario, {fits ? "simulation.paths=19" : "simulation.paths=2e4"});
      CHECK(result.failed_checks() == 0);
      CHECK_FALSE(result.brief.exhibits.empty());
      ++count;
    }
  }
  CHECK(count >= 6);
}

}  // namespace
}  // namespace cramer::test
