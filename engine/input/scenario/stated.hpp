#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "input/scenario/node.hpp"
#include "numerics/constants.hpp"

namespace cramer {

/// A table of a scenario that has been accepted, by this release or an earlier one, to be put into words.
/// Unlike `Section` it refuses nothing: what is absent has its fallback.
class Stated {
 public:
  /// The node may be null, and must outlive this.
  explicit Stated(const Node* node) : node_(node) {}

  [[nodiscard]] const Node* find(std::string_view key) const {
    return node_ != nullptr ? node_->find(key) : nullptr;
  }
  [[nodiscard]] bool has(std::string_view key) const { return find(key) != nullptr; }
  [[nodiscard]] double number(std::string_view key, double fallback = not_a_number) const;
  [[nodiscard]] bool flag(std::string_view key) const;
  [[nodiscard]] std::string text(std::string_view key, std::string_view fallback = {}) const;
  [[nodiscard]] Stated section(std::string_view key) const { return Stated(find(key)); }

  // One value, or a list of them.
  [[nodiscard]] std::vector<double> numbers(std::string_view key) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view key) const;
  [[nodiscard]] std::vector<Stated> sections(std::string_view key) const;

  [[nodiscard]] const Node* node() const { return node_; }

 private:
  [[nodiscard]] std::vector<const Node*> elements(std::string_view key, Node::Kind kind) const;

  const Node* node_;
};

}  // namespace cramer
