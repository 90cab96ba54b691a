#pragma once

#include "input/scenario/section.hpp"
#include "model/portfolio.hpp"
#include "model/treaties/programme.hpp"

namespace cramer {

inline constexpr std::size_t max_layers = 1000;

/// `[[layer]]`, which may be absent.
Programme read_programme(const Section& root, const std::vector<Line>& lines);

}  // namespace cramer
