#pragma once

#include <cstdint>

#include "input/readers/read_frequency.hpp"
#include "input/scenario/section.hpp"
#include "model/portfolio.hpp"

namespace cramer {

/// The keys `family` and `variance`.
CommonMixing read_mixing(const Section& keys, std::vector<std::size_t> lines);

inline constexpr std::size_t max_lines = 1000;

/// Whether a study takes lines of counts and amounts alone, or tables and annual totals too.
enum class Sources : std::uint8_t { counts, all };

/// `[[line]]`, `[[common_shock]]`, `[[common_mixing]]` and `[[copula]]`.
Portfolio read_portfolio(const Section& root, Arrivals arrivals, Sources sources = Sources::counts);

/// False for a line that is replayed, is an annual total, or has events of several claims.
bool has_own_counts(const Portfolio& portfolio, std::size_t line);

/// Whether the scenario of these keys asks for `risk.parameter_uncertainty`.
bool redraws_tails(const Section& keys);

/// The positions of the lines that the key `lines` names.
std::vector<std::size_t> read_line_names(const Section& keys, const std::vector<Line>& lines);

}  // namespace cramer
