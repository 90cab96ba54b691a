#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "input/scenario/scenario.hpp"
#include "numerics/range.hpp"

namespace cramer {

using Keys = std::vector<std::string_view>;

/// The `name` of each item.
template <class Items>
Keys names_of(const Items& items) {
  Keys names;
  names.reserve(std::size(items));
  for (const auto& item : items) names.emplace_back(item.name);
  return names;
}

/// A table of a scenario. Each getter returns a valid value or throws an `InputError` with file and line.
class Section {
 public:
  explicit Section(Scenario& scenario) : scenario_(&scenario), node_(&scenario.root()) {}

  /// Refuses any other key. Call it first, so that a misspelt key is not reported as a missing one.
  void allow(const Keys& keys) const;

  /// The same table, in which `allow` also accepts these keys, which someone else reads.
  [[nodiscard]] Section also_allowing(const Keys& keys) const;

  [[nodiscard]] bool has(std::string_view key) const { return node_->find(key) != nullptr; }
  [[nodiscard]] bool is_list(std::string_view key) const { return is(key, Node::Kind::list); }
  [[nodiscard]] bool is_number(std::string_view key) const { return is(key, Node::Kind::number); }

  [[nodiscard]] bool is_false(std::string_view key) const {
    return is(key, Node::Kind::flag) && !flag(key, true);
  }

  /// Demands exactly one of two keys. True if it is the first.
  bool either(std::string_view first, std::string_view second) const;  // NOLINT(modernize-use-nodiscard)

  [[nodiscard]] double number(std::string_view key, Range range) const;
  [[nodiscard]] double number(std::string_view key, Range range, double fallback) const;
  [[nodiscard]] double positive(std::string_view key) const { return number(key, Range::positive()); }
  [[nodiscard]] double non_negative(std::string_view key) const { return number(key, Range::non_negative()); }
  [[nodiscard]] double between(std::string_view key, double low, double high) const {
    return number(key, {low, high});
  }

  /// A whole number, exact even where a double is not.
  [[nodiscard]] std::uint64_t count(std::string_view key, double low, double high,
                                    std::uint64_t fallback) const;

  [[nodiscard]] bool flag(std::string_view key, bool fallback) const;
  [[nodiscard]] std::string text(std::string_view key) const;
  [[nodiscard]] std::string text(std::string_view key, std::string_view fallback) const;

  /// The position among `options` of the key's text. The second form defaults to the first option.
  [[nodiscard]] std::size_t choice(std::string_view key, const Keys& options) const;
  [[nodiscard]] std::size_t choice_or_first(std::string_view key, const Keys& options) const;

  /// `choice` for a key that decides which other keys are allowed, so that `allow` cannot come first.
  [[nodiscard]] std::size_t family(const Keys& options, std::string_view key = "family") const;

  // One value, or a list of at least one.
  [[nodiscard]] std::vector<double> numbers(std::string_view key, Range range,
                                            std::size_t most = 10'000) const;
  [[nodiscard]] std::vector<double> numbers_or(std::string_view key, Range range,
                                               std::vector<double> fallback) const;
  /// A list of `size` lists of as many numbers, row by row.
  [[nodiscard]] std::vector<double> matrix(std::string_view key, Range range, std::size_t size) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view key) const;
  [[nodiscard]] std::vector<std::size_t> choices(std::string_view key, const Keys& options) const;
  [[nodiscard]] std::vector<std::size_t> choices_or_all(std::string_view key, const Keys& options) const;
  [[nodiscard]] std::vector<Section> sections(std::string_view key, std::size_t most) const;

  [[nodiscard]] Section section(std::string_view key) const;

  /// An absent table reads as an empty one, and an absent list of tables as none.
  [[nodiscard]] Section optional_section(std::string_view key) const;
  [[nodiscard]] std::vector<Section> optional_sections(std::string_view key, std::size_t most) const;

  /// The key's full name, such as `premium.loading`.
  [[nodiscard]] std::string name(std::string_view key) const;

  /// Where the key stands or, if it is absent, where this table does.
  [[nodiscard]] const std::string& place(std::string_view key = {}) const;

  [[noreturn]] void fail(std::string_view key, std::string_view cause, std::string_view remedy) const;

  /// For a value that is valid, but probably a slip.
  void caution(std::string_view key, std::string_view cause, std::string_view remedy) const;

  [[nodiscard]] const Node& node() const { return *node_; }
  [[nodiscard]] Scenario& scenario() const { return *scenario_; }

 private:
  [[nodiscard]] bool is(std::string_view key, Node::Kind kind) const;
  [[noreturn]] void refuse(const Node& unknown, const Keys& keys) const;
  [[nodiscard]] const Node& require(std::string_view key, std::string_view wanted) const;
  [[nodiscard]] std::vector<const Node*> elements(std::string_view key, std::string_view wanted,
                                                  std::size_t most) const;
  [[nodiscard]] double number_of(const Node& node, std::string_view key, Range range) const;
  [[nodiscard]] const Node& of_kind(const Node& node, std::string_view key, Node::Kind kind,
                                    std::string_view wanted) const;
  [[nodiscard]] std::size_t choice_of(const Node& node, std::string_view key, const Keys& options) const;
  [[nodiscard]] Section inner(const Node& node, std::string_view key) const;

  Scenario* scenario_;
  const Node* node_;
  std::string path_;
  Keys also_allowed_;
  const Node* outer_ = nullptr;  ///< Set for an absent table, whose place is that of the table around it.
};

}  // namespace cramer
