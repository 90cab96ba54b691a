#pragma once

#include <cstddef>
#include <memory>
#include <span>

namespace cramer::kernels {

/// Numbers that start on a cache line and are not initialised.
template <class T>
class Buffer {
  using Array = T[];  // NOLINT(modernize-avoid-c-arrays): std::vector would initialise it.

 public:
  explicit Buffer(std::size_t size) : owner_(std::make_unique_for_overwrite<Array>(size + line / sizeof(T))) {
    void* first = owner_.get();
    std::size_t room = size * sizeof(T) + line;
    values_ = {static_cast<T*>(std::align(line, size * sizeof(T), first, room)), size};
  }

  [[nodiscard]] T* data() const { return values_.data(); }
  [[nodiscard]] std::span<T> span() const { return values_; }

 private:
  static constexpr std::size_t line = 64;

  std::unique_ptr<Array> owner_;
  std::span<T> values_;
};

}  // namespace cramer::kernels
