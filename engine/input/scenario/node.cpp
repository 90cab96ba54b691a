#include "input/scenario/node.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>

#include "cramer/input_error.hpp"
#include "input/text/text.hpp"

namespace cramer {
namespace {

[[noreturn]] void too_deep(std::string_view place) {
  throw InputError(place, fmt::format("values are nested more than {} deep.", max_nesting),
                   "Flatten them; a mixture of mixtures is one mixture.");
}

/// The position just past the string that starts at `at`.
std::size_t skip_string(std::string_view text, std::size_t at) {
  const char mark = text[at];
  const std::string triple(3, mark);
  const std::string_view end =
      text.substr(at).starts_with(triple) ? std::string_view(triple) : text.substr(at, 1);
  for (at += end.size(); at < text.size() && !text.substr(at).starts_with(end); ++at) {
    if (mark == '"' && text[at] == '\\') ++at;
  }
  at += end.size();
  while (end.size() == 3 && at < text.size() && text[at] == mark) ++at;
  return at;
}

/// The parser recurses once for each bracket and each part of a dotted key, so count them first.
void check_nesting(std::string_view text, std::string_view name) {
  int brackets = 0;
  int dots = 0;
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    if (c == '[' || c == '{') ++brackets;
    if (c == ']' || c == '}') brackets = std::max(brackets - 1, 0);
    if (c == '.') ++dots;
    if (c == '\n' || c == ',' || c == '=') dots = 0;
    if (brackets + dots > max_nesting)
      too_deep(fmt::format("{}:{}", name, std::ranges::count(text.substr(0, at), '\n') + 1));
    if (c == '"' || c == '\'') {
      at = skip_string(text, at);
    } else {
      at = c == '#' ? text.find('\n', at) : at + 1;
    }
  }
}

/// With `numbered`, places get the line number after `name`.
Node convert(const toml::node& source, std::string_view name, bool numbered, int depth) {
  Node node;
  node.place =
      numbered ? fmt::format("{}:{}", name, std::max(source.source().begin.line, 1U)) : std::string(name);
  if (depth > max_nesting) too_deep(node.place);
  if (const auto* table = source.as_table()) {
    for (const auto& [key, value] : *table)
      node.children.emplace_back(convert(value, name, numbered, depth + 1)).key = key.str();
  } else if (const auto* list = source.as_array()) {
    node.kind = Node::Kind::list;
    for (const toml::node& value : *list) node.children.push_back(convert(value, name, numbered, depth + 1));
  } else if (const auto* whole = source.as_integer()) {
    node.kind = Node::Kind::number;
    node.number = static_cast<double>(whole->get());
    node.text = std::to_string(whole->get());
  } else if (const auto* real = source.as_floating_point()) {
    node.kind = Node::Kind::number;
    node.number = real->get();
  } else if (const auto* flag = source.as_boolean()) {
    node.kind = Node::Kind::flag;
    node.number = flag->get() ? 1 : 0;
  } else if (const auto* text = source.as_string()) {
    node.kind = Node::Kind::text;
    node.text = text->get();
  } else {
    node.kind = Node::Kind::date;
  }
  return node;
}

std::string_view syntax_remedy(std::string_view text, std::size_t line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line)
    text.remove_prefix(text.find('\n') + 1);
  text = text.substr(0, text.find('\n'));
  const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  if (has("\u201C") || has("\u201D") || has("\u2018") || has("\u2019"))
    return "Replace the curly quotes by straight ones.";
  if (has("\u00A0") || has("\u200B"))
    return "The line holds a no-break or invisible space; retype its spaces.";
  if (has("\\")) return "Write paths with / or inside single quotes.";
  if (std::ranges::count(text, '{') > std::ranges::count(text, '}'))
    return "Keep a table in { braces } on one line.";
  if (has("%")) return "Write a percentage as a fraction, such as 0.1 for 10%.";
  return "Write TOML: key = value, text in \"quotes\", lists in [brackets], and numbers like 1234.5 or 1e6.";
}

/// The element of a list that `part` names, or null.
Node* find_element(Node& list, std::string_view part) {
  std::size_t position = 0;
  const char* end = part.data() + part.size();
  if (std::from_chars(std::to_address(part.begin()), end, position).ptr == end && position >= 1 &&
      position <= list.children.size()) {
    return &list.children[position - 1];
  }
  const auto named = std::ranges::find_if(list.children, [&](const Node& child) {
    const Node* name = child.find("name");
    return name != nullptr && name->text == part;
  });
  return named == list.children.end() ? nullptr : &*named;
}

