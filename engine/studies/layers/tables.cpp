// What the tables of events and years bring to a run.
#include <fmt/format.h>

#include <cmath>

#include "input/text/text.hpp"
#include "model/events/beta_mixture.hpp"
#include "studies/common/checks.hpp"
#include "studies/layers/pricing.hpp"

namespace cramer {
namespace {

/// The simulation and the numeric values both use a line's tabulated law, so neither would show a fault in
/// it.
void check_tabulation(const EventTable& table, std::size_t index, const Line& line, Findings& findings) {
  double mean = 0;
  double variance = 0;
  table.for_each_row(index, [&](double own, const EventLoss& loss) {
    mean += own * loss.mean;
    variance += own * (square(loss.mean) + loss.variance());
  });
  const double rate = mean_count(line.frequency);
  const auto check = [&](std::string_view what, double tabulated, double exact) {
    findings.check(check_exact(fmt::format("tabulated {} of {}", what, line.name), tabulated,
                               {exact, BetaMixture::moment_error * exact}));
  };
  check("mean", rate * cramer::mean(line.severity), mean);
  check("sd", std::sqrt(rate * limited_moment(line.severity, 2, infinity)), std::sqrt(variance));
}

}  // namespace

void report_tables(const Pricing& pricing, const Sampled& sampled, Findings& findings) {
  for (const auto& table : pricing.portfolio.event_tables) {
    if (!pricing.simulation.check || !table->has_uncertainty()) continue;
    for (const std::size_t line : table->lines)
      check_tabulation(*table, line, pricing.portfolio.lines[line], findings);
  }
  const Catalogue* catalogue = pricing.portfolio.catalogue.get();
  if (catalogue == nullptr) return;
  const double passes = sampled.samples.front().moments.years / static_cast<double>(catalogue->size());
  const std::string years =
      fmt::format("{}{}", count_of(catalogue->years, "year"),
                  catalogue->samples > 1 ? fmt::format(" of {} samples each", catalogue->samples) : "");
  findings.note(
      "paths",
      pricing.portfolio.is_replay()
          ? fmt::format("The figures are those of the table's own {}. The errors are those of so many years; "
                        "only a longer catalogue narrows them.",
                        years)
          : fmt::format("The paths take the table's {} in {}, beside fresh years of the other lines. "
                        "The errors include that of so many years, which no further paths lower.",
                        years, count_of(static_cast<std::size_t>(passes), "replay")));
}

}  // namespace cramer
