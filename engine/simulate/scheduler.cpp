#include "simulate/scheduler.hpp"

#include <algorithm>

#include "simulate/batch_run.hpp"

namespace cramer {
namespace {

// What a rank can ask of all the ranks after a round. The clock decides these, and no figure depends on them.
constexpr std::uint64_t round_was_long = 1;
constexpr std::uint64_t save_now = 2;
constexpr std::uint64_t stop_now = 4;
constexpr std::uint64_t give_up = 8;

constexpr double round_seconds = 0.1;
constexpr double seconds_to_wind_down = 5;

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

void Scheduler::expect(double work) {
  expected_ = work;
  done_ = 0;
}

std::uint64_t Scheduler::wishes(Clock::time_point round_start) const {
  if (interrupted_) return seconds_since(saved_) > seconds_to_wind_down ? give_up : 0;
  return (seconds_since(round_start) > round_seconds ? round_was_long : 0) |
         (control_.save && seconds_since(saved_) >= control_.save_every ? save_now : 0) |
         (control_.stop && control_.stop() ? stop_now | save_now : 0);
}

Tally Scheduler::run(const Batch& batch) {
  const std::uint64_t number = batches_++;
  const Ranks& ranks = control_.ranks;
  BatchRun run(simd_, batch, ranks, control_.journal.find(number));
  const bool replayed = run.finished();
  const auto record = [&] {
    run.collect();
    if (control_.save && ranks.leads() && !interrupted_ && !replayed)
      control_.journal.record(number, run.state(), run.finished());
  };

  std::uint64_t round = (interrupted_ ? 2 : 16) * ranks.count();
  while (!run.finished() && !(interrupted_ && run.paths() > 0)) {
    const Clock::time_point start = Clock::now();
    const std::uint64_t asked = run.advance(round, [&] { return wishes(start); });
    if ((asked & give_up) != 0) throw Interrupted();
    if ((asked & round_was_long) == 0 && round < batch.paths) round *= 2;
    if ((asked & save_now) != 0) {
      record();
      if (control_.save && ranks.leads()) control_.save(control_.journal);
      saved_ = Clock::now();
    }
    interrupted_ = interrupted_ || (asked & stop_now) != 0;
    if (control_.progress && expected_ > 0)
      control_.progress(
          std::min((done_ + static_cast<double>(run.paths()) * batch.work_per_path) / expected_, 1.0));
  }
  record();
  done_ += static_cast<double>(run.paths()) * batch.work_per_path;
  expected_ -= static_cast<double>(batch.paths - run.paths()) * batch.work_per_path;
  return run.take_tally();
}

}  // namespace cramer
