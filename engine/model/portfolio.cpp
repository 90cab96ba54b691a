#include "model/portfolio.hpp"

#include <algorithm>

namespace cramer {

const Copula* Portfolio::copula_of(std::size_t line) const {
  const auto found = std::ranges::find_if(
      copulas, [&](const Copula& copula) { return std::ranges::count(copula.lines, line) > 0; });
  return found == copulas.end() ? nullptr : &*found;
}

bool Portfolio::is_mixed(std::size_t line) const {
  return std::ranges::any_of(
      mixings, [&](const CommonMixing& mixing) { return std::ranges::count(mixing.lines, line) > 0; });
}

std::size_t Portfolio::most_claims_of_an_event() const {
  std::size_t most = catalogue ? catalogue->most_claims : 1;
  for (const CommonShock& shock : shocks) most = std::max(most, shock.lines.size());
  for (const auto& table : event_tables)
    most = std::max(most, table->has_joint_claims() ? table->most_claims() : 1);
  return most;
}

}  // namespace cramer
