// The random streams of the paths that are still running.
#if defined(CRAMER_KERNELS_PATH_STREAMS_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef CRAMER_KERNELS_PATH_STREAMS_INL_HPP
#undef CRAMER_KERNELS_PATH_STREAMS_INL_HPP
#else
#define CRAMER_KERNELS_PATH_STREAMS_INL_HPP
#endif

#include "kernels/random/streams-inl.hpp"
#include "kernels/sampling/draws.hpp"
#include "kernels/surplus/live_paths-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace cramer::kernels::HWY_NAMESPACE {

/// Each live path's stream, and its number within the range.
class PathStreams {
 public:
  static constexpr std::size_t columns = 3;

  PathStreams(PathRange range, LivePaths& live)
      : range_(range),
        live_(live),
        states_(live.add_column()),
        increments_(live.add_column()),
        numbers_(live.add_column()) {}

  /// Those of the current tile, which the first sweep opens.
  [[nodiscard]] HWY_INLINE TileStreams resume() const {
    if (live_.sweep() > 0) return restore();
    TileStreams streams(range_.key, range_.first + live_.position());
    streams.save_increments(live_.here(increments_));
    const Reals first = hn::Iota(real_tag, 0) + splat(static_cast<double>(live_.position()));
    double* numbers = live_.here(numbers_);
    for (std::size_t i = 0; i < tile_width; i += lanes)
      store(first + splat(static_cast<double>(i)), numbers + i);
    return streams;
  }

  /// The same after the first sweep.
  [[nodiscard]] HWY_INLINE TileStreams restore() const {
    TileStreams streams;
    streams.restore(live_.here(states_), live_.here(increments_));
    return streams;
  }

  HWY_INLINE void save(const TileStreams& streams) const { streams.save_states(live_.here(states_)); }

  [[nodiscard]] const double* numbers() const { return live_.here(numbers_); }
  [[nodiscard]] std::uint32_t path(std::size_t lane) const {
    return static_cast<std::uint32_t>(numbers()[lane]);
  }

 private:
  PathRange range_;
  const LivePaths& live_;
  LivePaths::Column states_;
  LivePaths::Column increments_;
  LivePaths::Column numbers_;
};

}  // namespace cramer::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
