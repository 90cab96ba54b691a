#include "model/sampling/piece_nodes.hpp"

#include <boost/math/quadrature/gauss.hpp>

namespace cramer {

const std::array<GaussNode, kernels::piece_terms>& gauss_nodes() {
  static const auto nodes = [] {
    using Rule = boost::math::quadrature::gauss<double, kernels::piece_terms>;
    constexpr std::size_t middle = kernels::piece_terms / 2;
    std::array<GaussNode, kernels::piece_terms> all{};
    for (std::size_t i = 0; i <= middle; ++i) {
      all.at(middle - i) = {(1 - Rule::abscissa().at(i)) / 2, Rule::weights().at(i) / 2};
      all.at(middle + i) = {(1 + Rule::abscissa().at(i)) / 2, Rule::weights().at(i) / 2};
    }
    return all;
  }();
  return nodes;
}

}  // namespace cramer
