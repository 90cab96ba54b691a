#include "studies/common/towers.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <map>
#include <set>

#include "studies/common/premises.hpp"

namespace cramer {
namespace {

struct Stretch {
  std::string name;
  std::string terms;
  double from;
  double to;
};

Tower tower_of(std::string title, std::vector<Stretch> layers) {
  if (const double lowest = std::ranges::min(layers, {}, &Stretch::from).from; lowest > 0)
    layers.push_back({"retained", "", 0, lowest});
  std::set<double> ends;
  for (const Stretch& layer : layers) ends.insert({layer.from, layer.to});
  // An unlimited layer is drawn half as high again as all below it.
  const double highest = *std::prev(ends.lower_bound(infinity));
  const double top = ends.contains(infinity) ? std::max(1.5 * highest, 1e-300) : highest;
  Tower tower{std::move(title)};
  for (const double end : ends) tower.marks.push_back({in_short(end), std::min(end / top, 1.0)});
  const auto mark = [&](double end) {
    return static_cast<std::size_t>(std::distance(ends.begin(), ends.find(end)));
  };
  for (const Stretch& layer : layers)
    tower.blocks.push_back({layer.name, layer.terms, mark(layer.from), mark(layer.to)});
  return tower;
}

}  // namespace

void draw_towers(Briefing& briefing) {
  constexpr std::size_t most_layers = 20;
  std::map<std::pair<double, std::string>, std::vector<Stretch>> towers;
  const std::vector<Stated> slips = briefing.root.sections("layer");
  for (std::size_t k = 0; k < slips.size(); ++k) {
    const Stated& slip = slips[k];
    const bool by_year = !slip.has("attachment") && !slip.has("limit");
    const double from = slip.number(by_year ? "aggregate_deductible" : "attachment", 0);
    const double to = from + slip.number(by_year ? "aggregate_limit" : "limit", infinity);
    if (from < to && (from > 0 || to < infinity))
      towers[{slip.number("stage", 1), by_year ? "year" : slip.text("basis", "claim")}].push_back(
          {layer_name(slip, k), cover_words(slip), from, to});
  }
  for (const auto& [place, layers] : towers) {
    if (layers.size() <= most_layers)
      briefing.brief.towers.push_back(
          tower_of(fmt::format("The tower on each {}{}", place.second,
                               place.first > 1 ? fmt::format(", at stage {}", place.first) : ""),
                   layers));
  }
}

}  // namespace cramer
