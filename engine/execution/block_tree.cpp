#include "execution/block_tree.hpp"

#include <algorithm>
#include <bit>
#include <functional>

namespace cramer {

std::vector<Subtree> cover_blocks(std::uint64_t first, std::uint64_t end) {
  std::vector<Subtree> subtrees;
  while (first < end) {
    std::uint64_t size = std::bit_floor(end - first);
    while (first % size != 0) size /= 2;
    subtrees.push_back({first, size, {}});
    first += size;
  }
  return subtrees;
}

void add_sums(std::vector<double>& to, const std::vector<double>& from) {
  std::ranges::transform(to, from, to.begin(), std::plus());
}

void BlockTree::append(Subtree subtree) {
  while (!stack_.empty() && stack_.back().size == subtree.size) {
    Subtree left = std::move(stack_.back());
    stack_.pop_back();
    add_sums(left.sums, subtree.sums);
    left.size *= 2;
    subtree = std::move(left);
  }
  stack_.push_back(std::move(subtree));
}

std::vector<double> BlockTree::total(std::size_t sums) const {
  std::vector<double> result(sums);
  for (std::size_t i = stack_.size(); i-- > 0;) add_sums(result, stack_[i].sums);
  return result;
}

}  // namespace cramer
