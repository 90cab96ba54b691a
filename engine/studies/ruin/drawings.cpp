#include "studies/ruin/reports.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <ranges>

#include "simulate/courses/cash_flows.hpp"
#include "simulate/ruin/path_law.hpp"

namespace cramer {
namespace {

constexpr std::size_t drawn_paths = 5;
constexpr double fan_times = 50;
/// In claims of the plain kernel.
constexpr double most_fan_work = 3e7;

/// The first few crude paths, as the corners of their graphs.
void trace_paths(const ClaimProcess& process, const RuinCell& cell, StreamKey key, const Scheduler& scheduler,
                 Findings& findings) {
  const double horizon = cell.horizon * std::min(1.0, 200 / process.expected_claims(cell.horizon));
  PathLaw law = plain_law(process);
  law.claim_cap = cell.cover.retention;
  const PathBlock block(scheduler.simd(), law, {key, 0, drawn_paths}, horizon);
  const auto paths = kernels::trace_claims(scheduler.simd(), block.paths(),
                                           process.has_shock() ? infinity : cell.cover.retention);
  for (std::size_t path = 0; path < paths.size(); ++path) {
    double paid = 0;
    const auto corner = [&](double time) {
      findings.table("sample_paths")
          .add({{"path", path + 1},
                {"time", time},
                {"surplus", cell.initial_surplus + cell.cover.net_premium * time - paid}});
    };
    corner(0);
    for (const kernels::Claim& claim : paths[path] | std::views::take(400)) {
      corner(claim.time);
      paid += claim.amount;
      corner(claim.time);
    }
    if (paths[path].size() <= 400) corner(horizon);
  }
}

std::vector<double> times_up_to(double horizon, const SurplusRules& rules) {
  const double step = rules.at_year_ends() ? std::ceil(std::floor(horizon) / fan_times) : horizon / fan_times;
  std::vector<double> times;
  for (double k = 0; k * step <= horizon * (1 + 1e-12); ++k) times.push_back(k * step);
  return times;
}

void draw_fan(const RuinCell& cell, std::span<const double> times, std::vector<std::vector<double>> samples,
              Findings& findings) {
  constexpr std::array percents{1, 5, 25, 50, 75, 95, 99};
  const auto name = [](int percent) { return fmt::format("percentile_{}", percent); };
  for (std::size_t k = 0; k < times.size(); ++k) {
    std::vector<double>& surpluses = samples[k];
    sort_values(surpluses);
    Row row{{"initial_surplus", cell.initial_surplus},
            {"retention", cell.cover.retention},
            {"time", times[k]},
            {"paths", surpluses.size()}};
    for (const int percent : percents)
      row.emplace_back(name(percent), surpluses[surpluses.size() * static_cast<std::size_t>(percent) / 100]);
    findings.table("surplus_fan").add(row);
  }
  findings.chart({.title = "The surplus's median, and its central 50, 90 and 98%, at " + label(cell),
                  .table = "surplus_fan",
                  .x = "time",
                  .lines = {name(50)},
                  .band = {name(1), name(99), name(5), name(95), name(25), name(75)},
                  .y_label = "surplus"});
}

}  // namespace

void draw_surplus(const RuinQuestion& question, double initial_surplus, std::uint64_t paths,
                  const Scheduler& scheduler, Findings& findings) {
  const Cedant& cedant = question.cedants.front();
  const CoursePlanner planner(cedant, question.simulation);
  double horizon = 0;
  for (const double own : question.horizons) horizon = std::isfinite(own) ? std::max(horizon, own) : horizon;
  const bool has_corners = cedant.process && cedant.rules.leave_ruin_plain() && !cedant.rules.injections;
  RuinCell sampled = cedant.cell(initial_surplus, horizon);
  if (const auto first =
          std::ranges::find_if(question.horizons, [](double own) { return std::isfinite(own); });
      has_corners && first != question.horizons.end()) {
    sampled.horizon = *first;
    trace_paths(*cedant.process, sampled, question.simulation.effort.key, scheduler, findings);
  }

  // A fan that would cost too much is cut short.
  if (horizon == 0) horizon = std::clamp(200 / planner.sketch().events_a_year(), 5.0, 1e4);
  const CourseLaw law = planner.crude_law(horizon);
  const double events =
      cedant.process && !cedant.rules.at_year_ends() ? cedant.process->expected_claims(horizon) : 0;
  const double work = std::max(law.work_per_path(horizon), 3 * events);
  const double count =
      std::max(std::min({static_cast<double>(paths) / 100, 4000.0, most_fan_work / work}), 200.0);
  horizon *= std::min(1.0, most_fan_work / (count * work));
  if (horizon >= 1 || !cedant.rules.at_year_ends()) {
    const std::vector<double> times = times_up_to(horizon, cedant.rules);
    auto samples =
        surplus_samples(scheduler.simd(), law, initial_surplus, times,
                        {planner.effort(CoursePurpose::fan).key, 0, static_cast<std::size_t>(count)});
    for (std::size_t i = 0; !has_corners && i < drawn_paths * times.size(); ++i)
      findings.table("sample_paths")
          .add({{"path", i / times.size() + 1},
                {"time", times[i % times.size()]},
                {"surplus", samples[i % times.size()][i / times.size()]}});
    if (!has_corners) sampled.horizon = horizon;
    draw_fan(cedant.cell(initial_surplus, horizon), times, std::move(samples), findings);
  }
  if (findings.result().find("sample_paths") != nullptr)
    findings.chart({.title = "Sample paths at " + label(sampled),
                    .table = "sample_paths",
                    .x = "time",
                    .lines = {"surplus"},
                    .series = {"path"}});
}

}  // namespace cramer
