#include "input/readers/read_portfolio.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/readers/read_copulas.hpp"
#include "input/readers/read_lines.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

void read_mixings(const Section& root, Portfolio& portfolio) {
  std::vector<bool> mixed(portfolio.lines.size());
  for (const Section& keys : root.optional_sections("common_mixing", max_lines)) {
    keys.allow({"lines", "family", "variance"});
    const CommonMixing& mixing = portfolio.mixings.emplace_back(
        read_mixing(keys.also_allowing({"lines"}), read_line_names(keys, portfolio.lines)));
    for (const std::size_t line : mixing.lines) {
      const std::string name = quote(portfolio.lines[line].name);
      if (!has_own_counts(portfolio, line))
        keys.fail("lines",
                  fmt::format("the line {} has no count of its own to mix: it is replayed, is an annual "
                              "total, or has events of several claims.",
                              name),
                  "Leave it out.");
      if (!std::holds_alternative<Poisson>(portfolio.lines[line].frequency)) {
        keys.fail(
            "lines",
            fmt::format("common mixing multiplies Poisson means, but the line {} is not Poisson.", name),
            "Make it poisson, or leave it out.");
      }
      if (mixed[line])
        keys.fail("lines", fmt::format("the line {} is in another common mixing already.", name),
                  "Keep it in one of them.");
      mixed[line] = true;
    }
  }
}

}  // namespace

bool has_own_counts(const Portfolio& portfolio, std::size_t line) {
  const auto shares_events = [&](const auto& table) {
    return table->has_joint_claims() && std::ranges::count(table->lines, line) > 0;
  };
  const Source source = portfolio.lines[line].source;
  return source == Source::counts ||
         (source == Source::event_table && std::ranges::none_of(portfolio.event_tables, shares_events));
}

bool redraws_tails(const Section& keys) {
  return Section(keys.scenario()).optional_section("risk").flag("parameter_uncertainty", false);
}

CommonMixing read_mixing(const Section& keys, std::vector<std::size_t> lines) {
  keys.allow({"family", "variance"});
  return {std::move(lines), keys.choice_or_first("family", {"gamma", "inverse_gaussian"}) == 1,
          keys.between("variance", 1e-9, 1e6)};
}

std::vector<std::size_t> read_line_names(const Section& keys, const std::vector<Line>& lines) {
  return keys.choices("lines", names_of(lines));
}

Portfolio read_portfolio(const Section& root, Arrivals arrivals, Sources sources) {
  Portfolio portfolio = read_lines(root, arrivals, sources);
  for (const Section& keys : root.optional_sections("common_shock", max_lines)) {
    keys.allow({"lines", "frequency"});
    const CommonShock& shock = portfolio.shocks.emplace_back(CommonShock{
        read_line_names(keys, portfolio.lines), read_frequency(keys.section("frequency"), arrivals)});
    for (const std::size_t line : shock.lines) {
      if (portfolio.lines[line].source != Source::counts)
        keys.fail("lines",
                  fmt::format("a shock draws a claim from each line's severity, and the line {} has none.",
                              quote(portfolio.lines[line].name)),
                  "Leave it out. Tables share their events by id.");
    }
    if (arrivals == Arrivals::in_time && sources == Sources::counts &&
        !std::holds_alternative<Poisson>(shock.frequency)) {
      keys.fail("frequency", "in this study a common shock must be Poisson.", "Use family = \"poisson\".");
    }
  }
  read_mixings(root, portfolio);
  read_copulas(root, portfolio);
  return portfolio;
}

}  // namespace cramer
