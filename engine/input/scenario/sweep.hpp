#pragma once

#include <span>
#include <string>
#include <vector>

namespace cramer {

inline constexpr std::size_t max_variants = 100;

/// A scenario with one value for each key of a sweep.
struct Variant {
  std::string name;                      ///< Its values, as in "10" or "10 & 2m".
  std::vector<std::string> assignments;  ///< "key=value".
};

/// Every combination of the values of sweeps such as "layer.first.attachment=5,10,20". The last key changes
/// fastest.
std::vector<Variant> variants_of(std::span<const std::string> sweeps);

/// The key of a sweep.
std::string swept_key(const std::string& sweep);

}  // namespace cramer
