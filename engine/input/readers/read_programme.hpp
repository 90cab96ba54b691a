#pragma once

#include "input/scenario/section.hpp"
#include "model/portfolio.hpp"
#include "model/treaties/programme.hpp"
#include "model/treaties/valuation.hpp"

namespace cramer {

inline constexpr std::size_t max_layers = 1000;

/// `[[layer]]`, which may be absent, as it stands after so many `years` of payments under this inflation.
Programme read_programme(const Section& root, const Portfolio& portfolio, double inflation = 0,
                         std::size_t years = Valuation::all_years);

}  // namespace cramer
