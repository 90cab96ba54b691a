// A layer of 4e6 xs 1e6 on Poisson(50) lognormal(11, 1.5) claims. An item is a year.
#include <fmt/core.h>

#include <boost/random/lognormal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <pcg_random.hpp>

#include "harness.hpp"

namespace cramer::bench {

void register_layers() {
  measure("layers/scalar_boost", [] {
    pcg64 random(1);
    const boost::random::poisson_distribution<int> count(50);
    boost::random::lognormal_distribution<double> claim(11, 1.5);
    constexpr int years = 200'000;
    double total = 0;
    for (int year = 0; year < years; ++year) {
      for (int k = count(random); k > 0; --k) total += std::clamp(claim(random) - 1e6, 0.0, 4e6);
    }
    keep(total);
    return double{years};
  });
  measure_peer("layers/numpy", "/usr/bin/python3", "layers.py");
  measure_peer("layers/actuar", "Rscript", "layers.R");
  for (const bool ground_up : {true, false}) {
    for (const std::string simd : {"avx512", "avx2"}) {
      const std::string name = fmt::format("layers/{}/{}", ground_up ? "ground_up" : "thinned", simd);
      const double years = ground_up ? 4e6 : 3e7;
      if (!can_run(simd)) continue;
      measure(name, [=] {
        run_scenario(fmt::format(R"(study = "layers"
line = {{ frequency = {{ family = "poisson", mean = 50 }}, severity = {{ family = "lognormal", meanlog = 11, sdlog = 1.5 }} }}
layer = {{ attachment = 1e6, limit = 4e6 }}
risk.ground_up = {}
simulation = {{ paths = {}, check = false }})",
                                 ground_up, years),
                     simd);
        return years;
      });
      compare(name, "layers/scalar_boost");
      if (simd == "avx2") continue;
      compare(name, "layers/numpy", ground_up ? "10x" : "50x");
      compare(name, "layers/actuar");
    }
  }
}

}  // namespace cramer::bench
