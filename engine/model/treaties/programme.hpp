#pragma once

#include <string>
#include <vector>

#include "model/treaties/layer.hpp"

namespace cramer {

/// Layers in stages. A view is a loss that is reported: each layer's, then the gross, then the net.
struct Programme {
  std::vector<Layer> layers;

  [[nodiscard]] std::size_t gross() const { return layers.size(); }
  [[nodiscard]] std::size_t net() const { return layers.size() + 1; }
  [[nodiscard]] bool is_layer(std::size_t view) const { return view < gross(); }
  [[nodiscard]] std::string view_name(std::size_t view) const;

  /// True if the view sees claims net of this layer.
  [[nodiscard]] bool inures_to(const Layer& layer, std::size_t view) const {
    return is_layer(view) ? layer.stage < layers[view].stage : view == net();
  }

  /// The layers on a line, in groups by rising stage.
  [[nodiscard]] std::vector<std::vector<std::size_t>> stages_on(std::size_t line) const;
};

/// Layers of one stage whose shares add up to more than 1 somewhere on a line.
struct Alternatives {
  std::vector<std::size_t> layers;
  std::size_t line;
};

/// The first such set on each line, if any.
std::vector<Alternatives> find_alternatives(const Programme& programme, std::size_t lines);

/// What the programme can tell apart among the claims of one line.
struct ClaimReach {
  /// Each view takes a fixed share of a claim up to this size, whenever it comes. Only the sum of such small
  /// claims matters, and the largest of them.
  double threshold = infinity;
  std::vector<double> shares;  ///< By view.

  /// A claim of this size fills every layer, whatever inures.
  double exhausting = 0;
};

ClaimReach claim_reach(const Programme& programme, std::size_t line);

}  // namespace cramer
