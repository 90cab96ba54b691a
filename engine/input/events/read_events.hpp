#pragma once

#include <cstddef>
#include <span>

#include "input/scenario/section.hpp"
#include "model/portfolio.hpp"

namespace cramer {

/// A line, and its key `events` or `years`.
struct TableOfLine {
  std::size_t line;
  Section keys;
};

/// Reads event loss tables into the portfolio, whose lines get their frequency and severity. Tables that name
/// the same events become one.
void read_event_tables(std::span<const TableOfLine> tables, Portfolio& portfolio);

/// The same for year-event loss tables, which all become one catalogue.
void read_year_tables(std::span<const TableOfLine> tables, Portfolio& portfolio);

}  // namespace cramer
