#include "studies/ruin/theory.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analytic/courses/course_numerics.hpp"
#include "analytic/ruin/exponential_ruin.hpp"
#include "analytic/ruin/numeric_ruin.hpp"
#include "analytic/ruin/translated_gamma.hpp"
#include "execution/parallel.hpp"
#include "studies/common/checks.hpp"

namespace cramer {
namespace {

constexpr std::string_view all_bounds = "adjustment_coefficient, lundberg_bound, gerber_bound";

void explain_bounds(const ClaimProcess& process, const RuinCell& cell, const CellTheory& theory,
                    Findings& findings) {
  const std::string cover =
      std::isinf(cell.cover.retention) ? "" : fmt::format("M = {:.9g}", cell.cover.retention);
  if (process.retained_extent(cell.cover.retention).mgf_limit == 0) {
    findings.note(
        all_bounds,
        "None exists without a retention: the claims are heavy-tailed, with no moment generating function.");
  } else if (process.has_yearly_counts()) {
    findings.note(all_bounds,
                  "None holds under yearly counts, whose claims within a year depend on one another.");
  } else if (process.has_mixing()) {
    findings.note(all_bounds,
                  "None holds under a mixed Poisson intensity, which can be too high for any premium.");
  } else if (process.has_renewal() && !process.is_sparre_andersen()) {
    findings.note(all_bounds, "None holds when a renewal line is combined with other lines.");
  } else {
    if (process.has_renewal())
      findings.note("gerber_bound", "It assumes Poisson arrivals, and these are renewal arrivals.");
    if (std::isnan(theory.adjustment_coefficient)) {
      findings.note("adjustment_coefficient, lundberg_bound",
                    "The root lies where the moment generating function overflows.", cover);
    } else if (theory.adjustment_coefficient == 0) {
      findings.note("lundberg_bound",
                    "With no expected profit the adjustment coefficient is 0 and the bound is 1.", cover);
    }
  }
}

void explain_numeric(const RuinCell& cell, const CellTheory& theory, std::string_view needs,
                     Findings& findings) {
  if (theory.numeric.why_missing == WhyMissing::unsupported) {
    findings.note("numeric", needs);
  } else if (theory.numeric.why_missing == WhyMissing::too_slow) {
    findings.note(
        "numeric",
        "A fine enough lattice would be too slow. A grid of more than 12 cells shares the work of 12.",
        label(cell));
  } else if (theory.numeric.why_missing == WhyMissing::below_noise) {
    findings.note("numeric", "The probability is below the rounding noise of the method.", label(cell));
  }
}

Check check_against(std::string name, const RuinEstimate& estimate, Reference reference) {
  const auto paths = static_cast<double>(estimate.paths);
  if (estimate.method == RuinMethod::exact) {
    return check_exact(std::move(name), estimate.probability.value,
                       {reference.value,
                        reference.error + std::max(estimate.probability.ci_high - estimate.probability.value,
                                                   least_probability),
                        reference.upper_bound});
  }
  if (estimate.method == RuinMethod::crude || estimate.effective_ruins == 0) {
    return check_proportion(std::move(name), estimate.effective_ruins, paths, reference);
  }
  return check_skewed(std::move(name), estimate.probability,
                      {reference.value, reference.error + 1e-9 * reference.value, reference.upper_bound});
}

}  // namespace

std::vector<CellTheory> work_out_theory(const ClaimProcess& process, const RuinPlanner& planner, bool check,
                                        Scheduler& scheduler) {
  const std::vector<RuinCell>& cells = planner.cells();
  const double budget = numeric_budget_among(cells.size());
  std::vector<CellTheory> theories(cells.size(), {.numeric = Numeric::missing(WhyMissing::interrupted)});
  scheduler.attempt([&] {
    std::map<const LundbergTheory*, TranslatedGamma> approximations;
    for (const RuinCell& cell : cells) {
      heed_stop();
      if (check) approximations.try_emplace(&planner.theory(cell), process, cell.cover);
    }
    for_each_index(cells.size(), [&](std::size_t i) {
      const RuinCell& cell = cells[i];
      const LundbergTheory& lundberg = planner.theory(cell);
      CellTheory theory;
      theory.adjustment_coefficient = lundberg.adjustment_coefficient();
      theory.lundberg_bound = lundberg.lundberg_bound(cell.initial_surplus);
      theory.gerber_bound = lundberg.gerber_bound(cell.initial_surplus, cell.horizon);
      if (check) {
        heed_stop();
        theory.exact = exponential_ruin(process, cell).value;
        theory.numeric = numeric_ruin(process, cell, budget);
        theory.translated_gamma =
            approximations.at(&lundberg).ruin_probability(cell.initial_surplus, cell.horizon);
      }
      theories[i] = theory;
      advance_stage();
    });
  });
  return theories;
}

void explain_theory(const ClaimProcess& process, const RuinCell& cell, const CellTheory& theory,
                    Findings& findings) {
  if (!theory.reached()) return;
  explain_bounds(process, cell, theory, findings);
  explain_numeric(cell, theory, "It needs Poisson arrivals, or one line with Erlang waits.", findings);
}

// Interest and observing less often can only make ruin rarer, so the bounds without them hold. A barrier
// breaks them.
std::vector<CellTheory> work_out_theory(const RuinQuestion& question, Scheduler& scheduler) {
  const std::vector<RuinCell> cells = question.cells();
  std::vector<CellTheory> theories(cells.size(), {.numeric = Numeric::missing(WhyMissing::interrupted)});
  scheduler.attempt([&] {
    std::vector<std::optional<LundbergTheory>> bounds(question.cedants.size());
    for (std::size_t j = 0; j < bounds.size(); ++j) {
      const Cedant& cedant = question.cedants[j];
      if (cedant.process && !cedant.rules.has_barrier())
        bounds[j].emplace(*cedant.process, cedant.cover, cedant.rules.volatility);
    }
    for_each_index(cells.size(), [&](std::size_t i) {
      const Cedant& cedant = question.cedants[i % bounds.size()];
      const RuinCell& cell = cells[i];
      CellTheory theory;
      if (const std::optional<LundbergTheory>& lundberg = bounds[i % bounds.size()]) {
        theory.adjustment_coefficient = lundberg->adjustment_coefficient();
        theory.lundberg_bound = lundberg->lundberg_bound(cell.initial_surplus);
        theory.gerber_bound = lundberg->gerber_bound(cell.initial_surplus, cell.horizon);
      }
      if (question.simulation.check) {
        theory.numeric = exact_ruin(cedant, cell.initial_surplus, cell.horizon);
        theory.exact = theory.numeric.value;
        if (std::isnan(theory.exact))
          theory.numeric =
              numeric_ruin(cedant, cell.initial_surplus, cell.horizon, numeric_budget_among(cells.size()));
      }
      theories[i] = theory;
      advance_stage();
    });
  });
  return theories;
}

void explain_theory(const Cedant& cedant, const RuinCell& cell, const CellTheory& theory,
                    Findings& findings) {
  if (cedant.process && cedant.rules.leave_ruin_plain())
    return explain_theory(*cedant.process, cell, theory, findings);
  if (!theory.reached()) return;
  if (cedant.rules.has_barrier()) {
    findings.note(all_bounds, "None holds under a dividend barrier.");
  } else if (!cedant.process) {
    findings.note(
        all_bounds,
        "None is known unless lines have counts or single events, and the layers act by claim alone.");
  } else if (cedant.rules.volatility > 0 &&
             (!cedant.process->is_poisson() ||
              cedant.process->retained_extent(cell.cover.retention).high == 0)) {
    findings.note(all_bounds, "With a Brownian term they need claims that arrive as a Poisson process.");
  } else {
    explain_bounds(*cedant.process, cell, theory, findings);
    if (!std::isnan(theory.lundberg_bound) && (cedant.rules.interest > 0 || cedant.rules.at_year_ends()))
      findings.note(all_bounds,
                    "They are those of a surplus that earns no interest and is always observed, whose ruin "
                    "is likelier.");
  }
  explain_numeric(cell, theory,
                  cedant.rules.at_year_ends()
                      ? "It needs independent years, a finite horizon, no interest, volatility or barrier, "
                        "and terms for the year on one layer or on stop losses alone."
                      : "It needs Poisson claims under layers that act by claim. With interest or volatility "
                        "they must be exponential or the horizon infinite, and with a barrier exponential.",
                  findings);
}

void assess_estimate(const RuinCell& cell, const RuinEstimate& estimate, const CellTheory& theory,
                     const Simulation& simulation, Findings& findings) {
  const std::string where = label(cell);
  if (estimate.method == RuinMethod::exact) {
    const Estimate& p = estimate.probability;
    if (p.value == 1) {
      findings.note("estimate",
                    "Ruin is certain, for lack of net profit or of room to grow, so nothing was simulated "
                    "and its time and "
                    "deficit are not given.",
                    where);
    } else {
      findings.note(
          "estimate",
          p.ci_high == 0
              ? "Ruin is impossible, so nothing was simulated."
              : fmt::format("Ruin has a probability below {:g}, so nothing was simulated.", p.ci_high),
          where);
    }
  } else if (estimate.effective_ruins == 0) {
    findings.note(
        "estimate",
        "No path was ruined: read ci_high, not the standard error. There is no mean time to ruin or deficit.",
        where);
  } else if (estimate.few_weights) {
    findings.warn("estimate",
                  "A few weights carry the estimate, so its standard error may be too small. Spend more "
                  "paths, or try another method.",
                  where);
  }
  if (simulation.method == "tilted" && estimate.method == RuinMethod::crude) {
    findings.note("method", "Ruin is typical already, so the best tilt is none and the paths are crude.",
                  where);
  }
  if (!simulation.check || (estimate.paths == 1 && estimate.method != RuinMethod::crude)) return;
  const auto check = [&](std::string_view name, Reference reference) {
    if (!std::isnan(reference.value))
      findings.check(check_against(fmt::format("{} at {}", name, where), estimate, reference));
  };
  check(std::isnan(theory.exact) ? "numeric" : "exact", {theory.numeric.value, theory.numeric.error});
  check("lundberg_bound", {theory.lundberg_bound, 0, true});
  check("gerber_bound", {theory.gerber_bound, 0, true});
}

}  // namespace cramer
