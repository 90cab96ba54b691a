#include "input/readers/read_programme.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "input/readers/read_portfolio.hpp"
#include "input/text/text.hpp"
#include "model/treaties/alternatives.hpp"
#include "model/treaties/terms/terms.hpp"

namespace cramer {
namespace {

template <class... Term>
Keys layer_keys(std::type_identity<std::tuple<Term...>> /*terms*/) {
  Keys keys{"name"};
  (keys.insert(keys.end(), Term::keys.begin(), Term::keys.end()), ...);
  keys.insert(keys.end(), {"lines", "stage"});
  return keys;
}

template <class... Term>
void read_terms(std::type_identity<std::tuple<Term...>> /*terms*/, const Section& slip,
                const Valuation& valuation, Layer& layer) {
  (Term::read(slip, layer, valuation).apply_to(layer), ...);
}

std::vector<CoveredLine> read_covered_lines(const Section& keys, const std::vector<Line>& lines) {
  std::vector<CoveredLine> covered;
  covered.reserve(lines.size());
  for (const Line& line : lines) covered.push_back({!keys.has("lines"), line.source == Source::annual_total});
  if (keys.has("lines")) {
    for (const std::size_t line : read_line_names(keys, lines)) covered[line].covered = true;
  }
  return covered;
}

/// An annual total is made of small claims, of which a layer takes all or none.
void caution_on_annual_totals(const Section& keys, const Layer& layer) {
  bool sees_claims = false;
  bool takes_totals = false;
  for (std::size_t line = 0; line < layer.lines.size(); ++line) {
    if (layer.covers(line) && !layer.lines[line].annual_total) sees_claims = true;
    if (layer.lines[line].annual_total && layer.on_claim(line).ramp.top() > 0) takes_totals = true;
  }
  if (takes_totals && std::isfinite(layer.limit()))
    keys.caution("limit",
                 fmt::format("the layer {} has no attachment, so it takes an annual total in full: no limit "
                             "for a claim or an event applies to that.",
                             quote(layer.name)),
                 "For a limit on the year use aggregate_limit, and to leave the total out use lines.");
  if (!sees_claims && !takes_totals)
    keys.caution(
        "lines",
        fmt::format(
            "the layer {} covers annual totals alone, which its terms for a claim or an event do not see.",
            quote(layer.name)),
        "For a stop loss, use aggregate_deductible and aggregate_limit.");
}

}  // namespace

Programme read_programme(const Section& root, const Portfolio& portfolio, double inflation,
                         std::size_t years) {
  const std::vector<Line>& lines = portfolio.lines;
  const Valuation valuation{lines, inflation, years};
  Programme programme;
  for (std::size_t line = 0; line < lines.size(); ++line)
    programme.claim_factors.push_back(valuation.paid(line));
  if (std::ranges::all_of(programme.claim_factors, [](double factor) { return factor == 1; }))
    programme.claim_factors.clear();
  const std::vector<Section> sections = root.optional_sections("layer", max_layers);
  for (const Section& keys : sections) {
    keys.allow(layer_keys(std::type_identity<Terms>()));
    const std::string name = keys.text("name", fmt::format("layer{}", programme.layers.size() + 1));
    if (name == "gross" || name == "net" || std::ranges::count(programme.layers, name, &Layer::name) > 0) {
      keys.fail("name",
                fmt::format("the name {} is {}.", quote(name),
                            name == "gross" || name == "net" ? "reserved" : "taken by another layer"),
                "Give the layer a name of its own.");
    }
    Layer& layer = programme.layers.emplace_back();
    layer.name = name;
    layer.lines = read_covered_lines(keys, lines);
    layer.stage = keys.count("stage", 1, 1e9, 1);
    read_terms(std::type_identity<Terms>(), keys, valuation, layer);
    caution_on_annual_totals(keys, layer);
  }
  for (const Alternatives& alternatives : find_alternatives(programme, portfolio)) {
    for (std::size_t j = 0; j < sections.size(); ++j) {
      if (!programme.layers[j].covers(alternatives.line) ||
          programme.layers[j].stage <= programme.layers[alternatives.layers.front()].stage)
        continue;
      sections[j].fail(
          "stage",
          fmt::format("the layer {} sees claims net of {} and {}, which are alternatives: they "
                      "overlap with shares above 1.",
                      quote(programme.layers[j].name), quote(programme.layers[alternatives.layers[0]].name),
                      quote(programme.layers[alternatives.layers[1]].name)),
          "Keep one of the alternatives, or lower their shares.");
    }
  }
  return programme;
}

}  // namespace cramer
