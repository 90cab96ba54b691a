#include "input/scenario/section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "cramer/input_error.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

constexpr std::string_view a_table = "a table of keys, written under [brackets] or inside { braces }";
constexpr std::string_view a_text = "text in \"quotes\"";

std::string describe(const Node& node) {
  switch (node.kind) {
    case Node::Kind::table:
      return "a table";
    case Node::Kind::list:
      return "a list";
    case Node::Kind::number:
      return fmt::format("{}", node.number);
    case Node::Kind::text:
      return "the text " + quote(node.text);
    case Node::Kind::flag:
      return node.number != 0 ? "true" : "false";
    case Node::Kind::date:
      break;
  }
  return "a date";
}

}  // namespace

std::string Section::name(std::string_view key) const {
  return path_.empty() ? std::string(key) : fmt::format("{}.{}", path_, key);
}

const std::string& Section::place(std::string_view key) const {
  const Node* node = key.empty() ? nullptr : node_->find(key);
  if (node != nullptr) return node->place;
  return outer_ != nullptr ? outer_->place : node_->place;
}

void Section::fail(std::string_view key, std::string_view cause, std::string_view remedy) const {
  throw InputError(place(key), cause, remedy);
}

void Section::caution(std::string_view key, std::string_view cause, std::string_view remedy) const {
  scenario_->caution(fmt::format("{}: {} {}", name(key), cause, remedy));
}

void Section::allow(const Keys& keys) const {
  const Keys all = also_allowing(keys).also_allowed_;
  for (const Node& child : node_->children) {
    if (std::ranges::find(all, child.key) == all.end()) refuse(child, all);
  }
}

Section Section::also_allowing(const Keys& keys) const {
  Section wider = *this;
  wider.also_allowed_.insert(wider.also_allowed_.begin(), keys.begin(), keys.end());
  return wider;
}

void Section::refuse(const Node& unknown, const Keys& keys) const {
  const auto among = [&](const Keys& words) { return std::ranges::count(words, unknown.key) > 0; };
  std::string remedy = suggest(unknown.key, keys);
  if (!path_.empty() && among({"study", "title", "seed"})) remedy = "Move it above the first [table].";
  if (path_.empty() && among({"paths", "relative_error", "method"}))
    remedy = fmt::format("Did you mean simulation.{}?", unknown.key);
  if (std::ranges::count(keys, "attachment") > 0 && among({"deductible", "retention", "excess", "priority"}))
    remedy = "Did you mean attachment?";
  throw InputError(unknown.place, fmt::format("unknown key {}.", quote(name(unknown.key))), remedy);
}

bool Section::is(std::string_view key, Node::Kind kind) const {
  const Node* node = node_->find(key);
  return node != nullptr && node->kind == kind;
}

bool Section::either(std::string_view first, std::string_view second) const {
  if (has(first) && has(second)) {
    fail(second,
         fmt::format("{} and {} are both given, but they are alternatives.", name(first), name(second)),
         "Remove one of them.");
  }
  if (!has(first) && !has(second))
    fail(first, fmt::format("{} is missing.", name(first)),
         fmt::format("Give {} or {}.", name(first), name(second)));
  return has(first);
}

const Node& Section::require(std::string_view key, std::string_view wanted) const {
  const Node* node = node_->find(key);
  if (node == nullptr)
    fail(key, fmt::format("{} is missing.", name(key)), fmt::format("Add it, as {}.", wanted));
  return *node;
}

const Node& Section::of_kind(const Node& node, std::string_view key, Node::Kind kind,
                             std::string_view wanted) const {
  if (node.kind == kind) return node;  // NOLINT(bugprone-return-const-ref-from-parameter): the tree owns it.
  throw InputError(node.place, fmt::format("{} cannot be {}.", name(key), describe(node)),
                   fmt::format("Give {}.", wanted));
}

std::vector<const Node*> Section::elements(std::string_view key, std::string_view wanted,
                                           std::size_t most) const {
  const Node& node = require(key, wanted);
  if (node.kind != Node::Kind::list) return {&node};
  if (node.children.empty())
    fail(key, fmt::format("{} is an empty list.", name(key)), "Give at least one entry.");
  if (node.children.size() > most) {
    fail(key, fmt::format("{} has {} entries, and the limit is {}.", name(key), node.children.size(), most),
         "Split the work among several scenarios.");
  }
  std::vector<const Node*> nodes;
  nodes.reserve(node.children.size());
  for (const Node& child : node.children) nodes.push_back(&child);
  return nodes;
}

double Section::number_of(const Node& node, std::string_view key, Range range) const {
  if (range.or_infinite && node.kind == Node::Kind::text && node.text == "inf")
    return std::numeric_limits<double>::infinity();
  if (node.kind == Node::Kind::number && range.holds(node.number)) return node.number + 0.0;  // -0 becomes 0
  throw InputError(node.place, fmt::format("{} cannot be {}.", name(key), describe(node)),
                   fmt::format("Give {}.", range.describe(node.number)));
}

double Section::number(std::string_view key, Range range) const {
  return number_of(require(key, range.describe(0)), key, range);
}

