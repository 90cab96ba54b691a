#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace cramer::kernels {

/// Points that cut the real line into cells. Cell k holds the values above k of them.
class Edges {
 public:
  /// No point may lie below the one before it.
  explicit Edges(std::vector<double> points = {});

  /// The cell of each value.
  void locate(std::span<const double> values, std::span<std::uint32_t> cells) const;

 private:
  /// A value's slot rises with the logarithm of its distance from an origin below the points.
  struct Slots {
    double origin = 0;
    double least = 1;
    double greatest = 1;
    int shift = 0;

    [[nodiscard]] std::size_t operator()(double value) const;
  };

  Slots slots_;
  std::vector<std::uint32_t> guide_;  ///< How many points lie in the slots before each.
  std::size_t reach_ = 1;             ///< A power of two above the points of any slot.
  std::vector<double> points_;        ///< Padded with inf.
};

}  // namespace cramer::kernels
