#include "input/read_programme.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/read_portfolio.hpp"
#include "input/text.hpp"

namespace cramer {
namespace {

/// The aggregate limit, and what its reinstatements cost.
void read_reinstatements(const Section& keys, const std::string& name, LayerTerms& layer) {
  const auto refuse = [&](std::string_view key, const std::string& cause, std::string_view remedy) {
    keys.fail(key, fmt::format("the layer {} {}.", quote(name), cause), remedy);
  };
  if (keys.has("reinstatements") && keys.has("aggregate_limit")) {
    refuse("aggregate_limit", "has both reinstatements and aggregate_limit, but each sets the other",
           "Remove one of them.");
  }
  double count = keys.number("reinstatements", Range::count(0, 1e9).or_inf(), infinity);
  const std::vector<double> rates = keys.numbers_or("reinstatement_rate", {0, 1000}, {0});
  if (std::ranges::max(rates) >= 10)
    keys.caution("reinstatement_rate", "a rate is a multiple of the initial premium.", "For 100%, write 1.");
  layer.pro_rata_time = keys.flag("pro_rata_time", false);
  if (std::isinf(layer.limit) && (std::isfinite(count) || std::ranges::max(rates) > 0)) {
    refuse(std::isfinite(count) ? "reinstatements" : "reinstatement_rate",
           "has reinstatements but no limit to reinstate", "Give it a limit, or use aggregate_limit.");
  }
  layer.aggregate_limit =
      keys.number("aggregate_limit", Range::positive().or_inf(), (count + 1) * layer.limit);
  if (keys.has("aggregate_limit"))
    count = std::isinf(layer.limit) ? 0 : std::max(layer.aggregate_limit / layer.limit - 1, 0.0);

  if (!keys.is_list("reinstatement_rate")) {
    if (rates.front() > 0 && count > 0) layer.paid = {{0, count * layer.limit, rates.front()}};
  } else if (static_cast<double>(rates.size()) != std::ceil(count - 1e-9)) {
    refuse("reinstatement_rate",
           fmt::format("has {} reinstatement{}, but reinstatement_rate lists {}", count,
                       count == 1 ? "" : "s", rates.size()),
           "Give one rate for each, or a single number for all.");
  } else {
    for (std::size_t k = 0; k < rates.size(); ++k) {
      const auto before = static_cast<double>(k);
      if (rates[k] > 0)
        layer.paid.push_back({before * layer.limit, std::min(count - before, 1.0) * layer.limit, rates[k]});
    }
  }
  layer.pro_rata_time = layer.pro_rata_time && !layer.paid.empty();
}

}  // namespace

Programme read_programme(const Section& root, const std::vector<Line>& lines) {
  Programme programme;
  const std::vector<Section> sections = root.optional_sections("layer", max_layers);
  for (const Section& keys : sections) {
    keys.allow({"name", "attachment", "limit", "aggregate_deductible", "aggregate_limit", "reinstatements",
                "reinstatement_rate", "pro_rata_time", "share", "lines", "stage"});
    const std::string name = keys.text("name", fmt::format("layer{}", programme.names.size() + 1));
    if (name == "gross" || name == "net" || std::ranges::count(programme.names, name) > 0) {
      keys.fail("name",
                fmt::format("the name {} is {}.", quote(name),
                            name == "gross" || name == "net" ? "reserved" : "taken by another layer"),
                "Give the layer a name of its own.");
    }
    programme.names.push_back(name);
    LayerTerms& layer = programme.layers.emplace_back();
    layer.attachment = keys.number("attachment", Range::non_negative(), 0);
    layer.limit = keys.number("limit", Range::positive().or_inf(), infinity);
    layer.aggregate_deductible = keys.number("aggregate_deductible", Range::non_negative(), 0);
    layer.share = keys.number("share", {1e-9, 1}, 1);
    layer.stage = keys.count("stage", 1, 1e9, 1);
    layer.covers.assign(lines.size(), keys.has("lines") ? 0 : 1);
    for (const std::size_t line :
         keys.has("lines") ? read_line_names(keys, lines) : std::vector<std::size_t>())
      layer.covers[line] = 1;
    read_reinstatements(keys, name, layer);
  }
  for (const Alternatives& alternatives : find_alternatives(programme, lines.size())) {
    for (std::size_t j = 0; j < sections.size(); ++j) {
      if (programme.layers[j].covers[alternatives.line] == 0 ||
          programme.layers[j].stage <= programme.layers[alternatives.layers.front()].stage)
        continue;
      sections[j].fail("stage",
                       fmt::format("the layer {} sees claims net of {} and {}, which are alternatives: they "
                                   "overlap with shares above 1.",
                                   quote(programme.names[j]), quote(programme.names[alternatives.layers[0]]),
                                   quote(programme.names[alternatives.layers[1]])),
                       "Keep one of the alternatives, or lower their shares.");
    }
  }
  return programme;
}

}  // namespace cramer
