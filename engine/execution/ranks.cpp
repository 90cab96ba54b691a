#include "execution/ranks.hpp"

#include "cramer/input_error.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

constexpr char content = 'c';
constexpr char bad_input = 'i';
constexpr char failure = 'f';
constexpr char stopped = 's';

/// A failure that every rank has been told of.
struct SharedFailure {
  char kind;
  std::string message;
};

/// An interruption that every rank has been told of.
struct SharedStop {};

}  // namespace

std::vector<std::string> Ranks::exchange(char kind, const std::string& message) const {
  std::vector<std::string> messages = exchange_(message + kind);
  bool any_stopped = false;
  for (std::string& each : messages) {
    const char own_kind = each.back();
    each.pop_back();
    if (own_kind == bad_input || own_kind == failure) throw SharedFailure{own_kind, each};
    any_stopped = any_stopped || own_kind == stopped;
  }
  if (any_stopped) throw SharedStop();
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
    } catch (const std::bad_alloc&) {
      own = {failure, "A rank ran out of memory.\nUse fewer ranks a node, a smaller grid or less data."};
    } catch (const std::exception& error) {
      own = {failure, error.what()};
    }
    static_cast<void>(exchange(own.kind, own.message));
  } catch (const SharedFailure& shared) {
    if (shared.kind == bad_input) throw InputError(shared.message);
    throw std::runtime_error(shared.message);
  }
}

// The ranks enter together, so that all of them take the news of a stop to be about this call and no outer
// one.
bool Ranks::unless_interrupted(const std::function<void()>& work) const {
  static_cast<void>(gather(""));
  try {
    char own = content;
    try {
      work();
    } catch (const Interrupted&) {
      own = stopped;
    }
    if (count_ > 1) static_cast<void>(exchange(own, ""));
    return own == content;
  } catch (const SharedStop&) {
    return false;
  }
}

std::string Ranks::from_leader(const std::function<std::string()>& work) const {
  std::string text;
  together([&] { text = gather(leads() ? work() : "").front(); });
  return text;
}

}  // namespace cramer
