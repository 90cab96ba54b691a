#pragma once

#include <span>
#include <string>
#include <vector>

#include "studies/common/study.hpp"

namespace cramer {

/// What a study said of one variant.
struct BriefedVariant {
  std::string name;
  Brief brief;
  std::vector<KeyFigure> figures;
};

/// Fills the table `differences`, and the brief that shows the variants side by side. A difference that is
/// not among the `paired` ones has the error of two independent figures.
void compare_variants(std::span<const BriefedVariant> variants, std::span<const PairedDifference> paired,
                      Result& merged);

}  // namespace cramer
