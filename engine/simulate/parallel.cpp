#include "simulate/parallel.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>
#include <oneapi/tbb/task_arena.h>

#include "simulate/cpu_quota.hpp"

namespace cramer {

// oneTBB knows the affinity mask, but not the quota.
int default_threads() {
  const int allowed = tbb::info::default_concurrency();
  return std::min(allowed, cpu_quota().value_or(allowed));
}

void with_threads(int threads, const std::function<void()>& work) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                  static_cast<std::size_t>(threads));
  tbb::task_arena(threads).execute(work);
}

int current_threads() { return tbb::this_task_arena::max_concurrency(); }

void run_both(const std::function<void()>& first, const std::function<void()>& second) {
  tbb::parallel_invoke(first, second);
}

void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work) {
  tbb::parallel_for(std::size_t{0}, count, work);
}

}  // namespace cramer
