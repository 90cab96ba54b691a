#pragma once

#include <cstdint>

#include "kernels/random/streams.hpp"
#include "model/events/event_table.hpp"

namespace cramer {

/// A year's random words for its listed events, one at a time: a counter, hashed twice with the year's seed.
class EventWords {
 public:
  using result_type = std::uint64_t;

  EventWords(kernels::StreamKey key, std::uint64_t year) : seed_(kernels::stream_seed(key, year)) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }
  result_type operator()() {
    seed_.state += kernels::golden_gamma;
    return kernels::mix(kernels::mix(seed_.state) ^ seed_.sequence);
  }

  /// Strictly between 0 and 1.
  double uniform() { return (static_cast<double>((*this)() >> 12) + 0.5) * 0x1p-52; }

  /// From the row's exact law.
  double draw(const EventLoss& loss);

 private:
  double gamma(double shape);

  kernels::StreamSeed seed_;
};

}  // namespace cramer
