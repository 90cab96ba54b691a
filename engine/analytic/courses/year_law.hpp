#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "model/surplus/cedant.hpp"

namespace cramer {

/// What a year costs the cedant beyond its even premiums, on a lattice. Costs above the range are left out.
struct YearLattice {
  double least = 0;  ///< The cost at the first point.
  std::vector<double> masses;
  double noise = 0;
  double variance = 0;  ///< As in `LatticeValue`,
  double work = 0;      ///< as is this.
};

struct YearLaw {
  /// Empty if it would cost more than the allowance.
  std::function<std::optional<YearLattice>(double range, double span, double allowance)> on_lattice;
  std::function<double(double range)> unit;  ///< To which a span should be aligned; 0 if there is none.
  bool is_discrete = false;                  ///< A lattice of that unit is exact.
  double surely_above = 0;
};

/// For layers that act by claim, and stop losses on all lines. Empty otherwise, and where the sum has no
/// known law.
std::optional<YearLaw> summed_year_law(const Cedant& cedant, double budget);

/// For Poisson lines under one layer with terms for the year, and any others that act by claim and do not
/// come after it.
std::optional<YearLaw> layered_year_law(const Cedant& cedant);

}  // namespace cramer
