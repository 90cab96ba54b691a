#include "execution/parallel.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>
#include <oneapi/tbb/task_arena.h>

#include "execution/cpu_quota.hpp"
#include "monitor/monitor.hpp"

namespace cramer {
namespace {

template <class... Arguments>
auto watched(const std::function<void(Arguments...)>& work) {
  return [&work, monitor = current_monitor()](Arguments... arguments) {
    const MonitorScope scope(monitor);
    work(arguments...);
  };
}

}  // namespace

// oneTBB knows the affinity mask, but not the quota.
int default_threads() {
  const int allowed = tbb::info::default_concurrency();
  return std::min(allowed, cpu_quota().value_or(allowed));
}

struct ThreadAllowance::Control : tbb::global_control {
  using global_control::global_control;
};

ThreadAllowance::ThreadAllowance(int threads)
    : control_(
          std::make_unique<Control>(Control::max_allowed_parallelism, static_cast<std::size_t>(threads))) {}
ThreadAllowance::~ThreadAllowance() = default;

void with_threads(int threads, const std::function<void()>& work) {
  const std::size_t allowed = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  tbb::task_arena(static_cast<int>(std::min(static_cast<std::size_t>(threads), allowed)))
      .execute(watched(work));
}

int current_threads() { return tbb::this_task_arena::max_concurrency(); }

void run_both(const std::function<void()>& first, const std::function<void()>& second) {
  tbb::parallel_invoke(watched(first), watched(second));
}

void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work) {
  tbb::parallel_for(std::size_t{0}, count, watched(work));
}

}  // namespace cramer
