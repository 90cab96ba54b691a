#pragma once

#include <span>
#include <vector>

#include "kernels/years/years.hpp"

namespace cramer {

/// True for layers that see the same part of the same claims.
bool same_subject(const kernels::LayerTerms& a, const kernels::LayerTerms& b);

/// The layers by rising stage, each stage with what it leaves to the cedant.
std::vector<kernels::StageTerms> plan_stages(std::span<const kernels::LayerTerms> layers, std::size_t lines);

}  // namespace cramer
