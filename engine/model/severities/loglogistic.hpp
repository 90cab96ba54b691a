#pragma once

#include <string_view>

#include "model/severities/burr.hpp"

namespace cramer {

/// P(X > x) = 1/(1 + (x/scale)^shape): Burr's law with a first shape of 1.
struct Loglogistic {
  double shape;
  double scale;

  static constexpr std::string_view name = "loglogistic";
  static Loglogistic read(const auto& keys) {
    keys.allow({"family", "shape", "scale"});
    return {keys.between("shape", 0.02, 1e6), keys.positive("scale")};
  }

  [[nodiscard]] Burr as_burr() const { return {1, shape, scale}; }
};

inline double survival(const Loglogistic& claim, double x) { return survival(claim.as_burr(), x); }
inline double moment(const Loglogistic& claim, int order) { return moment(claim.as_burr(), order); }
inline double stop_loss(const Loglogistic& claim, double x) { return stop_loss(claim.as_burr(), x); }
inline Extent extent(const Loglogistic& claim) { return {.moment_limit = claim.shape}; }

}  // namespace cramer
