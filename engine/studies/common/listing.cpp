#include "studies/common/listing.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>

#include "input/text/text.hpp"
#include "simulate/years/claim_lister.hpp"

namespace cramer {
void refuse_unlistable(const Portfolio& portfolio, const Programme& programme, bool crude,
                       const Section& root) {
  constexpr double most_listed_claims = 1e5;
  const ListedSources listed(portfolio, std::array{&programme}, crude);
  double claims = 0;
  for (const CommonShock& shock : listed.shocks)
    claims += mean_count(shock.frequency) * static_cast<double>(shock.lines.size());
  for (const auto& table : listed.tables) {
    for (const std::size_t line : table->lines) {
      claims += mean_count(portfolio.lines[line].frequency);
      if (portfolio.copula_of(line) != nullptr)
        root.fail("copula",
                  fmt::format("a surplus goes by the rows of the line {}, which a copula cannot then join.",
                              quote(portfolio.lines[line].name)),
                  "Give the line one sum_insured, or leave it out of the copula.");
      if (portfolio.is_mixed(line))
        root.fail("common_mixing",
                  fmt::format("a surplus goes by the rows of the line {}, whose rates cannot then be mixed.",
                              quote(portfolio.lines[line].name)),
                  "Give the line one sum_insured, or leave it out of the mixing.");
    }
  }
  const bool asked_for =
      !listed.tables.empty() || std::ranges::any_of(programme.layers, &Layer::has_event_terms);
  if (asked_for && claims > most_listed_claims)
    root.fail(
        "line",
        fmt::format(
            "about {:.3g} claims a year would have to be kept with their events, and the limit is {:g}.",
            claims, most_listed_claims),
        "Check that the rates are for one year, and make a line of its own of the small claims.");
}

}  // namespace cramer
