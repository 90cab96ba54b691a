// Prices that allow for capital, and each line's part of them and of TVaR.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "simulate/views/line_parts.hpp"
#include "studies/common/checks.hpp"
#include "studies/layers/pricing.hpp"

namespace cramer {
namespace {

/// Prices and catalogues take all years. Otherwise the stand-alone figures should add little to the run.
std::uint64_t years_by_line(const Pricing& pricing, const Sampled& sampled) {
  const double all = sampled.samples.front().moments.years;
  const auto parts = static_cast<double>(sampled.samples.size() * pricing.portfolio.lines.size());
  const double usual =
      std::min(std::max(all / 32, 300 / (1 - std::ranges::max(pricing.levels))), 1e8 / parts);
  const double wanted = pricing.stand_alone_paths ? static_cast<double>(*pricing.stand_alone_paths) : usual;
  const bool whole = !pricing.distortions.empty() || (pricing.portfolio.catalogue && wanted > 0);
  return static_cast<std::uint64_t>(std::round(whole ? all : std::min(wanted, all)));
}

void report_shares(const Pricing& pricing, const Sampled& sampled, const std::vector<ViewFigures>& figures,
                   const LineParts& parts, Findings& findings) {
  std::size_t row = 0;
  for (std::size_t view = 0; view < figures.size(); ++view) {
    const std::string& name = figures[view].name;
    const double moments = sampled.views[view].limits.moment_limit;
    for (const double level : pricing.levels) {
      const double whole = figures[view].at(Quantity::tail_value_at_risk, level).estimate.value;
      for (const Line& line : pricing.portfolio.lines) {
        Estimate share = moments <= 1 ? Estimate() : sampled.line_shares[row];
        const Estimate alone = parts.stand_alone.empty() ? Estimate() : parts.stand_alone[row];
        ++row;
        if (moments <= 2) share = {.value = share.value};
        if (std::isnan(share.value))
          findings.note("tail_shares", "A TVaR that is 0 or infinite has no shares.", name);
        if (std::isfinite(alone.value) && std::isnan(alone.std_error))
          findings.note(
              "stand_alone",
              "It has no standard error where the line's variance is infinite, or no year had a loss.", name);
        findings.table("tail_shares")
            .add(Row{{"view", name}, {"level", level}, {"line", line.name}} + fields(share) +
                 Row{{"allocated", share.value * whole},
                     {"stand_alone", alone.value},
                     {"stand_alone_std_error", alone.std_error},
                     {"stand_alone_ci_low", alone.ci_low},
                     {"stand_alone_ci_high", alone.ci_high},
                     {"stand_alone_paths", static_cast<std::int64_t>(parts.years)}});
      }
    }
  }
  findings.show("Each line's share of TVaR, beside its TVaR by itself", "tail_shares",
                {"view", "level", "line", "estimate", "std_error", "allocated", "stand_alone",
                 "stand_alone_std_error"});
}

void explain(const Pricing& pricing, const Distortion& distortion, const std::string& where,
             const Estimate& price, const Numeric& numeric, Findings& findings) {
  if (std::isinf(price.value))
    return findings.note("prices",
                         fmt::format("The price is infinite: it needs a tail index above {:.4g}.",
                                     distortion.index_for_price()),
                         where);
  if (std::isnan(price.std_error))
    findings.note("prices",
                  "The price has no standard error, and tends to be too low: the distortion weighs years "
                  "that are too rare for the sample. Read numeric.",
                  where);
  if (std::isnan(numeric.value) && pricing.simulation.check)
    findings.note(
        "prices",
        "There is no numeric value where the view's law is not known, or a lattice cannot follow its tail.",
        where);
}

void report_prices(const Pricing& pricing, const ViewFigures& view, double years,
                   std::span<const Estimate> allocations, Findings& findings) {
  const std::vector<Line>& lines = pricing.portfolio.lines;
  for (std::size_t k = 0; k < view.prices.size(); ++k) {
    const Distortion& distortion = pricing.distortions[k];
    const Estimate& price = view.prices[k].price;
    const Numeric numeric = view.numeric_prices.empty() ? Numeric() : view.numeric_prices[k];
    const auto add = [&](std::string_view line, const Estimate& estimate, const Numeric& exact) {
      findings.table("prices").add(
          Row{{"view", view.name},
              {"distortion", distortion.name()},
              {"parameter", distortion.parameter},
              {"line", line}} +
          fields(estimate, exact) +
          Row{{"assets", distortion.has_assets() ? view.prices[k].assets : not_a_number},
              {"level", distortion.level.value_or(not_a_number)}});
    };
    const std::string where = fmt::format("{} {} {}", view.name, distortion.name(), distortion.parameter);
    add("all", price, numeric);
    explain(pricing, distortion, where, price, numeric, findings);
    if (years >= 1000 && price.value > 0 && std::isfinite(numeric.value) && std::isfinite(price.std_error))
      findings.check(
          check_leaning("price of " + where, price, {numeric.value, numeric.error + 1e-9 * numeric.value}));

    for (std::size_t line = 0; !allocations.empty() && line < lines.size(); ++line) {
      const Estimate& part = allocations[k * lines.size() + line];
      add(lines[line].name, part, {});
      if (std::isnan(part.value) && std::isfinite(price.value))
        findings.note("prices",
                      "No year reaches the assets, so nothing says whose capital they are. Lower them, or "
                      "give a level.",
                      where);
    }
  }
}

}  // namespace

void report_capital(const Pricing& pricing, const Sampled& sampled, const std::vector<ViewFigures>& figures,
                    Scheduler& scheduler, Findings& findings) {
  LineParts parts;
  if (const std::uint64_t years = pricing.line_shares ? years_by_line(pricing, sampled) : 0;
      years > 0 && !scheduler.interrupted()) {
    std::vector<std::vector<SamplePrice>> prices(figures.size());
    std::ranges::transform(figures, prices.begin(), &ViewFigures::prices);
    const KnownViews views{sampled.views, std::span(sampled.samples).first(figures.size()),
                           pricing.distortions, prices};
    scheduler.attempt([&] {
      parts = find_line_parts(scheduler, sampled.model, views, pricing.levels, pricing.simulation.effort.key,
                              years);
    });
  }
  if (!sampled.line_shares.empty()) report_shares(pricing, sampled, figures, parts, findings);
  if (pricing.distortions.empty()) return;

  const std::size_t per_view = parts.allocations.size() / figures.size();
  for (std::size_t view = 0; view < figures.size(); ++view)
    report_prices(pricing, figures[view], sampled.samples[view].moments.years,
                  std::span(parts.allocations).subspan(view * per_view, per_view), findings);
  findings.show(
      per_view > 0 ? "Prices, and their natural allocation to lines" : "Prices", "prices",
      {"view", "distortion", "parameter", "line", "estimate", "std_error", "ci_low", "ci_high", "numeric"});
}

}  // namespace cramer
