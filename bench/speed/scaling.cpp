// Ten times the size should cost at most twelve times the time. An item is a unit of the size, so that is a
// speed-up of at least 0.83.
#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <memory>
#include <pcg_random.hpp>
#include <random>

#include "harness.hpp"

namespace cramer::bench {
namespace {

using ScenarioOfSize = std::function<std::string(double)>;

void register_sizes(const std::string& what, double small, const ScenarioOfSize& scenario) {
  const auto name = [&](double size) { return fmt::format("scaling/{}/{:g}", what, size); };
  for (const double size : {small, 10 * small}) {
    measure(name(size), [size, text = scenario(size)] {
      run_scenario(text);
      return size;
    });
  }
  compare(name(10 * small), name(small), "0.83x");
}

std::string ruin(double paths, double horizon) {
  return fmt::format(R"(study = "ruin"
line = {{ frequency = {{ family = "poisson", mean = 1 }}, severity = {{ family = "exponential", mean = 1 }} }}
premium.loading = 0.2
ruin = {{ initial_surplus = 30, horizon = {} }}
simulation = {{ paths = {}, method = "crude", check = false }})",
                     horizon, paths);
}

std::string tower(double years, double layers, const std::string& severity) {
  std::string text = fmt::format(R"(study = "layers"
line = {{ frequency = {{ family = "poisson", mean = 50 }}, severity = {{ {} }} }}
simulation = {{ paths = {}, check = false }})",
                                 severity, years);
  for (int j = 0; j < layers; ++j)
    text += fmt::format("\n[[layer]]\nattachment = {}\nlimit = {}", 1 + 20 * j / layers, 20 / layers);
  return text;
}

/// A file of Pareto losses that lasts as long as the program.
class LossFile {
 public:
  explicit LossFile(double rows)
      : path_(std::filesystem::temp_directory_path() / fmt::format("cramer-{}.csv", std::random_device()())) {
    pcg64 random(1);
    std::exponential_distribution<double> depth;
    std::ofstream file(path_);
    file << "loss\n";
    for (int row = 0; row < rows; ++row) file << fmt::format("{:.6f}\n", std::exp(depth(random) / 2));
  }
  LossFile(const LossFile&) = delete;
  LossFile& operator=(const LossFile&) = delete;
  ~LossFile() {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }

  [[nodiscard]] std::string path() const { return path_.string(); }

 private:
  std::filesystem::path path_;
};

}  // namespace

void register_scaling() {
  const std::string lognormal = R"(family = "lognormal", meanlog = 0, sdlog = 1)";
  register_sizes("paths", 1e6, [](double paths) { return ruin(paths, 100); });
  register_sizes("claims_a_path", 1000, [](double claims) { return ruin(1e5, claims); });
  register_sizes("years", 1e6, [&](double years) { return tower(years, 1, lognormal); });
  register_sizes("layers", 10, [&](double layers) { return tower(1e6, layers, lognormal); });
  static std::vector<std::unique_ptr<LossFile>> files;
  register_sizes("data_rows", 2e5, [](double rows) {
    const std::string path = files.emplace_back(std::make_unique<LossFile>(rows))->path();
    return tower(1e5, 1, fmt::format(R"(family = "spliced", threshold = 5, data.file = "{}")", path));
  });
}

}  // namespace cramer::bench
