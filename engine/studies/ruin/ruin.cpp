#include "studies/ruin/ruin.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <string>

#include "studies/ruin/insurer.hpp"
#include "studies/ruin/reports.hpp"

namespace cramer {
namespace {

/// What a user should know of years that a copula or a catalogue makes.
void note_whole_years(const Cedant& cedant, Findings& findings) {
  if (!cedant.needs_whole_years()) return;
  if (has_mixing(event_streams(cedant.portfolio, cedant.programme)))
    findings.note("frequency",
                  "Beside a copula or a replayed table the years are independent, so a mixed intensity is "
                  "drawn afresh for each.");
  if (const auto& catalogue = cedant.portfolio.catalogue)
    findings.note("years",
                  fmt::format("Each year is drawn at random from the table's {}. The error bars take the "
                              "table as the truth, and ruin knows no worse year than its worst.",
                              catalogue->size()));
  if (const double force = cedant.rules.interest; force > 0)
    findings.note("interest", fmt::format("A year's claims have no times here, and are taken to be paid "
                                          "evenly. That changes the value of no claim by more than {:.2g}%.",
                                          100 * (std::expm1(force) / force - 1)));
}

void run(const RuinQuestion& question, Scheduler& scheduler, Findings& findings) {
  const bool has_surpluses = !question.initial_surpluses.empty();
  const std::uint64_t paths =
      has_surpluses ? report_probabilities(question, scheduler, findings) : question.simulation.effort.paths;
  scheduler.attempt([&] {
    if (!question.target_probabilities.empty()) report_capital(question, scheduler, findings);
    if (has_surpluses && question.has_cash_flows()) report_cash_flows(question, scheduler, findings);
    if (question.sensitivities) report_sensitivities(question, scheduler, findings);
  });
  if (!has_surpluses && question.has_cash_flows())
    findings.note("cash_flows", "Dividends and injections are valued only from a given initial_surplus.");
  if (!findings.has_note("relative_error") && !scheduler.interrupted())
    note_precision(findings, question.simulation.effort, true);
  note_whole_years(question.cedants.front(), findings);
  report_lines(question.cedants.front().portfolio, findings);
  if (scheduler.interrupted()) return;
  const double surplus =
      has_surpluses ? question.initial_surpluses.front()
                    : std::stod(fmt::format("{:.4g}", findings.table("capital").at("estimate").number(0)));
  if (std::isfinite(surplus))
    scheduler.attempt([&] { draw_surplus(question, surplus, paths, scheduler, findings); });
}

Job prepare_ruin(const Section& root) {
  RuinQuestion question = read_question(root);
  validate_probabilities(root, question);
  if (!question.target_probabilities.empty()) validate_capital(root, question);
  if (question.sensitivities) validate_sensitivities(root, question);
  return [question = std::move(question)](Scheduler& scheduler, Findings& findings) {
    run(question, scheduler, findings);
  };
}

}  // namespace

Study ruin_study() {
  Keys keys = insurer_keys();
  keys.insert(keys.end(), {"layer", "copula", "risk"});
  return {"ruin", keys, prepare_ruin, brief_ruin};
}

}  // namespace cramer
