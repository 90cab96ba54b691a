#include "simulate/ranks.hpp"

#include "cramer/input_error.hpp"

namespace cramer {
namespace {

constexpr char content = 'c';
constexpr char bad_input = 'i';
constexpr char failure = 'f';

/// A failure that every rank has been told of.
struct SharedFailure {
  char kind;
  std::string message;
};

}  // namespace

std::vector<std::string> Ranks::exchange(char kind, const std::string& message) const {
  std::vector<std::string> messages = exchange_(message + kind);
  for (std::string& each : messages) {
    const char own_kind = each.back();
    each.pop_back();
    if (own_kind != content) throw SharedFailure{own_kind, each};
  }
  return messages;
}

std::vector<std::string> Ranks::gather(const std::string& message) const {
  return count_ == 1 ? std::vector{message} : exchange(content, message);
}

// A rank that fails sends the news in place of whatever the others expect next.
void Ranks::together(const std::function<void()>& work) const {
  if (count_ == 1) return work();
  try {
    SharedFailure own{content, {}};
    try {
      work();
    } catch (const InputError& error) {
      own = {bad_input, error.what()};
    } catch (const std::exception& error) {
      own = {failure, error.what()};
    }
    static_cast<void>(exchange(own.kind, own.message));
  } catch (const SharedFailure& shared) {
    if (shared.kind == bad_input) throw InputError(shared.message);
    throw std::runtime_error(shared.message);
  }
}

std::string Ranks::from_leader(const std::function<std::string()>& work) const {
  std::string text;
  together([&] { text = gather(leads() ? work() : "").front(); });
  return text;
}

}  // namespace cramer
