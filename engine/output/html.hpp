#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "result/brief.hpp"
#include "result/table.hpp"

namespace cramer {

// The parts of a report. Each makes a user's text safe.

std::string escaped(std::string_view text);

std::string html_list(const std::vector<std::string>& items);

/// With no `names`, all columns.
std::string html_table(const Table& table, const std::vector<std::string>& names = {});

/// On a narrow screen, one of many columns and few rows shows as a card for each row, and a longer one
/// scrolls.
std::string html_exhibit(const Exhibit& exhibit);

/// Layers that overlap stand side by side. Thin ones grow to hold their words.
std::string html_tower(const Tower& tower);

}  // namespace cramer
