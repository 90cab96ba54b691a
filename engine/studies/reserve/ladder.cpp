#include "studies/reserve/ladder.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "inference/reserving/influence.hpp"
#include "inference/reserving/odp.hpp"

namespace cramer {
namespace {

std::string step_name(const Triangle& triangle, std::size_t step) {
  return fmt::format("development {} to {}", triangle.developments[step], triangle.developments[step + 1]);
}

void explain_gaps(const Triangle& triangle, const ChainLadder& ladder, Findings& findings) {
  const Development development(triangle);
  const Vector applied = development.projected(triangle);
  for (std::size_t j = 0; j < applied.size(); ++j) {
    if (development.volumes[j] != 0 || applied[j] == 0) continue;
    if (development.ends[j] == 0) {
      findings.note("chain_ladder",
                    "No origin has yet made a step with any amount, so its factor is taken as 1.",
                    step_name(triangle, j));
    } else {
      findings.warn("chain_ladder",
                    "A step starts from cumulative claims of 0, so it has no factor. It is taken as 1, which "
                    "leaves that development out of the reserve and its errors.",
                    step_name(triangle, j));
    }
  }
  if (!std::isnan(ladder.std_errors.back())) return;
  if (ladder.has_negative_amount)
    return findings.note("chain_ladder",
                         "Mack's standard error is withheld where it rests on a negative cumulative amount.");
  findings.note(
      "chain_ladder",
      fmt::format(
          "Mack's standard error is withheld for origins that have yet to go from {}. Fewer than two origins "
          "make that step from an amount above 0, so it has no variance.",
          step_name(triangle, ladder.step_without_variance.value_or(0))));
}

/// The chain ladder multiplies, so an origin with nothing so far gets nothing.
void warn_of_idle_origins(const Triangle& triangle, Findings& findings) {
  const Development development(triangle);
  const Vector onward = development.to_ultimate();
  for (std::size_t i = 1; i < triangle.origins.size(); ++i) {
    if (development.latest[i] == 0 && development.latest[i - 1] != 0 && onward[triangle.known[i] - 1] > 1.5)
      findings.warn(
          "chain_ladder",
          "A young origin has no amount yet, and so gets no reserve. If it has exposure, reserve for it "
          "by an expected loss ratio.",
          "origin " + triangle.origins[i]);
  }
}

void warn_of_drivers(const Triangle& triangle, const TailFactor& tail, Findings& findings) {
  const Development development(triangle);
  const double reserve = tail(development.total_reserve(triangle));
  if (const std::optional<DrivingFactor> factor = driving_factor(triangle)) {
    findings.warn("chain_ladder",
                  fmt::format("One factor drives the reserve. That of {} is {:.4g}: it divides by a sum of "
                              "{:.8g}, and is applied to {:.8g}. With a factor of 1 the reserve would be "
                              "{:.8g}, not {:.8g}. Check the cells behind it.",
                              step_name(triangle, factor->step), development.factors[factor->step],
                              development.volumes[factor->step], factor->applied_to,
                              tail(factor->reserve_without), reserve));
  }
  if (const std::optional<DrivingCell> cell = driving_cell(triangle)) {
    findings.warn("chain_ladder",
                  fmt::format("One cell drives the reserve. Origin {}, development {} adds {:.8g}, where the "
                              "other origins suggest {:.6g}. With that the reserve would be about {:.6g}, "
                              "not {:.8g}. Check it, or reserve for it apart.",
                              triangle.origins[cell->origin], triangle.developments[cell->period],
                              cell->amount, cell->usual, tail(cell->figure), reserve));
  }
}

struct BootstrapSums {
  ErrorSums outcome;
  double restrained = 0;
};

void bootstrap(const OverdispersedPoisson& model, double reserve, double work,
               const ReserveQuestions& questions, Scheduler& scheduler, Findings& findings) {
  const auto simulate = [&](const Block& block) {
    OverdispersedPoisson::Scratch scratch;
    Vector claims(block.range.count);
    StopMeter stop;
    for (std::size_t i = 0; i < claims.size(); ++i) {
      stop.spend(static_cast<std::uint64_t>(work));
      Random random(block.simd, block.range.key, block.range.first + i);
      const OverdispersedPoisson::Outcome outcome = model.draw(random, scratch);
      claims[i] = outcome.claims + 0.0;
      add_record(block.sums,
                 BootstrapSums{ErrorSums::of(outcome.claims - reserve), outcome.restrained ? 1.0 : 0.0});
    }
    block.histograms.front().add(claims);
  };
  const Effort& effort = questions.simulation.effort;
  scheduler.expect(work * static_cast<double>(effort.paths), "bootstrap");
  const ReserveSample sample(
      {effort.key.for_purpose(9), effort.paths, work, sums_in<BootstrapSums>, simulate, {}, {Histogram()}},
      reserve, questions, scheduler, findings);
  sample.report("odp_bootstrap", "odp_distribution", {sample.worst(), square(sample.worst())}, findings);
  const double share =
      read_record<BootstrapSums>(sample.tally().sums).restrained / static_cast<double>(sample.tally().paths);
  if (share > 0.005)
    findings.warn("odp_bootstrap",
                  fmt::format("The triangle is too thin or erratic for it. In {:.1f}% of the paths, the sum "
                              "that a factor divides by fell below a fifth of the observed one, and was held "
                              "there. The mean and the far quantiles depend on that.",
                              100 * share));
}

}  // namespace

OriginRows::OriginRows(const RunOff& run_off, double tail_factor, Findings& findings)
    : run_off_(run_off),
      tail_factor_(tail_factor),
      latest_(Development(run_off.triangle).latest),
      findings_(findings) {
  latest_.push_back(std::reduce(latest_.begin(), latest_.end()));
}

Row OriginRows::field(std::size_t origin) const {
  const std::vector<std::string>& origins = run_off_.triangle.origins;
  return {{"origin", origin < origins.size() ? origins[origin] : "total"}};
}

void OriginRows::add_reserve(std::string_view model, std::size_t origin, double reserve, double error) const {
  if (origin == 0) {
    for (const std::string& empty : run_off_.empty_origins)
      add_estimate(findings_, model, {"reserve", 0, 0}, {{"origin", empty}});
  }
  add_estimate(findings_, model, {"reserve", tail(origin)(reserve), tail_factor_ * error}, field(origin));
}

void report_chain_ladder(const RunOff& run_off, const OriginRows& rows, Findings& findings) {
  const Triangle& triangle = run_off.triangle;
  const ChainLadder ladder = chain_ladder(triangle, run_off.periods_a_year);
  const TailFactor tail = rows.tail(triangle.origins.size());
  for (std::size_t origin = 0; origin < ladder.reserves.size(); ++origin)
    rows.add_reserve("chain_ladder", origin, ladder.reserves[origin], ladder.std_errors[origin]);
  for (std::size_t origin = 0; origin < ladder.reserves.size(); ++origin)
    add_estimate(findings, "chain_ladder", {"one_year_error", tail.factor * ladder.one_year_errors[origin]},
                 rows.field(origin));
  const Development development(triangle);
  for (std::size_t j = 0; j < ladder.factors.size(); ++j) {
    findings.table("factors").add({{"development", triangle.developments[j]},
                                   {"estimate", ladder.factors[j]},
                                   {"std_error", ladder.factor_errors[j]},
                                   {"volume", development.volumes[j]}});
  }
  const OverdispersedPoisson odp(triangle);
  for (std::size_t origin = 0; origin < ladder.reserves.size(); ++origin) {
    const TailFactor own = rows.tail(origin);
    const double error =
        odp.prediction_error(origin < triangle.origins.size() ? std::optional(origin) : std::nullopt);
    rows.add_reserve("odp", origin, ladder.reserves[origin], error);
    findings.table("origins").add(rows.field(origin) +
                                  Row{{"latest", own.latest},
                                      {"ultimate", own.latest + own(ladder.reserves[origin])},
                                      {"reserve", own(ladder.reserves[origin])},
                                      {"mack_std_error", own.factor * ladder.std_errors[origin]},
                                      {"one_year_std_error", own.factor * ladder.one_year_errors[origin]},
                                      {"odp_std_error", own.factor * error}});
  }
  if (run_off.periods_a_year > 1)
    findings.note("one_year_error",
                  fmt::format("A year is taken as {} development periods; reserve.periods_a_year sets that.",
                              run_off.periods_a_year));
  explain_gaps(triangle, ladder, findings);
  warn_of_idle_origins(triangle, findings);
  warn_of_drivers(triangle, tail, findings);
}

void report_bootstrap(const Triangle& triangle, const ReserveQuestions& questions, Scheduler& scheduler,
                      Findings& findings) {
  const OverdispersedPoisson model(triangle);
  add_estimate(findings, "odp", {"dispersion", model.dispersion()});
  if (!model.can_draw())
    return findings.note("odp",
                         "It has no error and no bootstrap, because no cell with a mean other than 0 is left "
                         "to estimate the dispersion.");
  bootstrap(model, Development(triangle).total_reserve(triangle),
            2.0 * static_cast<double>(triangle.amounts.size() + 50), questions, scheduler, findings);
}

}  // namespace cramer
