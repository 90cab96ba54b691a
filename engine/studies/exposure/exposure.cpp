#include "studies/exposure/exposure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "input/readers/read_portfolio.hpp"
#include "input/readers/read_programme.hpp"
#include "input/readers/read_severity.hpp"
#include "input/tables/data_file.hpp"
#include "input/tables/unexposed.hpp"
#include "model/severities/mbbefd_law.hpp"
#include "studies/common/checks.hpp"
#include "studies/layers/pricing_job.hpp"

namespace cramer {
namespace {

constexpr std::size_t max_bands = 20'000;

/// Risks of one size and curve.
struct Band {
  double max_loss = 0;
  double c = 0;
  double premium = 0;
  double expected_loss = 0;
  std::size_t line = 0;

  [[nodiscard]] double claims() const { return expected_loss / (max_loss * Mbbefd::swiss_re(c).mean()); }

  /// The expected loss to the part of a claim that some terms take. The curve gives that of each rise, and
  /// the chance of passing a franchise that of the jump there.
  [[nodiscard]] double loss_to(const BrokenRamp& terms) const {
    const Mbbefd curve = Mbbefd::swiss_re(c);
    double share = 0;
    double jumps = 0;
    for (const BrokenRamp::Piece& piece : terms.pieces()) {
      const auto below = [&](double x) {
        return curve.exposure_curve(std::clamp(x, piece.low, piece.high) / max_loss);
      };
      for (const Ramp::Rise& rise : piece.ramp.rises())
        share += rise.slope * (below(rise.to) - below(rise.from));
      if (piece.low > 0)
        jumps += (piece.ramp(piece.low) - terms(piece.low)) * survival(curve.severity(max_loss), piece.low);
    }
    return expected_loss * share + claims() * jumps;
  }
};

/// Rows with the same size and curve become one band.
std::vector<Band> read_profile(const Section& data) {
  DataFile file(data, {"max_loss", "premium", "loss_ratio", "c"});
  leave_out_unexposed(file, "max_loss", "premium");
  const std::vector<double> sizes = file.numbers("max_loss", Range::positive());
  const std::vector<double> premiums = file.numbers("premium", Range::non_negative());
  const std::vector<double> ratios = file.numbers_or_constant("loss_ratio", {0, 10});
  const std::vector<double> curves = file.numbers_or_constant("c", swiss_re_range);
  std::map<std::pair<double, double>, Band> merged;
  for (std::size_t row = 0; row < file.rows(); ++row) {
    Band& band = merged[{sizes[row], curves[row]}];
    band = {sizes[row], curves[row], band.premium + premiums[row],
            band.expected_loss + premiums[row] * ratios[row]};
  }
  if (merged.size() > max_bands) {
    data.fail("file",
              fmt::format("the profile has {} different pairs of max_loss and c, and the limit is {}.",
                          merged.size(), max_bands),
              "Group the risks into bands.");
  }
  std::vector<Band> bands;
  bands.reserve(merged.size());
  for (const auto& entry : merged) bands.push_back(entry.second);
  return bands;
}

/// One line or, for a surplus, one for each sum insured. The bands are in order of size, and get their lines.
Portfolio as_portfolio(std::vector<Band>& bands, bool by_size, const Section& data) {
  if (std::ranges::all_of(bands, [](const Band& band) { return band.claims() == 0; }))
    data.fail("file", "the profile has no expected losses.",
              "Give some band a premium and a loss ratio above 0.");
  Portfolio portfolio;
  std::vector<Part<Severity>> parts;
  double claims = 0;
  for (std::size_t b = 0; b < bands.size(); ++b) {
    Band& band = bands[b];
    band.line = portfolio.lines.size();
    parts.push_back({band.claims(), Mbbefd::swiss_re(band.c).severity(band.max_loss)});
    claims += band.claims();
    if (b + 1 < bands.size() && (!by_size || bands[b + 1].max_loss == band.max_loss)) continue;
    Line& line = portfolio.lines.emplace_back(
        Line{"profile", Poisson{claims}, claims > 0 ? mixture(parts) : constant_severity(0)});
    if (by_size) {
      line.name = fmt::format("{}", band.max_loss);
      line.sum_insured = band.max_loss;
    }
    parts.clear();
    claims = 0;
  }
  if (portfolio.lines.size() > max_lines)
    data.fail(
        "file",
        fmt::format("the profile has {} different values of max_loss, and with a surplus the limit is {}.",
                    portfolio.lines.size(), max_lines),
        "Group the risks into bands.");
  return portfolio;
}

void rate_layer(const std::vector<Band>& bands, const Pricing& pricing, std::size_t index,
                const ViewFigures& figures, Findings& findings) {
  const Layer& layer = pricing.programme.layers[index];
  double subject_premium = 0;
  for (const Band& band : bands) subject_premium += band.premium;
  const auto add = [&](std::string_view model, std::string_view quantity, double value, double std_error) {
    findings.table("estimates")
        .add({{"model", model},
              {"quantity", quantity},
              {"estimate", value},
              {"std_error", std_error},
              {"layer", figures.name},
              {"rate_on_premium", value / subject_premium}});
  };
  const std::optional<ViewFormula> formula =
      view_formula(pricing.programme, index, pricing.portfolio.lines.size());
  double price = formula ? 0 : not_a_number;
  for (std::size_t b = 0; formula && b < bands.size(); ++b) {
    const Band& band = bands[b];
    const double loss = layer.annual.steepest() * band.loss_to(formula->per_claim[band.line]);
    price += loss;
    findings.table("bands").add({{"layer", figures.name},
                                 {"max_loss", band.max_loss},
                                 {"c", band.c},
                                 {"premium", band.premium},
                                 {"expected_loss", band.expected_loss},
                                 {"expected_claims", band.claims()},
                                 {"layer_loss", loss}});
  }
  const bool plain = formula && formula->annual.is_proportional();
  add("exposure_curve", plain ? "mean" : "mean_before_aggregate_terms", price, formula ? 0 : not_a_number);
  if (!plain)
    findings.note("exposure_curve",
                  "Exposure curves know nothing of aggregate terms; the simulation and the numeric column of "
                  "losses do.",
                  figures.name);
  if (layer.surplus.top() > 0) {
    double ceded = 0;
    for (const Band& band : bands)
      ceded += band.premium * layer.lines[band.line].share * layer.annual.steepest();
    add("exposure_curve", "ceded_premium", ceded, 0);
  }
  for (const Quantity quantity : {Quantity::mean, Quantity::premium})
    add("simulation", name_of(quantity), figures[quantity].estimate.value,
        figures[quantity].estimate.std_error);
  // The simulation is held against the numeric mean, which integrates the distribution and not the curve.
  if (const Numeric& numeric = figures[Quantity::mean].numeric; plain && !std::isnan(numeric.value)) {
    findings.check(check_exact(fmt::format("exposure curve of {}", figures.name), price,
                               {numeric.value, numeric.error + 1e-8 * numeric.value}));
  }
}

void report_curves(const std::vector<Band>& bands, Findings& findings) {
  std::set<double> curves;
  for (const Band& band : bands) {
    if (curves.size() < 20) curves.insert(band.c);
  }
  for (const double c : curves) {
    const Mbbefd law = Mbbefd::swiss_re(c);
    for (int step = 0; step <= 50; ++step) {
      const double x = step / 50.0;
      findings.table("exposure_curves")
          .add({{"c", c},
                {"b", std::exp(law.log_b)},
                {"g", 1 + law.g_less_one},
                {"mean", law.mean()},
                {"deductible", x},
                {"retained_share", law.exposure_curve(x)}});
    }
  }
  findings.chart({.title = "Exposure curves",
                  .table = "exposure_curves",
                  .x = "deductible",
                  .lines = {"retained_share"},
                  .series = {"c"},
                  .x_label = "deductible over largest loss",
                  .y_label = "share of the expected loss below it"});
}

PricingJob read_exposure_job(const Section& root) {
  std::vector<Band> bands = read_profile(root.section("data"));
  if (!root.has("layer"))
    root.fail("layer", "there is no layer to rate.", "Add a [[layer]] with an attachment and a limit.");
  const bool has_surplus = std::ranges::any_of(root.sections("layer", max_layers),
                                               [](const Section& layer) { return layer.has("surplus"); });
  Portfolio portfolio = as_portfolio(bands, has_surplus, root.section("data"));
  const auto report = [bands = std::move(bands)](const Pricing& pricing, const Sampled& sampled,
                                                 Scheduler& scheduler, Findings& findings) {
    findings.table("estimates");
    findings.show("Expected losses by exposure curves and by simulating the profile", "estimates",
                  {"layer", "model", "quantity", "estimate", "std_error", "rate_on_premium"});
    std::vector<ViewFigures> figures = price_programme(pricing, sampled, scheduler, findings);
    for (std::size_t layer = 0; layer < pricing.programme.layers.size(); ++layer)
      rate_layer(bands, pricing, layer, figures[layer], findings);
    report_curves(bands, findings);
    return figures;
  };
  return {read_pricing(root, std::move(portfolio), true), report};
}

Job prepare_exposure(const Section& root) { return price_alone(read_exposure_job(root)); }

SweepJob prepare_exposure_sweep(std::span<const Section> roots) {
  return price_together(roots, read_exposure_job);
}

}  // namespace

Study exposure_study() {
  return {"exposure", {"data", "layer", "risk"}, prepare_exposure, brief_exposure, prepare_exposure_sweep};
}

}  // namespace cramer
