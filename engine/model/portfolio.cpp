#include "model/portfolio.hpp"

#include <algorithm>

namespace cramer {

std::size_t Portfolio::most_claims_of_an_event() const {
  std::size_t most = catalogue ? catalogue->most_claims : 1;
  for (const CommonShock& shock : shocks) most = std::max(most, shock.lines.size());
  for (const auto& table : event_tables)
    most = std::max(most, table->has_joint_claims() ? table->most_claims() : 1);
  return most;
}

}  // namespace cramer
