#pragma once

#include <cstdint>
#include <vector>

namespace cramer {

/// The sums of the blocks `first` to `first + size`, where the size is a power of two that divides `first`.
struct Subtree {
  std::uint64_t first = 0;
  std::uint64_t size = 0;
  std::vector<double> sums;
};

/// Cuts a range of blocks into the fewest subtrees, without their sums.
std::vector<Subtree> cover_blocks(std::uint64_t first, std::uint64_t end);

void add_sums(std::vector<double>& to, const std::vector<double>& from);

/// Pairwise summation that can stop after any block. However a range was cut, the total has the same bits.
class BlockTree {
 public:
  /// Subtrees must come in order and leave no gap.
  void append(Subtree subtree);

  [[nodiscard]] std::uint64_t blocks() const {
    return stack_.empty() ? 0 : stack_.back().first + stack_.back().size;
  }
  [[nodiscard]] const std::vector<Subtree>& subtrees() const { return stack_; }
  [[nodiscard]] std::vector<double> total(std::size_t sums) const;

 private:
  std::vector<Subtree> stack_;
};

}  // namespace cramer