double Section::number(std::string_view key, Range range, double fallback) const {
  return has(key) ? number(key, range) : fallback;
}

std::uint64_t Section::count(std::string_view key, double low, double high, std::uint64_t fallback) const {
  if (!has(key)) return fallback;
  const double value = number(key, Range::count(low, high));
  const std::string& digits = node_->find(key)->text;
  return digits.empty() ? static_cast<std::uint64_t>(value) : std::stoull(digits);
}

bool Section::flag(std::string_view key, bool fallback) const {
  return has(key) ? of_kind(*node_->find(key), key, Node::Kind::flag, "true or false").number != 0 : fallback;
}

std::string Section::text(std::string_view key) const {
  return of_kind(require(key, a_text), key, Node::Kind::text, a_text).text;
}

std::string Section::text(std::string_view key, std::string_view fallback) const {
  return has(key) ? text(key) : std::string(fallback);
}

std::size_t Section::choice_of(const Node& node, std::string_view key, const Keys& options) const {
  const std::string& word =
      of_kind(node, key, Node::Kind::text, list_words(options, "or") + ", in quotes").text;
  const auto found = std::ranges::find(options, word);
  if (found == options.end())
    throw InputError(node.place, fmt::format("{} cannot be {}.", name(key), quote(word)),
                     suggest(word, options));
  return static_cast<std::size_t>(found - options.begin());
}

std::size_t Section::choice(std::string_view key, const Keys& options) const {
  return choice_of(require(key, list_words(options, "or")), key, options);
}

std::size_t Section::family(const Keys& options, std::string_view key) const {
  for (const Node& child : node_->children) {
    if (!has(key) && is_close(child.key, key)) refuse(child, {key});
  }
  return choice(key, options);
}

std::size_t Section::choice_or_first(std::string_view key, const Keys& options) const {
  return has(key) ? choice(key, options) : 0;
}

std::vector<double> Section::numbers(std::string_view key, Range range, std::size_t most) const {
  std::vector<double> values;
  for (const Node* node : elements(key, range.describe(0) + ", or a list of them", most))
    values.push_back(number_of(*node, key, range));
  return values;
}

std::vector<double> Section::matrix(std::string_view key, Range range, std::size_t size) const {
  const std::string wanted =
      fmt::format("{0} rows of {0} numbers, such as [[1, 0.3], [0.3, 1]] for two", size);
  const Node& rows = of_kind(require(key, wanted), key, Node::Kind::list, wanted);
  const auto is_row = [&](const Node& row) {
    return row.kind == Node::Kind::list && row.children.size() == size;
  };
  if (!is_row(rows) || !std::ranges::all_of(rows.children, is_row))
    fail(key, fmt::format("{0} is not a matrix of {1} by {1}.", name(key), size),
         fmt::format("Give {}.", wanted));
  std::vector<double> values;
  for (const Node& row : rows.children) {
    for (const Node& entry : row.children) values.push_back(number_of(entry, key, range));
  }
  return values;
}

std::vector<double> Section::numbers_or(std::string_view key, Range range,
                                        std::vector<double> fallback) const {
  return has(key) ? numbers(key, range) : std::move(fallback);
}

std::vector<std::string> Section::texts(std::string_view key) const {
  std::vector<std::string> values;
  for (const Node* node : elements(key, "a list of names", 10'000))
    values.push_back(of_kind(*node, key, Node::Kind::text, a_text).text);
  return values;
}

std::vector<std::size_t> Section::choices(std::string_view key, const Keys& options) const {
  std::vector<std::size_t> positions;
  for (const Node* node : elements(key, list_words(options, "or"), 10'000)) {
    const std::size_t position = choice_of(*node, key, options);
    if (std::ranges::count(positions, position) > 0)
      fail(key, fmt::format("{} names {} twice.", name(key), quote(node->text)), "Remove one.");
    positions.push_back(position);
  }
  return positions;
}

std::vector<std::size_t> Section::choices_or_all(std::string_view key, const Keys& options) const {
  if (has(key)) return choices(key, options);
  std::vector<std::size_t> all(options.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

Section Section::inner(const Node& node, std::string_view key) const {
  Section section(*scenario_);
  section.node_ = &of_kind(node, key, Node::Kind::table, a_table);
  section.path_ = name(key);
  return section;
}

Section Section::section(std::string_view key) const { return inner(require(key, a_table), key); }

std::vector<Section> Section::sections(std::string_view key, std::size_t most) const {
  std::vector<Section> result;
  for (const Node* node :
       elements(key, path_.empty() ? fmt::format("a table under [[{}]]", key) : std::string(a_table), most)) {
    result.push_back(inner(*node, key));
  }
  return result;
}

Section Section::optional_section(std::string_view key) const {
  static const Node empty;
  if (has(key)) return section(key);
  Section section = inner(empty, key);
  section.outer_ = node_;
  return section;
}

std::vector<Section> Section::optional_sections(std::string_view key, std::size_t most) const {
  return has(key) ? sections(key, most) : std::vector<Section>();
}

}  // namespace cramer
