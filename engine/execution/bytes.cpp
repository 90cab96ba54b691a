#include "execution/bytes.hpp"

namespace cramer {

void ByteWriter::put(std::string_view text) {
  put(text.size());
  bytes += text;
}

void ByteWriter::put(const std::vector<Subtree>& subtrees) {
  put(subtrees.size());
  for (const Subtree& subtree : subtrees) {
    put(subtree.first);
    put(subtree.size);
    put(subtree.sums.size());
    append(subtree.sums.data(), subtree.sums.size() * sizeof(double));
  }
}

void ByteWriter::put(const Histogram& histogram) {
  const std::vector<Histogram::Bucket> buckets = histogram.unordered_buckets();
  put(buckets.size());
  append(buckets.data(), buckets.size() * sizeof(Histogram::Bucket));
}

std::string_view ByteReader::take(std::size_t count, std::size_t size) {
  if (count > rest_.size() / size) throw std::out_of_range("a stored tally is cut short");
  const std::string_view bytes = rest_.substr(0, count * size);
  rest_.remove_prefix(bytes.size());
  return bytes;
}

std::vector<Subtree> ByteReader::subtrees() {
  std::vector<Subtree> found;
  for (std::uint64_t left = word(); left > 0; --left)
    found.push_back({word(), word(), array<double>(word())});
  return found;
}

void ByteReader::add_to(Histogram& histogram) { histogram.add_buckets(array<Histogram::Bucket>(word())); }

}  // namespace cramer
