#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "result/brief.hpp"

namespace cramer {

inline constexpr std::size_t screen_width = 120;

/// Breaks at spaces. A longer word stays whole.
std::vector<std::string> wrapped(std::string_view text, std::size_t width);

/// Its columns in parts that each fit so many characters, and repeat the words that name the rows.
std::vector<Exhibit> in_stretches(const Exhibit& exhibit, std::size_t width);

/// An exhibit for a terminal. To fit the screen its words wrap, and then its columns go on below. A long one
/// loses its middle.
std::string format_exhibit(const Exhibit& exhibit);

}  // namespace cramer
