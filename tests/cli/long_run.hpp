#pragma once

#include <fmt/format.h>

#include "support/shell.hpp"

namespace cramer::test {

/// Several batches, with histograms and a precision target.
inline constexpr const char* layers = R"(study = "layers"
line = [{ frequency = { family = "poisson", mean = 40 }, severity = { family = "gamma", shape = 0.5, scale = 4 } },
        { frequency = { family = "poisson", mean = 20 }, severity = { family = "empirical", data.file = "x.csv" } }]
layer = { attachment = 5, limit = 10 }
simulation = { paths = 4e6, relative_error = 3e-4, check = false })";

struct LongRun : Workspace {
  LongRun() {
    write("a.toml", layers);
    write("x.csv", "loss\n1\n2\n9\n");
  }

  /// Sends a signal to a run as soon as it has a checkpoint.
  Outcome interrupt(const char* signal, const char* flags = "") const {  // NOLINT(modernize-use-nodiscard)
    return shell(fmt::format(R"(env --default-signal cramer run a.toml --threads 1 --checkpoint-every 0 {} &
until [ -e a.checkpoint ] || ! kill -0 $!; do sleep 0.005; done; kill -{} $!; wait $!)",
                             flags, signal));
  }
};

}  // namespace cramer::test
