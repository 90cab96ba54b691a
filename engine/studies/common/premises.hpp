#pragma once

#include <string>
#include <vector>

#include "studies/common/briefing.hpp"

namespace cramer {

// The parts of a scenario that several studies share, in words.

/// "a, b and c".
std::string listed(const std::vector<std::string>& items);
std::string listed(const std::vector<double>& numbers);

/// A frequency or a severity: "lognormal (mean 2, cv 1.5)".
std::string law_words(const Stated& law);

/// The name of the layer at a position from 0.
std::string layer_name(const Stated& slip, std::size_t position);

/// What a layer pays, as on a quote sheet: "2m xs 1m, 2 at 100%".
std::string cover_words(const Stated& slip);

/// A sentence for each line, shock, mixing and copula.
void assume_lines(Briefing& briefing);

/// A sentence for each layer, and one on inflation and discounting.
void assume_layers(Briefing& briefing);

/// A sentence on `data`, whose rows hold `what`.
void assume_data(Briefing& briefing, std::string_view what);

}  // namespace cramer
