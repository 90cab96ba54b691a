#pragma once

#include <optional>

#include "input/scenario/section.hpp"
#include "studies/common/findings.hpp"

namespace cramer {

/// A `[[reference]]`: a published or exact value that one cell of the result must match.
struct StatedReference {
  std::string table;
  std::string column;
  std::vector<Node> where;
  double value = 0;
  std::optional<double> tolerance;  ///< Relative. Given for a figure without sampling error.
  double std_error = 0;             ///< Of a reference that was itself simulated.
  std::string source;
};

std::vector<StatedReference> read_references(const Section& root);

/// A reference that picks out no cell, or several, fails.
void check_reference(const StatedReference& reference, Findings& findings);

}  // namespace cramer
