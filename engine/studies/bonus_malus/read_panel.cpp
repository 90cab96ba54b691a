#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "input/readers/read_design.hpp"
#include "input/tables/unexposed.hpp"
#include "studies/bonus_malus/system.hpp"

namespace cramer {
namespace {

/// The costs come in a file with a row for each claim, which names its policy and period.
void read_costs(const Section& keys, const DataFile& rows, const Labels& periods, PolicyPanel& panel) {
  const DataFile file(keys, {"policy", "period", "cost"});
  const Labels policies = read_labels(file, "policy");
  const Labels own_periods =
      rows.has("period") ? read_labels(file, "period") : Labels{{""}, std::vector<std::size_t>(file.rows())};
  panel.costs = file.numbers("cost", Range::positive());
  std::map<std::pair<std::string_view, std::string_view>, std::size_t> row_of;
  for (std::size_t row = 0; row < rows.rows(); ++row) {
    if (panel.claims[row] > 0)
      row_of[{panel.names[panel.policies[row]], periods.names[periods.rows[row]]}] = row;
  }
  Vector seen(rows.rows());
  BadCells strangers(file.cells());
  for (std::size_t claim = 0; claim < file.rows(); ++claim) {
    const std::string& policy = policies.names[policies.rows[claim]];
    const auto found = row_of.find({policy, own_periods.names[own_periods.rows[claim]]});
    if (found == row_of.end()) {
      strangers.add(claim, file.column("policy"), "has no claim in this period of the panel.");
    } else {
      ++seen[panel.cost_rows.emplace_back(found->second)];
    }
  }
  strangers.refuse("Make the two files agree.");
  BadCells miscounted(rows.cells());
  for (std::size_t row = 0; row < rows.rows(); ++row) {
    if (seen[row] != panel.claims[row])
      miscounted.add(row, rows.column("claims"),
                     fmt::format("differs from the number of costs, which is {}.", seen[row]));
  }
  miscounted.refuse("Give each claim one row in the file of costs.");
  if (panel.costs.size() <= panel.design.columns())
    keys.fail("file", "there are no more claims than coefficients.",
              "Use fewer rating factors, or leave the costs out.");
  refuse_singular(panel.design.select(panel.cost_rows), keys, "file",
                  "Among the claims, that is. Merge classes so that each has claims.");
}

}  // namespace

PolicyPanel read_policy_panel(const Section& data, const Section& keys) {
  DataFile file(data, {"policy", "period", "claims", "exposure", "covariates", "factors"});
  leave_out_unexposed(file, "exposure", "claims");
  Labels policies = read_labels(file, "policy");
  const Labels periods = file.takes("period") ? read_labels(file, "period")
                                              : Labels{{""}, std::vector<std::size_t>(file.rows())};
  if (file.has("period")) {
    refuse_repeats(file, policies, periods, "period");
  } else if (keys.has("costs") && policies.names.size() < file.rows()) {
    data.fail("file", "a policy has several rows, but no column says which period a cost belongs to.",
              "Name that column with data.period.");
  }
  PolicyPanel panel{{Design(file.rows()), std::move(policies.rows), policies.names.size(),
                     file.numbers("claims", Range::count(0, 1e6)),
                     file.takes("exposure") ? file.numbers_or_constant("exposure", Range::positive())
                                            : Vector(file.rows(), 1)},
                    std::move(policies.names),
                    {},
                    {}};
  if (std::ranges::min(panel.exposures) > 20)
    file.doubt("exposure", "but its values are too large for a policy's years at risk");
  if (std::ranges::max(panel.claims) == 0)
    data.fail("claims", "no policy has a claim.", "Check data.claims.");
  add_regressors(panel.design, file);
  refuse_singular(panel.design, data, data.has("factors") ? "factors" : "covariates",
                  "Remove one of these columns.");
  if (keys.has("costs")) read_costs(keys.section("costs"), file, periods, panel);
  return panel;
}

}  // namespace cramer
