#include "input/tables/row_filter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <span>

#include "input/text/numerals.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

/// The values that one key of `where` lets through.
class Wanted {
 public:
  Wanted(const Section& where, const Node& node) {
    for (const Node& value : node.kind == Node::Kind::list ? std::span(node.children) : std::span(&node, 1)) {
      if (value.kind == Node::Kind::number) {
        numbers_.push_back(value.number);
      } else if (value.kind == Node::Kind::text) {
        texts_.push_back(fold(value.text));
      } else if (value.kind == Node::Kind::flag) {
        texts_.emplace_back(value.number != 0 ? "true" : "false");
      } else {
        where.fail(node.key,
                   fmt::format("{} must be a number, a text, or a list of them.", where.name(node.key)),
                   "Write the value as the file has it, in quotes.");
      }
    }
  }

  [[nodiscard]] bool matches(std::string_view cell) const {
    const std::optional<double> number = parse_numeral(cell);
    return (number && std::ranges::count(numbers_, *number) > 0) ||
           (!texts_.empty() && std::ranges::count(texts_, fold(cell)) > 0);
  }

 private:
  std::vector<double> numbers_;
  std::vector<std::string> texts_;
};

}  // namespace

std::vector<std::string> filtered_columns(const Section& data) {
  std::vector<std::string> names;
  const Section where = data.optional_section("where");
  for (const Node& child : where.node().children) names.push_back(child.key);
  return names;
}

void apply_where(const Section& data, DataCells& cells) {
  const Section where = data.optional_section("where");
  const std::size_t all = cells.rows();
  if (all == 0 || where.node().children.empty()) return;
  for (const Node& child : where.node().children) {
    const std::optional<std::size_t> column = cells.find(child.key);
    if (!column)
      where.fail(
          child.key,
          fmt::format("there is no column {} in the header at {}.", quote(child.key), cells.header_place()),
          fmt::format("Name {}.", list_quoted(cells.header(), "or")));
    cells.refuse_errors(*column);
    const Wanted wanted(where, child);
    std::vector<std::size_t> others;
    for (std::size_t row = 0; row < cells.rows(); ++row) {
      if (!wanted.matches(cells.cell(row, *column))) others.push_back(row);
    }
    if (others.size() == cells.rows())
      where.fail(child.key,
                 fmt::format("no row of {} {}has {} in the column {}.", cells.name(),
                             cells.rows() < all ? "that is left " : "", inline_text(child), quote(child.key)),
                 fmt::format("Ask for {}.", list_quoted(cells.distinct(*column, most_quoted), "or")));
    cells.leave_out(others);
  }
  data.scenario().remark(fmt::format("{}: {} keeps {} of {}.", cells.name(), data.name("where"), cells.rows(),
                                     count_of(all, "row")));
}

}  // namespace cramer
