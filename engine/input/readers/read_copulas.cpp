#include "input/readers/read_copulas.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "input/text/text.hpp"
#include "model/frequencies/count_law.hpp"

namespace cramer {
namespace {

constexpr Range unit_range{-1, 1};

/// Frank's frailty overflows soon after this.
constexpr double greatest_archimedean_tau = 0.99;

/// One number for all pairs, or the whole matrix.
SymmetricMatrix read_pairs(const Section& keys, std::string_view key, std::size_t size) {
  SymmetricMatrix matrix{size, {}};
  if (!keys.is_list(key)) {
    matrix.entries.assign(size * size, keys.number(key, unit_range));
    for (std::size_t i = 0; i < size; ++i) matrix.entries[i * (size + 1)] = 1;
    return matrix;
  }
  matrix.entries = keys.matrix(key, unit_range, size);
  for (std::size_t i = 0; i < size; ++i) {
    if (std::abs(matrix(i, i) - 1) > 1e-9)
      keys.fail(key, fmt::format("row {} has {} on the diagonal.", i + 1, matrix(i, i)),
                "Make the diagonal 1.");
    for (std::size_t j = 0; j < i; ++j) {
      if (std::abs(matrix(i, j) - matrix(j, i)) > 1e-9)
        keys.fail(key,
                  fmt::format("row {0} has {2} in column {1}, but row {1} has {3} in column {0}.", i + 1,
                              j + 1, matrix(i, j), matrix(j, i)),
                  "Make the matrix symmetric.");
    }
  }
  return matrix;
}

/// As the user wrote the key. It is first drawn a little towards independence, so that it stays valid once
/// it is rounded.
std::string nearest_text(const SymmetricMatrix& correlation, bool as_tau, bool as_matrix) {
  SymmetricMatrix nearest = nearest_correlation(correlation);
  for (double& entry : nearest.entries) entry *= 1 - 1e-6 * static_cast<double>(nearest.size);
  if (as_tau) nearest = tau_of(nearest);
  const auto text = [&](std::size_t i, std::size_t j) {
    return fmt::format("{}", i == j ? 1 : std::round(1e6 * nearest(i, j)) / 1e6 + 0.0);
  };
  if (!as_matrix) return text(0, 1);
  std::vector<std::string> rows;
  for (std::size_t i = 0; i < nearest.size; ++i) {
    std::vector<std::string> row;
    row.reserve(nearest.size);
    for (std::size_t j = 0; j < nearest.size; ++j) row.push_back(text(i, j));
    rows.push_back(fmt::format("[{}]", fmt::join(row, ", ")));
  }
  return fmt::format("[{}]", fmt::join(rows, ", "));
}

SymmetricMatrix read_elliptical_tau(const Section& keys, std::size_t size) {
  const bool as_tau = keys.either("tau", "correlation");
  const std::string_view key = as_tau ? "tau" : "correlation";
  const SymmetricMatrix given = read_pairs(keys, key, size);
  const SymmetricMatrix correlation = as_tau ? correlation_of(given) : given;
  if (const double least = least_eigenvalue(correlation); least < -1e-9)
    keys.fail(key,
              fmt::format("no lines can have this dependence: the {} not positive semidefinite, with an "
                          "eigenvalue of {:.3g}.",
                          as_tau ? "correlation matrix sin(tau pi/2) is" : "matrix is", least),
              fmt::format("The nearest that is has {} = {}", key,
                          nearest_text(correlation, as_tau, keys.is_list(key))));
  return as_tau ? given : tau_of(given);
}

SymmetricMatrix read_archimedean_tau(const Section& keys, CopulaFamily family, std::size_t size) {
  const std::string name = keys.text("family");
  if (keys.is_list("tau") || keys.has("correlation"))
    keys.fail(keys.is_list("tau") ? "tau" : "correlation",
              fmt::format("a {} copula has one tau for all pairs of lines.", name),
              "Give tau as one number, or use the family gaussian or student.");
  SymmetricMatrix pairs = read_pairs(keys, "tau", size);
  const double tau = pairs(0, 1);
  const double least = least_tau(family, size);
  if (tau < least - 1e-12 || tau > greatest_archimedean_tau)
    keys.fail("tau",
              fmt::format("a {} copula on {} lines takes a tau from {:.4g} to {}.", name, size, least,
                          greatest_archimedean_tau),
              "Keep within that, or use the family gaussian or student.");
  return pairs;
}

void refuse_unjoinable(const Section& keys, const Portfolio& portfolio, Joins joins, std::size_t line) {
  const Line& own = portfolio.lines[line];
  const auto refuse = [&](std::string_view cause, std::string_view remedy) {
    keys.fail("lines", fmt::format("the line {} {}.", quote(own.name), cause), remedy);
  };
  const auto names_it = [&](const auto& link) { return std::ranges::count(link.lines, line) > 0; };
  if (portfolio.copula_of(line) != nullptr)
    refuse("is in another copula already", "Put all the lines in one; gaussian and student take a matrix.");
  if (std::ranges::any_of(portfolio.mixings, names_it))
    refuse("is in a common mixing, which sets its dependence already", "Use one of the two.");
  if (own.source == Source::annual_total) {
    if (joins == Joins::counts) refuse("is an annual total, and has no count", "Write joins = \"totals\".");
    return;
  }
  if (!has_own_counts(portfolio, line))
    refuse("is replayed or has events of several claims, so its years are not its own to choose",
           "Leave it out.");
  if (joins == Joins::totals && std::ranges::any_of(portfolio.shocks, names_it))
    refuse("has a common shock, and a copula on totals would part that shock's claims",
           "Write joins = \"counts\", or give the shock lines of its own.");
  if (joins == Joins::counts && count_window(own.frequency).probabilities.empty())
    refuse(fmt::format("has counts that spread over more than {} values", max_count_window),
           "Write joins = \"totals\".");
  if (joins == Joins::totals && own.severity.fitted_excesses > 0 && redraws_tails(keys))
    refuse("has a tail that is drawn afresh each year, so its total has no one law",
           "Write joins = \"counts\", or remove risk.parameter_uncertainty.");
}

}  // namespace

void read_copulas(const Section& root, Portfolio& portfolio) {
  for (const Section& keys : root.optional_sections("copula", max_lines / 2)) {
    keys.allow({"lines", "family", "joins", "tau", "correlation", "df"});
    Copula copula;
    copula.lines = read_line_names(keys, portfolio.lines);
    const std::size_t size = copula.lines.size();
    if (size < 2) keys.fail("lines", "a copula joins two lines or more.", "Name another line.");
    copula.family =
        static_cast<CopulaFamily>(keys.choice("family", {copula_families.begin(), copula_families.end()}));
    copula.joins = static_cast<Joins>(
        keys.choice_or_first("joins", {joined_quantities.begin(), joined_quantities.end()}));
    for (const std::size_t line : copula.lines) refuse_unjoinable(keys, portfolio, copula.joins, line);
    if (copula.family == CopulaFamily::student) {
      copula.df = keys.between("df", 0.5, 1e6);
    } else if (keys.has("df")) {
      keys.fail("df", "only a student copula has degrees of freedom.", "Remove df, or change the family.");
    }
    copula.tau = copula.is_elliptical() ? read_elliptical_tau(keys, size)
                                        : read_archimedean_tau(keys, copula.family, size);
    portfolio.copulas.push_back(std::move(copula));
  }
}

}  // namespace cramer
