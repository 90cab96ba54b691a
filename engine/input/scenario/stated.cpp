#include "input/scenario/stated.hpp"

namespace cramer {
std::vector<const Node*> Stated::elements(std::string_view key, Node::Kind kind) const {
  const Node* value = find(key);
  if (value == nullptr) return {};
  if (value->kind == kind) return {value};
  std::vector<const Node*> found;
  for (const Node& child : value->children) {
    if (value->kind == Node::Kind::list && child.kind == kind) found.push_back(&child);
  }
  return found;
}

double Stated::number(std::string_view key, double fallback) const {
  const std::vector<double> all = numbers(key);
  return all.empty() ? fallback : all.front();
}

bool Stated::flag(std::string_view key) const {
  const std::vector<const Node*> flags = elements(key, Node::Kind::flag);
  return !flags.empty() && flags.front()->number != 0;
}

std::string Stated::text(std::string_view key, std::string_view fallback) const {
  const std::vector<std::string> all = texts(key);
  return all.empty() ? std::string(fallback) : all.front();
}

std::vector<double> Stated::numbers(std::string_view key) const {
  std::vector<double> all;
  for (const Node* node : elements(key, Node::Kind::number)) all.push_back(node->number);
  return all;
}

std::vector<std::string> Stated::texts(std::string_view key) const {
  std::vector<std::string> all;
  for (const Node* node : elements(key, Node::Kind::text)) all.push_back(node->text);
  return all;
}

std::vector<Stated> Stated::sections(std::string_view key) const {
  std::vector<Stated> all;
  for (const Node* node : elements(key, Node::Kind::table)) all.emplace_back(node);
  return all;
}

}  // namespace cramer
