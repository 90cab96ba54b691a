#include "input/readers/read_distortions.hpp"

namespace cramer {
namespace {

constexpr std::size_t max_distortions = 100;

/// Each range starts or ends where the price is the mean, and keeps g concave.
Range parameter_range(DistortionFamily family) {
  constexpr std::array<Range, distortion_families.size()> ranges{
      {{0, 5}, {0.01, 1}, {1, 1e6}, {0, 1 - 1e-12}, {0, 1}}};
  return ranges.at(static_cast<std::size_t>(family));
}

}  // namespace

std::vector<Distortion> read_distortions(const Section& risk) {
  std::vector<Distortion> distortions;
  for (const Section& keys : risk.optional_sections("distortions", max_distortions)) {
    const auto family =
        static_cast<DistortionFamily>(keys.family({distortion_families.begin(), distortion_families.end()}));
    Distortion& distortion = distortions.emplace_back(Distortion{family, 0});
    keys.allow(distortion.has_assets() ? Keys{"family", "parameter", "assets", "level"}
                                       : Keys{"family", "parameter"});
    distortion.parameter = keys.number("parameter", parameter_range(family));
    if (!distortion.has_assets()) continue;
    if (keys.either("assets", "level")) {
      distortion.assets = keys.positive("assets");
    } else {
      distortion.level = keys.number("level", Range::probability());
    }
  }
  return distortions;
}

}  // namespace cramer
