#pragma once

#include <span>
#include <string>

#include "result/result.hpp"

namespace cramer {

/// What one variant of a sweep found.
struct VariantResult {
  std::string name;
  Result result;
};

/// The variants' tables, one below the other, with their names in a first column `variant`. A note that all
/// of them have is given once, with no name. The excerpts and charts are the first's, for all variants.
void merge_variants(std::span<const VariantResult> variants, Result& merged);

/// A chart of one variant, for the merged tables: with the variants as its curves if it leads, and else as
/// its panels.
Chart for_variants(Chart chart, bool leads);

}  // namespace cramer
