#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace cramer {

/// The state of each batch of a run, by the batch's number. A resumed study starts from its beginning, and
/// the scheduler takes each batch up where the journal leaves it.
class Journal {
 public:
  Journal() = default;
  explicit Journal(std::string_view bytes);

  /// Empty if there is none.
  [[nodiscard]] std::string_view find(std::uint64_t batch) const;

  /// Once the journal is large, it forgets each batch that finishes: a resumed run repeats those.
  void record(std::uint64_t batch, std::string state, bool finished);

  [[nodiscard]] std::string bytes() const;

 private:
  std::map<std::uint64_t, std::string> states_;
  std::size_t size_ = 0;
};

}  // namespace cramer
