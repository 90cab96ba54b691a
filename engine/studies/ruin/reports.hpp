#pragma once

#include "studies/ruin/course_planner.hpp"
#include "studies/ruin/question.hpp"

namespace cramer {

// The parts of a ruin study. Each `validate_` throws an `InputError` for what its `report_` could not answer.

/// The table `ruin`. The report returns the most paths that a cell took.
void validate_probabilities(const Section& root, const RuinQuestion& question);
std::uint64_t report_probabilities(const RuinQuestion& question, Scheduler& scheduler, Findings& findings);

/// The tables `capital` and `ruin_curve`.
void validate_capital(const Section& root, const RuinQuestion& question);
void report_capital(const RuinQuestion& question, Scheduler& scheduler, Findings& findings);

/// The table `cash_flows`.
void report_cash_flows(const RuinQuestion& question, Scheduler& scheduler, Findings& findings);

/// The table `sensitivities`.
void validate_sensitivities(const Section& root, const RuinQuestion& question);
void report_sensitivities(const RuinQuestion& question, Scheduler& scheduler, Findings& findings);

/// The tables `sample_paths` and `surplus_fan`, for the first cedant. The fan takes a small part of the
/// `paths` spent.
void draw_surplus(const RuinQuestion& question, double initial_surplus, std::uint64_t paths,
                  const Scheduler& scheduler, Findings& findings);

/// Refuses the key `horizon` for an obstacle to `what`.
[[noreturn]] void refuse_horizon(const Section& root, std::string_view what, const Obstacle& obstacle);

}  // namespace cramer
