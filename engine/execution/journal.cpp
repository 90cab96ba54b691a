#include "execution/journal.hpp"

#include "execution/bytes.hpp"

namespace cramer {

Journal::Journal(std::string_view bytes) {
  if (bytes.empty()) return;
  ByteReader reader(bytes);
  for (std::uint64_t left = reader.word(); left > 0; --left) {
    const std::uint64_t batch = reader.word();
    record(batch, std::string(reader.text()), false);
  }
}

std::string_view Journal::find(std::uint64_t batch) const {
  const auto found = states_.find(batch);
  return found == states_.end() ? std::string_view() : found->second;
}

void Journal::record(std::uint64_t batch, std::string state, bool finished) {
  constexpr std::size_t large = std::size_t{128} << 20;
  size_ -= find(batch).size();
  states_.erase(batch);
  if (finished && size_ > large) return;
  size_ += state.size();
  states_[batch] = std::move(state);
}

std::string Journal::bytes() const {
  ByteWriter writer;
  writer.put(states_.size());
  for (const auto& [batch, state] : states_) {
    writer.put(batch);
    writer.put(state);
  }
  return std::move(writer.bytes);
}

}  // namespace cramer
