#pragma once

#include "studies/common/study.hpp"

namespace cramer {

/// A reinsurance programme on yearly claim counts: prices and risk measures by layer, gross and net.
Study layers_study();

}  // namespace cramer
