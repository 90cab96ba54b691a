#pragma once

#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "execution/block_tree.hpp"
#include "execution/histogram.hpp"

// Tallies as bytes, for checkpoints and for other ranks. Both ends are the same build, so numbers go as they
// are.
namespace cramer {

class ByteWriter {
 public:
  void put(std::uint64_t word) { append(&word, sizeof word); }
  void put(std::string_view text);
  void put(const std::vector<Subtree>& subtrees);
  void put(const Histogram& histogram);

  std::string bytes;

 private:
  void append(const void* data, std::size_t size) { bytes.append(static_cast<const char*>(data), size); }
};

/// Throws `std::out_of_range` if the bytes run out.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  std::uint64_t word() { return array<std::uint64_t>(1).front(); }
  std::string_view text() { return take(word(), 1); }
  std::vector<Subtree> subtrees();

  void add_to(Histogram& histogram);

 private:
  std::string_view take(std::size_t count, std::size_t size);

  template <class Item>
  std::vector<Item> array(std::size_t count) {
    const std::string_view bytes = take(count, sizeof(Item));
    std::vector<Item> items(count);
    if (count > 0) std::memcpy(static_cast<void*>(items.data()), bytes.data(), bytes.size());
    return items;
  }

  std::string_view rest_;
};

}  // namespace cramer
