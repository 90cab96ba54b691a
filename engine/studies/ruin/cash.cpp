#include "studies/ruin/reports.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "analytic/courses/course_numerics.hpp"
#include "simulate/courses/cash_flows.hpp"
#include "studies/common/checks.hpp"

namespace cramer {
namespace {

/// Fewer paying courses than this make a doubtful interval.
constexpr double least_paying = 50;
/// Without a discount, dividends are followed to ruin if a pilot meets it within so many events.
constexpr double longest_life = 1e5;

/// The time at which courses may stop, so that what is left of all later flows is a fiftieth of a standard
/// error. A flow may first have to wait for the surplus to reach the barrier, or 0. The paths that count
/// under a discount q do so at about the speed √(drift² + 2q variance).
double discounted_end(const CoursePlanner& planner, double initial_surplus) {
  const SurplusRules& rules = planner.cedant().rules;
  const double fading =
      std::log(50 * std::sqrt(static_cast<double>(planner.simulation().effort.paths))) / rules.discount;
  const Score score{YearTerms::open, planner.sketch().ruinous(initial_surplus)};
  const double earned = rules.interest * initial_surplus;
  const double speed = std::sqrt(square(planner.sketch().drift(score) + earned) +
                                 2 * rules.discount * planner.sketch().variance(score)) +
                       1e-300;
  const double rise =
      std::min(speed, std::max(planner.cedant().cover.net_premium + earned + rules.volatility, 1e-300));
  const double wait = std::max(rules.has_barrier() ? (rules.barrier - initial_surplus) / rise : 0,
                               rules.injections ? initial_surplus / speed : 0);
  return fading + std::clamp(2 * wait, 0.0, 20 * fading);
}

/// The same for any discount; NaN if no such time is known, or within reach.
double end_of_flows(Scheduler& scheduler, const CoursePlanner& planner, double initial_surplus) {
  const SurplusRules& rules = planner.cedant().rules;
  const double events = std::max(planner.sketch().events_a_year(), 1e-100);
  double end = rules.discount > 0 ? discounted_end(planner, initial_surplus) : infinity;
  if (!rules.has_barrier() && !planner.known_outcome(initial_surplus, infinity) &&
      !planner.obstacle(initial_surplus, infinity)) {
    // Injections end once the surplus is safe.
    const Aim aim = first_aim(planner.sketch(), initial_surplus, infinity);
    if (rules.interest == 0 && !lingers(planner.sketch(), aim, infinity))
      end = std::min(end, 4 * crude_leaning(planner.sketch(), aim, infinity).duration);
  } else if (!rules.injections && events * end > longest_life) {
    const std::array life{longest_life / events};
    if (cash_flows(scheduler, planner.crude_law(infinity), initial_surplus, life,
                   {planner.pilot(0).key, 256, 0})
            .front()
            .running == 0)
      end = std::min(end, 100 * life.front());
  }
  return events * end <= max_claims_per_path ? end : not_a_number;
}

/// Undiscounted flows that never stop have no bound.
bool is_endless(const CoursePlanner& planner, double initial_surplus) {
  const SurplusRules& rules = planner.cedant().rules;
  return rules.discount == 0 && rules.injections && planner.known_outcome(initial_surplus, infinity) == 1;
}

class FlowReporter {
 public:
  FlowReporter(const RuinQuestion& question, const CoursePlanner& planner, Findings& findings)
      : question_(question), planner_(planner), findings_(findings) {}

  void report(Scheduler& scheduler, double initial_surplus) {
    std::vector<double> ends = question_.horizons;
    if (std::isinf(std::ranges::max(ends)))
      std::ranges::replace(ends, infinity,
                           is_endless(planner_, initial_surplus)
                               ? not_a_number
                               : end_of_flows(scheduler, planner_, initial_surplus));
    if (question_.rules().discount > 0) {
      const double last = discounted_end(planner_, initial_surplus);
      std::ranges::replace_if(ends, [&](double end) { return end > last; }, last);
    }
    std::vector<double> marks;
    std::ranges::copy_if(ends, std::back_inserter(marks), [](double end) { return !std::isnan(end); });
    std::ranges::sort(marks);
    marks.erase(std::ranges::unique(marks).begin(), marks.end());
    const std::vector<CashFlows> found =
        marks.empty() ? std::vector<CashFlows>()
                      : cash_flows(scheduler, planner_.crude_law(marks.back()), initial_surplus, marks,
                                   planner_.effort(CoursePurpose::cash));
    for (std::size_t i = 0; i < ends.size(); ++i) {
      const RuinCell cell = planner_.cedant().cell(initial_surplus, question_.horizons[i]);
      const CashFlows flows =
          std::isnan(ends[i])
              ? unsimulated(cell)
              : found[static_cast<std::size_t>(std::ranges::lower_bound(marks, ends[i]) - marks.begin())];
      if (question_.rules().has_barrier()) add(cell, CashKind::dividends, flows.dividends, flows.paths);
      if (question_.rules().injections) add(cell, CashKind::injections, flows.injections, flows.paths);
    }
  }

