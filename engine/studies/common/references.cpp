#include "studies/common/references.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "studies/common/checks.hpp"

namespace cramer {
namespace {

/// Rows of kinds that the first release did not write. They give way where a reference fits several rows, so
/// that one which was written for that release still picks its own.
bool gives_way(const Table& table, std::size_t row) {
  const Keys later{"one_year_error",
                   "odp",
                   "odp_bootstrap",
                   "gamma_likelihood",
                   "layer_yearly_cost",
                   "layer_return_period",
                   "return_level",
                   "classical_credibility_factor",
                   "signs",
                   "runs"};
  return std::ranges::any_of(Keys{"model", "quantity", "test"}, [&](std::string_view name) {
    const Column* column = table.find(name);
    return column != nullptr && std::ranges::count(later, column->text(row)) > 0;
  });
}

std::vector<std::size_t> matching_rows(const Table& table, const std::vector<Node>& where) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto matches = [&](const Node& wanted) {
      const Column* column = table.find(wanted.key);
      if (column == nullptr) return false;
      return wanted.kind == Node::Kind::text ? column->text(row) == wanted.text
                                             : column->number(row) == wanted.number;
    };
    if (std::ranges::all_of(where, matches)) rows.push_back(row);
  }
  if (rows.size() > 1) std::erase_if(rows, [&](std::size_t row) { return gives_way(table, row); });
  return rows;
}

std::string label(const StatedReference& reference) {
  std::string text = fmt::format("reference: {}.{}", reference.table, reference.column);
  for (const Node& wanted : reference.where) {
    text += wanted.kind == Node::Kind::text ? fmt::format(", {}", wanted.text)
                                            : fmt::format(", {} {}", wanted.key, wanted.number);
  }
  return reference.source.empty() ? text : fmt::format("{} ({})", text, reference.source);
}

}  // namespace

std::vector<StatedReference> read_references(const Section& root) {
  std::vector<StatedReference> references;
  for (const Section& keys : root.optional_sections("reference", 10'000)) {
    keys.allow({"table", "column", "where", "value", "tolerance", "std_error", "source"});
    references.push_back(
        {keys.text("table"), keys.text("column", "estimate"), keys.optional_section("where").node().children,
         keys.number("value", Range::any().or_inf()),
         keys.has("tolerance") ? std::optional(keys.between("tolerance", 0, 1)) : std::nullopt,
         keys.number("std_error", Range::non_negative(), 0), keys.text("source", "")});
  }
  return references;
}

void check_reference(const StatedReference& reference, Findings& findings) {
  const Table* table = findings.result().find(reference.table);
  const Column* column = table != nullptr ? table->find(reference.column) : nullptr;
  const std::vector<std::size_t> rows =
      column != nullptr ? matching_rows(*table, reference.where) : std::vector<std::size_t>();
  if (rows.size() != 1) {
    findings.warn("reference", "The table, column and where of a reference must pick out exactly one cell.",
                  label(reference));
    return findings.check(check_exact(label(reference), not_a_number, {reference.value}));
  }
  const double value = column->number(rows.front());
  const Column* errors =
      table->find(reference.column == "estimate" ? "std_error" : reference.column + "_std_error");
  if (reference.tolerance || errors == nullptr) {
    return findings.check(
        check_exact(label(reference), value,
                    {reference.value, reference.tolerance.value_or(0) * std::abs(reference.value)}));
  }
  // Where events are few the standard error is too small, or 0, but the interval still holds.
  double error = errors->number(rows.front());
  if (const Column* end = table->find(reference.value > value ? "ci_high" : "ci_low");
      end != nullptr && reference.column == "estimate") {
    const double reach = std::abs(end->number(rows.front()) - value) / z_95;
    if (std::isfinite(reach)) error = std::max(error, reach);
  }
  findings.check(check_normal(
      label(reference), Estimate::normal(value, std::hypot(error, reference.std_error)), {reference.value}));
}

}  // namespace cramer
