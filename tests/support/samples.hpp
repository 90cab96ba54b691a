#pragma once

#include <cstdint>
#include <random>
#include <string_view>

#include "support/scenarios.hpp"

namespace cramer::test {

/// Uniforms strictly between 0 and 1, the same with every standard library.
class Uniforms {
 public:
  explicit Uniforms(std::uint64_t seed) : engine_(seed) {}
  double operator()() { return (static_cast<double>(engine_() >> 11U) + 0.5) * 0x1p-53; }

 private:
  std::mt19937_64 engine_;
};

inline RowView estimate_of(const Result& result, std::string_view model, std::string_view quantity,
                           const Row& more = {}) {
  return row(result, "estimates", Row{{"model", model}, {"quantity", quantity}} + more);
}

}  // namespace cramer::test