 private:
  CashFlows unsimulated(const RuinCell& cell) {
    if (is_endless(planner_, cell.initial_surplus)) {
      findings_.note("cash_flows",
                     "Without a discount, flows that never stop are worth more than any amount.",
                     label(cell));
      return {0, {Estimate::exact(infinity)}, {Estimate::exact(infinity)}};
    }
    findings_.warn(
        "cash_flows",
        "They are missing, because they go on for too long. Give a larger discount, or a finite horizon.",
        label(cell));
    return {};
  }

  /// Returns whether the estimate has an error bar that a check can use.
  bool qualify(const RuinCell& cell, CashKind kind, CashFlow& flow, const std::string& where) {
    const double moments = kind == CashKind::injections ? planner_.cedant().moment_limit() : infinity;
    if (moments <= 1) {
      flow.value = {.value = infinity};
      findings_.note("injections", "They are infinite, because the net claims have no mean.", label(cell));
    } else if (flow.paying == 0) {
      findings_.note("cash_flows", "No path had any, so there is no upper end to the interval.", where);
    } else if (moments <= 2) {
      flow.value = {.value = flow.value.value};
      findings_.warn(
          "injections",
          "The net claims have infinite variance, so the mean has no standard error and tends to be too low.",
          label(cell));
    } else if (flow.paying < least_paying) {
      findings_.warn(
          "cash_flows",
          "A few paths carry the estimate, so its standard error may be too small. Spend more paths.", where);
    }
    return moments > 2 && flow.paying >= least_paying;
  }

  void add(const RuinCell& cell, CashKind kind, CashFlow flow, std::uint64_t paths) {
    const Simulation& simulation = question_.simulation;
    const std::string_view name = kind == CashKind::dividends ? "dividends" : "injections";
    const std::string where = fmt::format("{} at {}", name, label(cell));
    Numeric numeric;
    if (simulation.check && !is_endless(planner_, cell.initial_surplus)) {
      const std::size_t rows = question_.initial_surpluses.size() * question_.cedants.size();
      numeric = numeric_cash_flow(planner_.cedant(), kind, cell.initial_surplus, cell.horizon,
                                  numeric_budget_among(rows));
    }
    if (numeric.why_missing == WhyMissing::unsupported)
      findings_.note("cash flows' numeric",
                     "It needs Poisson claims that are always observed: exponential ones without interest, "
                     "or any for all dividends until ruin.");
    if (paths > 0 && qualify(cell, kind, flow, where) && !std::isnan(numeric.value))
      findings_.check(
          check_leaning(where, flow.value, {numeric.value, numeric.error + 1e-9 * numeric.value}));
    if (paths > 0 && !flow.value.within(simulation.effort.relative_error))
      note_precision(findings_, simulation.effort, false, where);
    findings_.table("cash_flows")
        .add(place_of(cell) + Row{{"quantity", name}, {"paths", paths}} + fields(flow.value, numeric));
  }

  const RuinQuestion& question_;
  const CoursePlanner& planner_;
  Findings& findings_;
};

}  // namespace

void report_cash_flows(const RuinQuestion& question, Scheduler& scheduler, Findings& findings) {
  findings.show("The present value of dividends and injections, with its 95% interval", "cash_flows",
                {"initial_surplus", "horizon", "retention", "quantity", "estimate", "std_error", "ci_low",
                 "ci_high", "numeric"});
  if (question.rules().injections)
    findings.note("ruin", "With capital injections, ruin is the first time that one is needed.");
  for (const Cedant& cedant : question.cedants) {
    const CoursePlanner planner(cedant, question.simulation);
    for (const double surplus : question.initial_surpluses)
      FlowReporter(question, planner, findings).report(scheduler, surplus);
  }
}

}  // namespace cramer
