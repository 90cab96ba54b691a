#pragma once

#include <vector>

#include "model/portfolio.hpp"
#include "model/treaties/programme.hpp"

namespace cramer {

/// Layers of one stage that together can take more than the whole of a loss on a line.
struct Alternatives {
  std::vector<std::size_t> layers;
  std::size_t line;
};

/// The first such set on each line, if any.
std::vector<Alternatives> find_alternatives(const Programme& programme, const Portfolio& portfolio);

}  // namespace cramer
