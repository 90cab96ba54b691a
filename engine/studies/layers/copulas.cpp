// The dependence that each copula achieves.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "simulate/tallies/concordance.hpp"
#include "studies/common/checks.hpp"
#include "studies/layers/pricing.hpp"

namespace cramer {
namespace {

/// So many years give tau to about 0.004.
constexpr double measured_years = 1 << 15;

/// A copula on more lines than this reports each line with the next.
constexpr std::size_t most_lines_in_all_pairs = 32;

/// A pick can miss its uniform by a few candidates, which takes up to this from a tau near 1.
constexpr double cell_blur = 0.004;

/// Two lines of a copula, by their places in it.
struct JoinedPair {
  const Copula* copula;
  std::size_t first;
  std::size_t second;

  [[nodiscard]] std::size_t line() const { return copula->lines[first]; }
  [[nodiscard]] std::size_t other_line() const { return copula->lines[second]; }
};

std::vector<JoinedPair> pairs_of(const std::vector<Copula>& copulas) {
  std::vector<JoinedPair> pairs;
  for (const Copula& copula : copulas) {
    const std::size_t size = copula.lines.size();
    for (std::size_t i = 0; i + 1 < size; ++i) {
      for (std::size_t j = i + 1; j < (size > most_lines_in_all_pairs ? i + 2 : size); ++j)
        pairs.push_back({&copula, i, j});
    }
  }
  return pairs;
}

void report_pair(const Pricing& pricing, const JoinedPair& pair, const ConcordanceSums& sums,
                 Findings& findings) {
  const Copula& copula = *pair.copula;
  const std::string& line = pricing.portfolio.lines[pair.line()].name;
  const std::string& other = pricing.portfolio.lines[pair.other_line()].name;
  const double asked = copula.tau(pair.first, pair.second);
  const Estimate tau = sums.tau_b();
  findings.table("copulas").add(Row{{"line", line},
                                    {"other_line", other},
                                    {"family", copula_families.at(static_cast<std::size_t>(copula.family))},
                                    {"joins", joined_quantities.at(static_cast<std::size_t>(copula.joins))},
                                    {"asked", asked}} +
                                fields(tau));
  if (std::isnan(tau.value)) {
    findings.note("copulas", "There is no tau where a line never varied, or the years are too few.");
  } else if (sums.ties() > 0.01) {
    findings.note("copulas",
                  "Counts, and years without a loss, are often tied. The estimate is Kendall's tau-b, which "
                  "then differs from the copula's own tau.");
  }
  if (!pricing.simulation.check || sums.clusters < 100) return;
  // Each tied pair could have gone either way.
  const double blur = copula.joins == Joins::totals ? cell_blur * std::pow(asked, 8) : 0;
  const Estimate plain = sums.tau_a();
  findings.check(check_normal(fmt::format("tau of {} and {}", line, other),
                              Estimate::normal(plain.value, std::max(plain.std_error, 0.1 / sums.clusters)),
                              {asked, sums.ties() + blur}));
}

void explain_totals(const Pricing& pricing, const YearModel& model, Findings& findings) {
  for (const std::size_t line : model.coarsely_joined_lines()) {
    findings.warn(
        "copula",
        "No lattice resolves the line's annual total, so its years are joined by their ranks alone. It keeps "
        "its own law, but the errors of sums over lines may be too wide, or too narrow under a negative tau.",
        pricing.portfolio.lines[line].name);
  }
  const double resolved = static_cast<double>(model.group()) / JoinedTotals::years_beyond_level;
  if (std::ranges::count(pricing.portfolio.copulas, Joins::totals, &Copula::joins) > 0 &&
      resolved * (1 - pricing.rarest_level()) < 1)
    findings.warn("copula",
                  fmt::format("Totals are joined in groups of {} years, so their dependence is blurred "
                              "beyond a return period of {} years. The error bars do not allow for that.",
                              model.group(), resolved));
}

}  // namespace

void report_copulas(const Pricing& pricing, const Sampled& sampled, Scheduler& scheduler,
                    Findings& findings) {
  const std::vector<JoinedPair> pairs = pairs_of(pricing.portfolio.copulas);
  if (pairs.empty()) return;
  const YearModel& model = sampled.model;
  explain_totals(pricing, model, findings);

  const auto simulate = [&](const Block& block) {
    const YearBlock drawn = model.draw(block.simd, block.range);
    std::vector<std::vector<Orderings>> orderings(model.lines());
    for (std::size_t line = 0; line < model.lines(); ++line)
      orderings[line] = orderings_of(drawn.joined(line));
    for (std::size_t k = 0; k < pairs.size(); ++k)
      add_record(block.sums,
                 ConcordanceSums::of(orderings[pairs[k].line()], orderings[pairs[k].other_line()]), k);
  };
  const auto years =
      static_cast<std::uint64_t>(std::min(sampled.samples.front().moments.years, measured_years));
  const Tally tally = scheduler.run(
      model.batch(pricing.simulation.effort.key, years, pairs.size() * sums_in<ConcordanceSums>, simulate));
  for (std::size_t k = 0; k < pairs.size(); ++k)
    report_pair(pricing, pairs[k], read_record<ConcordanceSums>(tally.sums, k), findings);
  findings.show("Kendall's tau, as asked for and as achieved", "copulas",
                {"line", "other_line", "family", "joins", "asked", "estimate", "std_error"});
}

}  // namespace cramer
