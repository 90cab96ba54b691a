#define CATCH_CONFIG_RUNNER
#include "support/catch.hpp"

#include "execution/parallel.hpp"

int main(int argc, char** argv) {
  // Some tests take more threads than a small machine has processors.
  const cramer::ThreadAllowance allowance(std::max(cramer::default_threads(), 4));
  return Catch::Session().run(argc, argv);
}
