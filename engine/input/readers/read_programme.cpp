#include "input/readers/read_programme.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/readers/read_portfolio.hpp"
#include "input/text/text.hpp"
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
void read_terms(std::type_identity<std::tuple<Term...>> /*terms*/, const Section& slip, Layer& layer) {
  (Term::read(slip, layer).apply_to(layer), ...);
}

}  // namespace

Programme read_programme(const Section& root, const std::vector<Line>& lines) {
  Programme programme;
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
    Layer layer{name, std::vector<bool>(lines.size(), !keys.has("lines")), keys.count("stage", 1, 1e9, 1)};
    if (keys.has("lines")) {
      for (const std::size_t line : read_line_names(keys, lines)) layer.covers[line] = true;
    }
    read_terms(std::type_identity<Terms>(), keys, layer);
    programme.layers.push_back(std::move(layer));
  }
  for (const Alternatives& alternatives : find_alternatives(programme, lines.size())) {
    for (std::size_t j = 0; j < sections.size(); ++j) {
      if (!programme.layers[j].covers[alternatives.line] ||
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
