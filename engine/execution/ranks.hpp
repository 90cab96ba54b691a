#pragma once

#include <functional>
#include <string>
#include <vector>

namespace cramer {

/// The processes that share a run. Each runs the whole study, and only the blocks of paths are divided.
class Ranks {
 public:
  /// Gives every rank the messages of all, in the order of the ranks.
  using Exchange = std::function<std::vector<std::string>(std::string)>;

  /// A process on its own.
  Ranks() = default;
  Ranks(std::size_t rank, std::size_t count, Exchange exchange)
      : rank_(rank), count_(count), exchange_(std::move(exchange)) {}

  [[nodiscard]] std::size_t rank() const { return rank_; }
  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] bool leads() const { return rank_ == 0; }

  /// An exchange, inside `together`.
  [[nodiscard]] std::vector<std::string> gather(const std::string& message) const;

  /// Runs `work` on every rank. If it throws on any, it throws on all with the same message, so that no rank
  /// is left waiting. An `InputError` stays one. Calls do not nest.
  void together(const std::function<void()>& work) const;

  /// Runs `work` on every rank, inside `together`. False on all if it threw `Interrupted` on any. Calls may
  /// nest.
  [[nodiscard]] bool unless_interrupted(const std::function<void()>& work) const;

  /// Runs `work` on the first rank, as `together` does, and gives every rank its text.
  [[nodiscard]] std::string from_leader(const std::function<std::string()>& work) const;

 private:
  [[nodiscard]] std::vector<std::string> exchange(char kind, const std::string& message) const;

  std::size_t rank_ = 0;
  std::size_t count_ = 1;
  Exchange exchange_;
};

}  // namespace cramer
