#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "model/treaties/layer.hpp"

namespace cramer {

/// Layers in stages. A view is a loss that is reported: each layer's, then the gross, then the net.
struct Programme {
  std::vector<Layer> layers;
  /// By line: what has been paid of a claim of 1 at base prices. Empty if that is 1 for all.
  std::vector<double> claim_factors{};

  [[nodiscard]] double claim_factor(std::size_t line) const {
    return claim_factors.empty() ? 1 : claim_factors[line];
  }

  [[nodiscard]] std::size_t gross() const { return layers.size(); }
  [[nodiscard]] std::size_t net() const { return layers.size() + 1; }
  [[nodiscard]] bool is_layer(std::size_t view) const { return view < gross(); }
  [[nodiscard]] bool has_account() const {
    return std::ranges::any_of(layers, [](const Layer& layer) { return layer.account.has_value(); });
  }
  /// True if some layer takes its share of a line's claim by the sum insured of its row.
  [[nodiscard]] bool goes_by_row(std::size_t line) const {
    return std::ranges::any_of(layers, [&](const Layer& layer) { return layer.lines[line].share_by_row; });
  }
  [[nodiscard]] std::string view_name(std::size_t view) const;

  /// True if the view sees claims net of this layer.
  [[nodiscard]] bool inures_to(const Layer& layer, std::size_t view) const {
    return is_layer(view) ? layer.stage < layers[view].stage : view == net();
  }

  /// The layers on a line, in groups by rising stage.
  [[nodiscard]] std::vector<std::vector<std::size_t>> stages_on(std::size_t line) const;
};

/// What the programme can tell apart among the claims of one line, at base prices, if each is an event.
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
