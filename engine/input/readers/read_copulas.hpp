#pragma once

#include "input/readers/read_portfolio.hpp"

namespace cramer {

/// `[[copula]]`, for a portfolio that has its lines, shocks and mixings.
void read_copulas(const Section& root, Portfolio& portfolio);

}  // namespace cramer
