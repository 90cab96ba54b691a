#include "studies/layers/pricing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>

#include "execution/parallel.hpp"
#include "model/treaties/alternatives.hpp"
#include "studies/layers/rare_layers.hpp"

namespace cramer {
namespace {

/// The views to report: all that were simulated, less a net view that alternatives leave undefined.
std::size_t reported_views(const Pricing& pricing, const YearModel& model, Findings& findings) {
  const std::vector<Alternatives> alternatives = find_alternatives(pricing.programme, pricing.portfolio);
  if (!pricing.ground_up || alternatives.empty()) return model.views();
  std::vector<std::string> names;
  for (const std::size_t layer : alternatives.front().layers)
    names.push_back(pricing.programme.layers[layer].name);
  findings.note(
      "net",
      fmt::format(
          "It is withheld: the layers {} overlap with shares above 1, so they are priced as alternatives.",
          fmt::join(names, ", ")));
  return model.views() - 1;
}

/// A redrawn shape reaches further than the fitted one.
Portfolio with_heaviest_tails(Portfolio portfolio) {
  for (Line& line : portfolio.lines) {
    if (line.severity.fitted_excesses == 0) continue;
    const double reach = RedrawnTail::shape_reach * RedrawnTail(line.severity).shape_std_error();
    Gpd& tail = std::get<Gpd>(line.severity.continuous.front().law);
    tail.shape = std::max(tail.shape + reach, 1e-9);
  }
  return portfolio;
}

/// The views' models are made for `portfolio`, and refer to it.
Sampled sample(const Pricing& pricing, const Portfolio& portfolio, bool redraw_tails, Scheduler& scheduler) {
  begin_stage("tabulating");
  YearOptions options{pricing.ground_up, redraw_tails, pricing.simulation.method == "crude",
                      1 - 1 / std::ranges::min(pricing.return_periods)};
  options.rarest_level = pricing.rarest_level();
  if (!redraw_tails) options.earlier = pricing.earlier;
  if (pricing.alongside) options.alongside = *pricing.alongside;
  Sampled result{YearModel(pricing.portfolio, pricing.programme, options), {}, {}, {}, {}};
  std::vector<ViewModel>& views = result.views;
  for (std::size_t view = 0; view < result.model.views(); ++view) {
    heed_stop();
    views.emplace_back(pricing.programme, view, portfolio);
  }
  const Effort& asked = pricing.simulation.effort;
  const Effort effort = pricing.settled_years ? Effort{asked.key, *pricing.settled_years} : asked;
  scheduler.expect(years_to_simulate(result.model, effort) * result.model.work_per_year(),
                   redraw_tails ? "simulating with redrawn tails" : "simulating");
  WantedLevels levels{{},
                      pricing.levels,
                      pricing.line_shares && !redraw_tails,
                      pricing.cedant && !redraw_tails,
                      !pricing.distortions.empty() && !redraw_tails};
  for (const double period : pricing.return_periods) levels.quantiles.push_back(1 - 1 / period);
  RareLayers rare(pricing, result.model, views);
  YearSample years = sample_years(
      scheduler, result.model, views, levels, effort, [&](std::size_t view, const ViewSample& pilot) {
        return view < pricing.headline_views() && (redraw_tails || !rare.takes_over(view, pilot));
      });
  result.samples = std::move(years.views);
  result.line_shares = std::move(years.line_shares);
  if (!redraw_tails) result.rare = rare.sample(result.samples, scheduler);
  for (std::size_t view = 0; asked.relative_error > 0 && view < pricing.headline_views(); ++view) {
    const double growth = result.rare.contains(view) ? result.rare.at(view).growth_to(asked.relative_error)
                                                     : growth_needed(result.samples[view].moments,
                                                                     views[view], asked.relative_error);
    result.precise.push_back(growth <= 1);
  }
  return result;
}

void report_uncertainty(const Pricing& pricing, const std::vector<ViewFigures>& fixed, Scheduler& scheduler,
                        Findings& findings) {
  const Portfolio heaviest = with_heaviest_tails(pricing.portfolio);
  const Sampled redrawn = sample(pricing, heaviest, true, scheduler);
  for (std::size_t view = 0; view < fixed.size(); ++view) {
    ViewFigures figures =
        simulated_figures(pricing, view, redrawn.samples[view], redrawn.views[view], false, findings);
    for (std::size_t i = 0; i < figures.losses.size(); ++i) {
      const Figure& figure = figures.losses[i];
      findings.table("parameter_uncertainty")
          .add(Row{{"view", figures.name}, {"quantity", name_of(figure.quantity)}, {"level", figure.level}} +
               fields(figure.estimate) +
               Row{{"with_fixed_parameters", fixed[view].losses[i].estimate.value}});
    }
  }
  findings.show("With the tail's parameters drawn afresh each year", "parameter_uncertainty",
                {"view", "quantity", "level", "estimate", "std_error", "with_fixed_parameters"});
}

/// The writer pulls the years, which are then simulated again: that costs less than compressing them.
YearStream year_stream(const Pricing& pricing, const Sampled& sampled, std::size_t views,
                       const kernels::Simd& simd) {
  YearStream stream{{}, static_cast<std::uint64_t>(sampled.samples.front().moments.years), {}};
  for (std::size_t view = 0; view < views; ++view)
    stream.columns.push_back(pricing.programme.view_name(view));
  stream.read = [model = sampled.model, key = pricing.simulation.effort.key, simd, views,
                 threads = current_threads()](std::uint64_t first, std::span<double> values) {
    const auto stretch =
        std::max(static_cast<std::size_t>(std::min(0x1p22 / model.work_per_year(), 1024.0)), model.group());
    const std::size_t years = values.size() / views;
    std::ranges::fill(values, 0.0);
    with_threads(threads, [&] {
      for_each_index((years + stretch - 1) / stretch, [&](std::size_t part) {
        heed_stop();
        const std::size_t start = part * stretch;
        const kernels::YearLosses losses =
            model.losses(simd, model.draw(simd, {key, first + start, std::min(stretch, years - start)}));
        for (std::size_t view = 0; view < views; ++view) {
          for (std::size_t i = 0; i < losses.years().size(); ++i)
            values[(start + losses.years()[i]) * views + view] = losses.annual(view)[i];
        }
        advance_stage(static_cast<double>(std::min(stretch, years - start)));
      });
    });
  };
  return stream;
}

void report_figures(const ViewFigures& view, double years, bool audited, bool has_formula,
                    Findings& findings) {
  for (const Figure& figure : view.losses) {
    findings.table("losses").add(
        Row{{"view", view.name}, {"quantity", name_of(figure.quantity)}, {"level", figure.level}} +
        fields(figure.estimate, figure.numeric) +
        Row{{"paths", static_cast<std::int64_t>(figure.tilted_years.value_or(years))}});
    if (figure.numeric.why_missing == WhyMissing::unsupported && has_formula) {
      findings.note(
          "numeric",
          "There is none where a copula joins the view's lines, where events bring several uncertain claims "
          "that no one sum stands for, or where reinstatements go by the times of a table.",
          fmt::format("{} {}", view.name, name_of(figure.quantity)));
    } else if (figure.numeric.why_missing == WhyMissing::unsupported) {
      findings.note("numeric",
                    "There is none where aggregate terms of some layers act on part of the view's claims: "
                    "the order of the claims matters.",
                    view.name);
    } else if (figure.numeric.why_missing != WhyMissing::none) {
      findings.note("numeric",
                    figure.numeric.why_missing == WhyMissing::too_slow
                        ? "A fine enough lattice would be too slow."
                        : "The figure is below the rounding noise of the Fourier transform.",
                    fmt::format("{} {}", view.name, name_of(figure.quantity)));
    }
  }
  for (const Figure& figure : view.exceedance) {
    findings.table("exceedance")
        .add(Row{{"view", view.name}, {"curve", name_of(figure.quantity)}, {"return_period", figure.level}} +
             fields(figure.estimate, figure.numeric));
    if (audited && std::isnan(figure.numeric.value)) {
      findings.note("exceedance",
                    "A curve has no numeric value where aggregate terms shape its claims, where a copula "
                    "joins its lines, where the claims of an event cannot be taken one by one or as a sum, "
                    "or where its lattice would be too slow.",
                    fmt::format("{} {}", view.name, name_of(figure.quantity)));
    }
  }
}

}  // namespace

const Figure& ViewFigures::operator[](Quantity quantity) const {
  return *std::ranges::find(losses, quantity, &Figure::quantity);
}

const Figure& ViewFigures::at(Quantity quantity, double level) const {
  return *std::ranges::find_if(
      losses, [&](const Figure& figure) { return figure.quantity == quantity && figure.level == level; });
}

Sampled sample_programme(const Pricing& pricing, Scheduler& scheduler) {
  return sample(pricing, pricing.portfolio, false, scheduler);
}

std::vector<ViewFigures> price_programme(const Pricing& pricing, const Sampled& sampled, Scheduler& scheduler,
                                         Findings& findings) {
  const std::size_t views = reported_views(pricing, sampled.model, findings);
  const Simulation& simulation = pricing.simulation;
  const double years = sampled.samples.front().moments.years;

  std::vector<ViewFigures> figures;
  figures.reserve(views);
  for (std::size_t view = 0; view < views; ++view)
    figures.push_back(simulated_figures(pricing, view, sampled.samples[view], sampled.views[view],
                                        sampled.rare.contains(view), findings));
  for_each_index(views, [&](std::size_t view) {
    figures[view].prices = map_indices(pricing.distortions.size(), [&](std::size_t k) {
      return SamplePrice(pricing.distortions[k], sampled.samples[view], sampled.views[view]);
    });
  });
  std::vector<std::vector<Check>> checks(views);
  const double budget = 4e8 * std::min(1.0, 8 / static_cast<double>(views));
  begin_stage("numeric values", static_cast<double>(views));
  const bool audited = scheduler.attempt([&] {
    for_each_index(simulation.check ? views : 0, [&](std::size_t view) {
      checks[view] = add_numeric(pricing, view, sampled.samples[view], sampled.views[view].limits, budget,
                                 figures[view]);
    });
  });
  begin_stage("");
  const std::vector<ViewFigures> plain = figures;
  for (const auto& [view, sample] : sampled.rare)
    std::ranges::move(use_tilted_years(pricing, sample, figures[view], sampled.views[view].limits, findings),
                      std::back_inserter(checks[view]));
  for (std::size_t view = 0; view < views; ++view) {
    report_figures(figures[view], years, simulation.check && audited,
                   view_formula(pricing.programme, view, pricing.portfolio.lines.size()).has_value(),
                   findings);
    for (Check& check : checks[view]) findings.check(std::move(check));
    if (view >= sampled.precise.size()) continue;
    if (sampled.views[view].limits.moment_limit > 2) {
      note_precision(findings, simulation.effort, sampled.precise[view], figures[view].name);
    } else {
      findings.warn("relative_error", "A mean without a standard error cannot meet a target.",
                    figures[view].name);
    }
  }
  if (!simulation.check) findings.note("numeric", "It was skipped, because simulation.check is false.");
  findings.show(fmt::format("Annual losses over {:.0f} years, with 95% intervals", years), "losses",
                {"view", "quantity", "level", "estimate", "std_error", "ci_low", "ci_high", "numeric"});
  findings.chart({.title = "Exceedance curves",
                  .table = "exceedance",
                  .x = "return_period",
                  .lines = {"estimate"},
                  .band = {"ci_low", "ci_high"},
                  .series = {"curve"},
                  .panels = {"view"},
                  .x_label = "return period in years",
                  .y_label = "loss",
                  .log_x = true});

  report_tables(pricing, sampled, findings);
  report_accounts(pricing, sampled, figures, budget, scheduler, findings);
  report_capital(pricing, sampled, plain, scheduler, findings);
  report_small_claims(pricing, sampled.model, scheduler, findings);
  if (pricing.parameter_uncertainty) report_uncertainty(pricing, figures, scheduler, findings);
  report_dependence(pricing, static_cast<std::uint64_t>(years), scheduler, findings);
  scheduler.attempt([&] { report_copulas(pricing, sampled, scheduler, findings); });
  if (pricing.save_years) findings.stream(year_stream(pricing, sampled, views, scheduler.simd()));
  return figures;
}

}  // namespace cramer
