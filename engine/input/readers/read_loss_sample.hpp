#pragma once

#include <vector>

#include "inference/severity/loss_sample.hpp"
#include "input/scenario/section.hpp"

namespace cramer {

struct LossData {
  std::vector<double> series;  ///< The recorded amounts, in the file's order.
  LossSample sample;
};

/// A `data` table with `loss`, and perhaps `above`, `threshold`, `limit` and `censored`. It warns if the
/// losses look truncated or capped and nothing says so. With `positive`, losses of 0 are left out.
LossData read_loss_sample(const Section& data, bool positive = false);

}  // namespace cramer
