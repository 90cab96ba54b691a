#pragma once

#include <string>
#include <vector>

#include "input/tables/periods.hpp"

namespace cramer {

/// A triangle's cells as the file has them, with origins and development periods in order of time.
struct TriangleGrid {
  struct Cell {
    double amount;  ///< NaN if the file gives none.
    bool dash = false;
    bool blank = false;  ///< The file has the cell, and leaves it empty.
  };

  Periods origins;
  std::vector<std::string> developments;
  std::vector<std::vector<Cell>> cells;  ///< By origin, then period.
};

/// From a `data` table with a row for each cell, or with a row for each origin and a column for each period.
TriangleGrid read_triangle_grid(const Section& data);

}  // namespace cramer
