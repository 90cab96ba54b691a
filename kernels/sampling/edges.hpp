#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace cramer::kernels {

/// Points that cut the real line into cells. Cell k holds the values above k of them.
class Edges {
 public:
  /// No point may lie below the one before it.
  explicit Edges(std::vector<double> points);
  Edges() = default;

  /// The cell of each value.
  void locate(std::span<const double> values, std::span<std::uint32_t> cells) const;

 private:
  std::vector<double> points_;  ///< Padded with inf to a power of two.
};

}  // namespace cramer::kernels
