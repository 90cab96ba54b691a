#include "simulate/batch_run.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <bit>

#include "simulate/bytes.hpp"
#include "simulate/parallel.hpp"

namespace cramer {
namespace {

/// A precision target is first tested here, when standard errors have settled, then after each further
/// quarter.
constexpr std::uint64_t first_test = 16384;

/// About a million claims a block, within what fills the lanes and fits the cache.
std::uint64_t block_size(const Batch& batch) {
  return std::bit_floor(
      static_cast<std::uint64_t>(std::clamp(0x1p20 / batch.work_per_path, batch.least_block, 2048.0)));
}

}  // namespace

struct BatchRun::Histograms : tbb::enumerable_thread_specific<std::vector<Histogram>> {
  using enumerable_thread_specific::enumerable_thread_specific;
};

BatchRun::BatchRun(const kernels::Simd& simd, const Batch& batch, const Ranks& ranks, std::string_view state)
    : simd_(simd),
      batch_(batch),
      ranks_(ranks),
      block_size_(block_size(batch)),
      blocks_((batch.paths + block_size_ - 1) / block_size_),
      next_test_(batch.enough ? std::min(first_test / block_size_, blocks_) : blocks_),
      collected_(batch.histograms),
      fresh_(std::make_unique<Histograms>(collected_)) {
  if (state.empty()) return;
  ByteReader reader(state);
  if (reader.word() != signature())
    throw std::runtime_error("The checkpoint was written by a different build.\nRun without --resume.");
  next_test_ = reader.word();
  for (Subtree& subtree : reader.subtrees()) tree_.append(std::move(subtree));
  for (Histogram& histogram : collected_) reader.add_to(histogram);
}

BatchRun::~BatchRun() = default;

std::uint64_t BatchRun::signature() const {
  std::uint64_t hash = batch_.key.state();
  for (const std::uint64_t word : {batch_.paths, block_size_, batch_.sums, batch_.histograms})
    hash = kernels::mix(hash + word);
  return hash;
}

std::vector<double> BatchRun::sum_blocks(std::uint64_t first, std::uint64_t size) {
  std::vector<double> sums;
  if (size == 1) {
    const std::uint64_t first_path = first * block_size_;
    sums.resize(batch_.sums);
    batch_.simulate({simd_,
                     {batch_.key, first_path, std::min(block_size_, batch_.paths - first_path)},
                     sums,
                     fresh_->local()});
    return sums;
  }
  std::vector<double> later;
  run_both([&] { sums = sum_blocks(first, size / 2); },
           [&] { later = sum_blocks(first + size / 2, size / 2); });
  add_sums(sums, later);
  return sums;
}

std::uint64_t BatchRun::advance(std::uint64_t blocks, const std::function<std::uint64_t()>& flags) {
  blocks = std::min(blocks, next_test_ - tree_.blocks());
  const auto start_of = [&](std::size_t rank) { return tree_.blocks() + blocks * rank / ranks_.count(); };
  std::vector<Subtree> own = cover_blocks(start_of(ranks_.rank()), start_of(ranks_.rank() + 1));
  for_each_index(own.size(), [&](std::size_t i) { own[i].sums = sum_blocks(own[i].first, own[i].size); });

  ByteWriter writer;
  writer.put(signature());
  writer.put(flags());
  writer.put(own);
  std::uint64_t raised = 0;
  for (const std::string& message : ranks_.gather(writer.bytes)) {
    ByteReader reader(message);
    if (reader.word() != signature())
      throw std::runtime_error(
          "The ranks have fallen out of step.\nGive every node the same build and the same libraries.");
    raised |= reader.word();
    for (Subtree& subtree : reader.subtrees()) tree_.append(std::move(subtree));
  }
  if (finished() && next_test_ < blocks_ && !batch_.enough({paths(), tree_.total(batch_.sums), {}}))
    next_test_ = std::min(next_test_ + next_test_ / 4, blocks_);
  return raised;
}

void BatchRun::collect() {
  if (collected_.empty()) return;
  std::vector<Histogram> own(collected_.size());
  std::vector<Histogram>& target = ranks_.count() == 1 ? collected_ : own;
  for_each_index(target.size(), [&](std::size_t i) {
    for (std::vector<Histogram>& thread : *fresh_) target[i].absorb(std::exchange(thread[i], {}));
  });
  if (ranks_.count() == 1) return;
  // One at a time, because every rank receives those of all.
  for (std::size_t i = 0; i < own.size(); ++i) {
    ByteWriter writer;
    writer.put(std::exchange(own[i], {}));
    for (const std::string& message : ranks_.gather(writer.bytes)) ByteReader(message).add_to(collected_[i]);
  }
}

std::string BatchRun::state() const {
  ByteWriter writer;
  writer.put(signature());
  writer.put(next_test_);
  writer.put(tree_.subtrees());
  for (const Histogram& histogram : collected_) writer.put(histogram);
  return std::move(writer.bytes);
}

Tally BatchRun::take_tally() { return {paths(), tree_.total(batch_.sums), std::move(collected_)}; }

}  // namespace cramer
