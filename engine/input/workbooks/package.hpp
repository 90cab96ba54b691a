#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace cramer {

/// An element's attributes. Names are without their prefixes, here and below.
class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}

  /// Empty if there is none.
  [[nodiscard]] std::string_view operator[](std::string_view name) const;

 private:
  const char** pairs_;
};

/// What to do as XML streams past.
struct XmlHandler {
  std::function<void(std::string_view element, const XmlAttributes&)> open{};
  std::function<void(std::string_view element)> close{};
  std::function<void(std::string_view)> text{};  ///< It may come in pieces.
  std::function<bool()> enough{};
};

/// The XML parts of a zip archive. Every failure is an `InputError`.
class Package {
 public:
  /// The bytes must outlive it. No part may unpack to more than `max_bytes`.
  Package(std::string_view bytes, std::string name, std::size_t max_bytes);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool has(const std::string& part) const;

  /// Once unpacked.
  [[nodiscard]] std::size_t size_of(const std::string& part) const;
  void read(const std::string& part, const XmlHandler& handler) const;

  [[noreturn]] void damaged(std::string_view how) const;
  [[noreturn]] void too_large() const;

 private:
  std::string name_;
  std::size_t max_bytes_;
  std::shared_ptr<void> archive_;  ///< libzip's, whose header stays out of this one.
};

}  // namespace cramer
