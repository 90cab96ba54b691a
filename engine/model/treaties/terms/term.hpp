#pragma once

#include <array>

#include "model/treaties/layer.hpp"
#include "numerics/range.hpp"

// A treaty term is a struct with
//
//   static constexpr std::array keys;                    its keys in `[[layer]]`
//   static Term read(const auto& slip, const Layer&);    from those keys, given the terms that act before it
//   void apply_to(Layer&) const;                         what it makes of a claim or of the year's sum
//
// `slip` is the layer's `Section`. A term whose keys are absent must leave the layer as it is.
