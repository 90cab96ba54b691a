#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "support/scenarios.hpp"

namespace cramer::bench {

/// Registers a benchmark. `work` returns how many items (claims, years, ...) it handled.
void measure(const std::string& name, const std::function<double()>& work);

/// Adds a line to the closing table: the baseline's time an item over the subject's, if both have run.
void compare(const std::string& subject, const std::string& baseline, std::string_view target = "");

/// Keeps a result alive, so that the compiler cannot drop the work behind it.
void keep(double value);

void register_ruin();

}  // namespace cramer::bench
