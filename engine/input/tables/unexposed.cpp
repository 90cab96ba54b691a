#include "input/tables/unexposed.hpp"

#include <fmt/format.h>
#include <vector>

#include "input/text/numerals.hpp"
#include "input/text/text.hpp"

namespace cramer {
void leave_out_unexposed(DataFile& file, std::string_view exposure_role, std::string_view claims_role) {
  if (!file.has(exposure_role) || file.keys().is_number(exposure_role)) return;
  const DataCells& cells = file.cells();
  const std::size_t column = file.column(exposure_role);
  const std::vector<double> exposures = NumberColumn(cells, column, file.keys()).guess();
  std::vector<std::size_t> idle;
  for (std::size_t row = 0; row < exposures.size(); ++row) {
    if (exposures[row] == 0 || is_dash(cells.cell(row, column))) idle.push_back(row);
  }
  if (idle.empty()) return;
  BadCells claimed(cells);
  for (const std::size_t own : file.columns(claims_role)) {
    const std::vector<double> claims = NumberColumn(cells, own, file.keys()).guess();
    for (const std::size_t row : idle) {
      if (claims[row] != 0 && !is_missing(cells.cell(row, own)) && !is_dash(cells.cell(row, own)))
        claimed.add(row, column, fmt::format("is no exposure, but the row has {}.", claims_role));
    }
  }
  claimed.refuse("Give each such row its exposure, or remove it.");
  if (idle.size() == file.rows())
    file.keys().fail(exposure_role, "no row has any exposure.",
                     fmt::format("Check {}.", file.keys().name(exposure_role)));
  file.keys().scenario().remark(fmt::format("Left out: {} without exposure or {}, the first at {}.",
                                            count_of(idle.size(), "row"), claims_role,
                                            cells.place(idle.front())));
  file.leave_out(idle);
}

}  // namespace cramer
