#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

// oneTBB behind plain functions. Work on other threads keeps the caller's `Monitor`.
namespace cramer {

/// The processors that this process may use.
int default_threads();

/// Sets the most threads that all of the process's parallel work may use, which may be more than its
/// processors. That is for a program to decide: the library never makes one.
class ThreadAllowance {
 public:
  explicit ThreadAllowance(int threads);
  ThreadAllowance(const ThreadAllowance&) = delete;
  ThreadAllowance& operator=(const ThreadAllowance&) = delete;
  ~ThreadAllowance();

 private:
  struct Control;
  std::unique_ptr<Control> control_;
};

/// Runs `work`, and all parallel calls inside it, on this many threads or as many as the process allows.
void with_threads(int threads, const std::function<void()>& work);

/// The number that the enclosing `with_threads` got.
int current_threads();

void run_both(const std::function<void()>& first, const std::function<void()>& second);
void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work);

/// `make(0)`, `make(1)`, ..., worked out in parallel.
template <class Make>
auto map_indices(std::size_t count, const Make& make) {
  using Value = decltype(make(count));
  std::vector<std::unique_ptr<Value>> made(count);
  for_each_index(count, [&](std::size_t i) { made[i] = std::make_unique<Value>(make(i)); });
  std::vector<Value> values;
  values.reserve(count);
  for (const std::unique_ptr<Value>& value : made) values.push_back(std::move(*value));
  return values;
}

}  // namespace cramer
