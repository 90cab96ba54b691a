#include "studies/counts/counts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "input/tables/labels.hpp"
#include "input/tables/unexposed.hpp"
#include "studies/counts/analysis.hpp"

namespace cramer {
namespace {

constexpr double max_claims = 1e6;
constexpr double max_paired_claims = 100;

template <class Model>
std::vector<std::size_t> read_models(const Section& keys, std::span<const Model> models) {
  const Keys names = names_of(models);
  return keys.choices_or_all("models", names);
}

/// The fits keep a table of all counts up to the largest.
std::vector<double> read_claims(const DataFile& file, std::size_t column, double most) {
  std::vector<double> claims = file.numbers(column, Range::count(0, Range::any().high));
  BadCells large(file.cells());
  for (std::size_t row = 0; row < claims.size(); ++row) {
    if (claims[row] > most)
      large.add(row, column,
                fmt::format("is above this study's limit of {:.0f} claims in a row of data.", most));
  }
  large.refuse("Count only the larger claims, or count by shorter periods.");
  return claims;
}

/// A frequency table has each number of claims once, or once in each of `groups`.
void doubt_weights(const DataFile& file, std::size_t classes, std::size_t groups) {
  if (file.rows() > 2 * classes * groups)
    file.doubt("weight",
               fmt::format("but the {} rows have only {} different counts, so each looks like one policy",
                           file.rows(), classes));
}

std::vector<double> read_weights(const DataFile& file, const std::vector<double>& claims) {
  std::vector<double> weights = file.takes("weight")
                                    ? file.numbers_or_constant("weight", Range::count(0, 1e12))
                                    : std::vector<double>(file.rows(), 1);
  if (std::accumulate(weights.begin(), weights.end(), 0.0) < 2)
    file.keys().fail("file", "there are fewer than two policies.",
                     "Give a row for each policy, or a weight column.");
  if (!file.has("weight") && !file.keys().has("weight") && file.cells().header().size() > 1 &&
      std::ranges::is_sorted(claims) && claims.size() < 1000) {
    file.keys().caution("weight", "each row was taken as one policy.",
                        "If the file is a frequency table, name its column of policies.");
  }
  return weights;
}

/// Empty if the data give none.
std::vector<double> read_years(const DataFile& file) {
  if (!file.takes("years")) return {};
  std::vector<double> years = file.numbers_or_constant("years", Range::positive());
  if (std::ranges::max(years) > 50)
    file.doubt("years", "but its values are too large for the years that a policy was observed");
  file.keys().scenario().remark(
      "Each row is fitted over its own years. All parameters are for one policy and one year.");
  return years;
}

/// Each length of time costs a likelihood of its own, so of more than `most`, those that nearly agree are
/// merged.
template <class Table>
std::vector<Exposed<Table>> experience_of(std::map<double, Table> tables, std::size_t most,
                                          const Section& root) {
  std::vector<Exposed<Table>> experience;
  experience.reserve(tables.size());
  for (auto& [years, table] : tables) experience.push_back({years, std::move(table)});
  if (experience.size() <= most) return experience;
  experience = pooled(experience, most);
  root.scenario().remark(fmt::format(
      "Lengths of time that nearly agree are fitted at their mean, in {} groups.", experience.size()));
  return experience;
}

/// Simulated p-values refit each model for each replication, so by default large tables get fewer or none.
Effort read_effort(const Section& root, double cells, bool unequal_years) {
  // With unequal years every fit is a search.
  std::uint64_t replications = cells <= (unequal_years ? 100 : 400) ? 999 : 0;
  if (unequal_years && cells > 100 && cells <= 4000) replications = 199;
  Effort effort = read_simulation(root, replications).effort;
  if (effort.paths == 0)
    root.scenario().remark(
        "The table is too wide for simulated p-values by default; simulation.paths asks for them.");
  return effort;
}

void tally(CountTable& table, double claims, double weight) {
  if (weight == 0) return;
  table.resize(std::max(table.size(), static_cast<std::size_t>(claims) + 1));
  table[static_cast<std::size_t>(claims)] += weight;
}

SingleCounts read_single(const Section& root, const DataFile& file) {
  const Section keys = root.optional_section("counts");
  Keys allowed = CountTestOptions::keys();
  allowed.insert(allowed.end(), {"models", "premium_years", "premium_claims"});
  keys.allow(allowed);
  const std::vector<double> claims = read_claims(file, file.column("claims"), max_claims);
  const std::vector<double> weights = read_weights(file, claims);
  const std::vector<double> years = read_years(file);
  const Labels periods = file.takes("period") ? read_labels(file, "period") : Labels{{""}, {}};

  std::map<std::pair<double, std::size_t>, CountTable> groups;
  double held = 0;
  std::size_t seen = 0;
  for (std::size_t row = 0; row < claims.size(); ++row) {
    if (weights[row] > 0)
      tally(groups[{years.empty() ? 1 : years[row], periods.rows.empty() ? 0 : periods.rows[row]}],
            claims[row], weights[row]);
    held += claims[row] * static_cast<double>(groups.size() - std::exchange(seen, groups.size()));
    if (held > 1e8)
      file.keys().fail("file", "there are too many different years and periods for counts of this size.",
                       "Round the years.");
  }
  doubt_weights(file, std::set(claims.begin(), claims.end()).size(), groups.size());
  SingleCounts counts{{},
                      {},
                      read_models(keys, count_models()),
                      CountTestOptions(keys),
                      keys.numbers_or("premium_years", {1e-3, 1000}, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10}),
                      keys.count("premium_claims", 0, 1000, 5),
                      {}};
  std::map<double, CountTable> by_years;
  for (const auto& [key, table] : groups) {
    if (groups.size() > 1 && groups.size() <= 1000)
      counts.groups.push_back({periods.names[key.second], key.first, table});
    absorb(by_years[key.first], table);
  }
  counts.experience = experience_of(std::move(by_years), 4000, root);
  if (counts.options.null && !scales_with_time(*counts.options.null) && !years.empty())
    root.scenario().remark(
        "The law given as null does not scale with time, so it is taken for a policy's whole term.");
  double cells = 0;
  for (const auto& group : pooled(counts.experience)) cells += static_cast<double>(group.table.size());
  counts.effort = read_effort(root, cells, counts.experience.size() > 1);
  return counts;
}

PairedCounts read_paired(const Section& root, const DataFile& file, const std::vector<std::size_t>& columns) {
  const Section keys = root.optional_section("counts");
  keys.allow({"models", "classes"});
  const std::vector<double> x = read_claims(file, columns[0], max_paired_claims);
  const std::vector<double> y = read_claims(file, columns[1], max_paired_claims);
  const std::vector<double> weights = read_weights(file, x);
  const std::vector<double> years = read_years(file);
  std::map<double, PairTable> by_years;
  for (std::size_t row = 0; row < x.size(); ++row) {
    if (weights[row] == 0 && !years.empty()) continue;
    PairTable& table = by_years[years.empty() ? 1 : years[row]];
    const auto at_x = static_cast<std::size_t>(x[row]);
    const auto at_y = static_cast<std::size_t>(y[row]);
    absorb(table, {at_x + 1, at_y + 1, {}});
    table.policies[at_x * table.columns + at_y] += weights[row];
  }
  PairedCounts counts{experience_of(std::move(by_years), 500, root),
                      {file.cells().header()[columns[0]], file.cells().header()[columns[1]]},
                      read_models(keys, pair_models()),
                      {},
                      {},
                      0};
  doubt_weights(file, merged(counts.experience).policies.size(), counts.experience.size());
  for (const Section& own : keys.optional_sections("classes", 1000)) {
    own.allow({"x", "y"});
    const auto ends = [&](std::string_view key) {
      const std::vector<double> values = own.numbers(key, Range::count(0, 1e6).or_inf(), 2);
      return std::array{values.front(), values.back()};
    };
    const PairClass cells{ends("x"), ends("y")};
    const auto overlaps = [&](const PairClass& other) {
      return std::max(cells.x[0], other.x[0]) <= std::min(cells.x[1], other.x[1]) &&
             std::max(cells.y[0], other.y[0]) <= std::min(cells.y[1], other.y[1]);
    };
    if (!overlaps(cells) || std::ranges::any_of(counts.classes, overlaps))
      own.fail("x", "this class is empty, or overlaps an earlier one.",
               "Give each range from low to high, and each cell once.");
    counts.classes.push_back(cells);
  }
  double cells = 0;
  for (const auto& group : pooled(counts.experience))
    cells += 4.0 * static_cast<double>(group.table.policies.size());
  counts.effort = read_effort(root, cells, counts.experience.size() > 1);
  counts.vernic_paths =
      read_simulation(root,
                      std::min<std::uint64_t>(counts.effort.paths, counts.experience.size() > 1 ? 99 : 199))
          .effort.paths;
  return counts;
}

template <class Counts>
Job job_of(Counts counts) {
  return [counts = std::move(counts)](Scheduler& scheduler, Findings& findings) {
    findings.show("The models by AIC, with the simulated p-value of chi-square", "ranking");
    findings.show("Fitted claim counts", "estimates");
    findings.show("Tests: a small p-value speaks against the hypothesis", "tests",
                  {"test", "model", "statistic", "df", "p_value", "simulated_p_value", "hypothesis"});
    findings.show("To paste into a scenario", "scenario_lines");
    analyse(counts, scheduler, findings);
  };
}

Job prepare_counts(const Section& root) {
  DataFile file(root.section("data"), {"claims", "weight", "years", "period"});
  leave_out_unexposed(file, "years", "claims");
  const std::vector<std::size_t> columns = file.columns("claims");
  if (columns.size() > 2)
    file.keys().fail("claims", fmt::format("data.claims names {} columns.", columns.size()),
                     "Name one, or two.");
  return columns.size() == 1 ? job_of(read_single(root, file)) : job_of(read_paired(root, file, columns));
}

}  // namespace

Study counts_study() { return {"counts", {"data", "counts"}, prepare_counts, brief_counts}; }

}  // namespace cramer
