#pragma once

#include <vector>

#include "input/tables/data_file.hpp"

namespace cramer {

/// The `loss` column, strictly above `above` if that is given, in the file's order.
std::vector<double> read_losses(const Section& data);

/// Says how many losses `above` has left out, if any.
void remark_on_threshold(const DataFile& file, std::size_t used, double above);

}  // namespace cramer
