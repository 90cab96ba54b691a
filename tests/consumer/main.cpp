// Uses all of the public interface, as every later release must still allow. Prints "ok" if all is right.
#include <cmath>
#include <cramer/cramer.hpp>
#include <fstream>
#include <iostream>

int main() {
  const char* scenario = R"(study = "ruin"
line = { frequency = { family = "poisson", mean = 1 }, severity = { family = "exponential", mean = 1 } }
premium.loading = 0.25
ruin = { initial_surplus = 5, horizon = inf })";
  const cramer::RunOptions options{.threads = 2, .overrides = {"simulation.paths=1e4"}};
  std::ofstream("consumer.toml") << scenario;
  cramer::Results::run_file("consumer.toml", options).save("consumer.h5");
  const cramer::Results stored = cramer::Results::load("consumer.h5");
  const cramer::Results fresh = cramer::Results::run_string(scenario, options);

  const double gap = stored.numbers("ruin", "estimate").front() - 0.8 * std::exp(-1.0);
  const bool right = std::abs(gap) < 4 * stored.numbers("ruin", "std_error").front() &&
                     stored.texts("ruin", "estimate") == fresh.texts("ruin", "estimate") &&
                     stored.study() == "ruin" && stored.complete() && stored.failed_checks() == 0 &&
                     stored.tables() == fresh.tables() &&
                     stored.columns("ruin").front() == "initial_surplus" && !stored.summary().empty();
  try {
    static_cast<void>(stored.numbers("ruin", "estimat"));
  } catch (const cramer::InputError&) {
    std::cout << (right ? "ok\n" : "wrong\n");
  }
}