Node& enter(Node& node, std::string_view part, const std::string& place) {
  if (node.kind == Node::Kind::list) {
    if (Node* element = find_element(node, part)) return *element;
    if (node.children.size() == 1 && (part.front() < '0' || part.front() > '9'))
      return enter(node.children.front(), part, place);
    throw InputError(
        place, fmt::format("{} has {} entries, and none is {}.", node.key, node.children.size(), quote(part)),
        fmt::format("Pick one by its name or its position from 1, as in {}.1.", node.key));
  }
  if (node.kind != Node::Kind::table) {
    throw InputError(place, fmt::format("{} is a single value, with no {} inside.", node.key, quote(part)),
                     "Shorten the key.");
  }
  const auto found = std::ranges::find(node.children, part, &Node::key);
  if (found != node.children.end()) return *found;
  // A single table stands for a list of one.
  if (const Node* name = node.find("name"); name != nullptr && name->text == part) return node;
  return node.children.emplace_back(Node{Node::Kind::table, std::string(part), place, 0, {}, {}});
}

}  // namespace

const Node* Node::find(std::string_view name) const {
  const auto found = std::ranges::find(children, name, &Node::key);
  return found == children.end() ? nullptr : &*found;
}

Node parse_scenario(std::string_view text, std::string_view name) {
  check_nesting(text, name);
  try {
    return convert(toml::parse(text), name, true, 0);
  } catch (const toml::parse_error& error) {
    const toml::source_position at = error.source().begin;
    throw InputError(fmt::format("{}:{}", name, at.line),
                     fmt::format("{} (column {}).", error.description(), at.column),
                     syntax_remedy(text, at.line));
  }
}

Node parse_value(std::string_view text, const std::string& place) {
  check_nesting(text, place);
  try {
    const toml::table table = toml::parse(fmt::format("value = {}", text));
    if (table.size() == 1) return convert(*table.get("value"), place, false, 0);
  } catch (const toml::parse_error& error) {
    if (text.starts_with('[') || text.starts_with('{'))
      throw InputError(place, fmt::format("{}.", error.description()), syntax_remedy(text, 1));
  }

  return {Node::Kind::text, {}, place, 0, std::string(text), {}};
}

std::vector<std::string> split_values(std::string_view text) {
  std::vector<std::string> values;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    if (c == '[' || c == '{') ++depth;
    if (c == ']' || c == '}') --depth;
    if (c == ',' && depth == 0) {
      values.emplace_back(trim(text.substr(start, at - start)));
      start = at + 1;
    }
    at = c == '"' || c == '\'' ? skip_string(text, at) : at + 1;
  }
  values.emplace_back(trim(text.substr(start)));
  return values;
}

std::string inline_text(const Node& node) {
  if (node.kind == Node::Kind::number) return fmt::format("{}", node.number);
  if (node.kind == Node::Kind::flag) return node.number != 0 ? "true" : "false";
  if (node.kind == Node::Kind::text) {
    std::string quoted = "\"";
    for (const char c : node.text) quoted += c == '"' || c == '\\' ? std::string{'\\', c} : std::string(1, c);
    return quoted + '"';
  }
  std::string text;
  for (const Node& child : node.children)
    text += fmt::format("{}{}{}{}", text.empty() ? "" : ", ", child.key, child.key.empty() ? "" : " = ",
                        inline_text(child));
  return node.kind == Node::Kind::list ? "[" + text + "]" : "{ " + text + " }";
}

void apply_override(Node& root, std::string_view assignment, std::string_view flag) {
  const std::string place = fmt::format("{} {}", flag, assignment.substr(0, 100));
  const std::size_t equals = assignment.find('=');
  std::string path(trim(assignment.substr(0, equals)));
  std::erase(path, ']');
  std::ranges::replace(path, '[', '.');
  if (equals == std::string_view::npos || path.empty() || path.starts_with('.') || path.ends_with('.') ||
      path.find("..") != std::string::npos) {
    throw InputError(place, "this is not of the form key=value.",
                     "Write, for example, --set simulation.paths=1e8.");
  }
  if (std::ranges::count(path, '.') > max_nesting) too_deep(place);
  Node* node = &root;
  for (std::size_t start = 0; start < path.size();) {
    const std::size_t end = std::min(path.find('.', start), path.size());
    node = &enter(*node, std::string_view(path).substr(start, end - start), place);
    start = end + 1;
  }
  Node value = parse_value(trim(assignment.substr(equals + 1)), place);
  value.key = node->key;
  *node = std::move(value);
}

}  // namespace cramer
