#pragma once

#include <span>

#include "studies/credibility/panel.hpp"

namespace cramer {

/// The model that suits the data, among those that have premiums. It is a regression if an F-test at 1% finds
/// that the risks' own regression lines fit better than their means, and it allows for the weights if any
/// model does.
ModelChoice choose_model(const RiskPanel& panel, std::span<const LinearSpec> linear,
                         std::span<const ModelPremiums> rated);

}  // namespace cramer
