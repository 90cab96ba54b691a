#pragma once

#include <cstddef>
#include <functional>

// oneTBB behind plain functions.
namespace cramer {

/// The processors that this process may use.
int default_threads();

/// Runs `work`, and all parallel calls inside it, on this many threads.
void with_threads(int threads, const std::function<void()>& work);

/// The number that the enclosing `with_threads` set.
int current_threads();

void run_both(const std::function<void()>& first, const std::function<void()>& second);
void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work);

}  // namespace cramer
