#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "support/scenarios.hpp"

namespace cramer::bench {

/// Registers a benchmark. `work` returns how many items (claims, years, ...) it handled.
void measure(const std::string& name, const std::function<double()>& work);

/// Registers a script of bench/peers that prints its items and seconds. It is left out if it cannot run.
void measure_peer(const std::string& name, const std::string& interpreter, const std::string& script);

/// Adds a line to the closing table: the baseline's time an item over the subject's, if both have run.
void compare(const std::string& subject, const std::string& baseline, std::string_view target = "");

/// Keeps a result alive, so that the compiler cannot drop the work behind it.
void keep(double value);

void register_ruin();
void register_courses();
void register_layers();
void register_programmes();
void register_events();
void register_studies();
void register_scaling();

}  // namespace cramer::bench
