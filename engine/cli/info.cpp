// cramer info.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "execution/parallel.hpp"
#include "output/result_file.hpp"
#include "studies/run.hpp"

namespace cramer::cli {

int info() {
  std::vector<std::string> targets;
  for (const kernels::Simd& simd : kernels::runnable_simd()) targets.push_back(simd.name);
  print(
      fmt::format("cramer {}\nresult format  {}\nSIMD targets   {} (the first is the default)\nthreads       "
                  " {}\nlibraries      {}\n",
                  version(), format_version, fmt::join(targets, ", "), default_threads(), CRAMER_LIBRARIES));
  return exit_done;
}

}  // namespace cramer::cli
