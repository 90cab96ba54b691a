#include "execution/batch_run.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <bit>
#include <iterator>
#include <tuple>

#include "execution/bytes.hpp"
#include "execution/parallel.hpp"

namespace cramer {
namespace {

/// About a million claims a block, within what fills the lanes and fits the cache.
std::uint64_t block_size(const Batch& batch) {
  return std::bit_floor(static_cast<std::uint64_t>(
      std::max(std::min(0x1p20 / batch.work_per_path, 2048.0), batch.least_block)));
}

/// In pairs, so that many threads' histograms are no wait. The parts are used up.
Histogram merged(std::span<Histogram> parts) {
  if (parts.size() == 1) return std::move(parts.front());
  Histogram first;
  Histogram second;
  run_both([&] { first = merged(parts.first(parts.size() / 2)); },
           [&] { second = merged(parts.subspan(parts.size() / 2)); });
  first.absorb(std::move(second));
  return first;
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
      next_test_(batch.target ? std::min((first_target_test + block_size_ - 1) / block_size_, blocks_)
                              : blocks_),
      collected_next_test_(next_test_),
      collected_(batch.histograms),
      fresh_(std::make_unique<Histograms>(collected_)) {
  if (state.empty()) return;
  ByteReader reader(state);
  if (reader.word() != signature())
    throw std::runtime_error("The checkpoint was written by a different build.\nRun without --resume.");
  next_test_ = reader.word();
  for (Subtree& subtree : reader.subtrees()) tree_.append(std::move(subtree));
  for (Histogram& histogram : collected_) reader.add_to(histogram);
  collected_tree_ = tree_;
  collected_next_test_ = next_test_;
}

BatchRun::~BatchRun() = default;

std::uint64_t BatchRun::signature() const {
  std::uint64_t hash = batch_.key.state();
  for (const std::uint64_t word : {batch_.paths, block_size_, batch_.sums, batch_.histograms.size()})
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

double BatchRun::likely_paths() const {
  if (finished()) return static_cast<double>(paths());
  const auto most = static_cast<double>(batch_.paths);
  return std::min(std::max(growth_needed_ * static_cast<double>(paths_tested_),
                           static_cast<double>(next_test_ * block_size_)),
                  most);
}

RoundVerdict BatchRun::advance(std::uint64_t blocks, const std::function<RoundVerdict()>& judge) {
  blocks = std::min(blocks, next_test_ - tree_.blocks());
  const auto start_of = [&](std::size_t rank) { return tree_.blocks() + blocks * rank / ranks_.count(); };
  std::vector<Subtree> own = cover_blocks(start_of(ranks_.rank()), start_of(ranks_.rank() + 1));
  RoundVerdict verdict;
  try {
    for_each_index(own.size(), [&](std::size_t i) { own[i].sums = sum_blocks(own[i].first, own[i].size); });
    verdict = judge();
  } catch (const Interrupted&) {
    verdict = {.stop = true, .out_of_time = true, .given_up = true};
  }

  ByteWriter writer;
  writer.put(signature());
  writer.put(std::bit_cast<std::uint64_t>(verdict));
  writer.put(own);
  std::uint64_t joint = 0;
  std::vector<Subtree> all;
  for (const std::string& message : ranks_.gather(writer.bytes)) {
    ByteReader reader(message);
    if (reader.word() != signature())
      throw std::runtime_error(
          "The ranks have fallen out of step.\nGive every node the same build and the same libraries.");
    joint |= reader.word();
    std::ranges::move(reader.subtrees(), std::back_inserter(all));
  }
  verdict = std::bit_cast<RoundVerdict>(joint);
  if (verdict.given_up) {
    if (!collected_.empty()) std::tie(tree_, next_test_) = std::tie(collected_tree_, collected_next_test_);
    fresh_->clear();
    return verdict;
  }
  for (Subtree& subtree : all) tree_.append(std::move(subtree));
  if (finished() && next_test_ < blocks_) test_target();
  return verdict;
}

void BatchRun::test_target() {
  // Every rank must come to the same end here, so no stop may cut it short.
  const MonitorScope unwatched(nullptr);
  paths_tested_ = paths();
  growth_needed_ = batch_.target({paths(), tree_.total(batch_.sums), {}});
  if (growth_needed_ > 1)
    next_test_ = std::min(next_test_ + std::max<std::uint64_t>(next_test_ / 4, 1), blocks_);
}

void BatchRun::collect() {
  if (collected_.empty()) return;
  collected_tree_ = tree_;
  collected_next_test_ = next_test_;
  std::vector<Histogram> own = batch_.histograms;
  std::vector<Histogram>& target = ranks_.count() == 1 ? collected_ : own;
  for_each_index(target.size(), [&](std::size_t i) {
    std::vector<Histogram> parts;
    for (std::vector<Histogram>& thread : *fresh_)
      parts.push_back(std::exchange(thread[i], batch_.histograms[i]));
    if (!parts.empty()) target[i].absorb(merged(parts));
  });
  if (ranks_.count() == 1) return;
  // A few at a time: every rank receives those of all, and on a busy machine every exchange is a wait.
  constexpr std::size_t at_once = 16;
  for (std::size_t first = 0; first < own.size(); first += at_once) {
    const std::size_t end = std::min(first + at_once, own.size());
    ByteWriter writer;
    for (std::size_t i = first; i < end; ++i) writer.put(std::exchange(own[i], {}));
    for (const std::string& message : ranks_.gather(writer.bytes)) {
      ByteReader reader(message);
      for (std::size_t i = first; i < end; ++i) reader.add_to(collected_[i]);
    }
  }
}

std::string BatchRun::state() const {
  ByteWriter writer;
  writer.put(signature());
  writer.put(next_test_);
  writer.put(tree_.subtrees());
  std::vector<ByteWriter> parts(collected_.size());
  for_each_index(parts.size(), [&](std::size_t i) { parts[i].put(collected_[i]); });
  for (const ByteWriter& part : parts) writer.bytes += part.bytes;
  return std::move(writer.bytes);
}

Tally BatchRun::take_tally() { return {paths(), tree_.total(batch_.sums), std::move(collected_)}; }

}  // namespace cramer
