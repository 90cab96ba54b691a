#include "execution/scheduler.hpp"

#include <algorithm>
#include <bit>

#include "execution/batch_run.hpp"
#include "execution/parallel.hpp"

namespace cramer {
namespace {

// Rounds are kept between these lengths: long enough to keep all threads busy, and short enough to answer a
// signal.
constexpr double short_round_seconds = 0.06;
constexpr double long_round_seconds = 0.2;

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

void Scheduler::expect(double work, std::string stage) {
  announced_ = work;
  begin_stage(std::move(stage), work);
}

std::uint64_t Scheduler::first_round() {
  if (first_round_ > 0) return first_round_;
  // All ranks must take the same rounds, whatever their threads.
  int fewest = current_threads();
  for (const std::string& threads : control_.ranks.gather(std::to_string(fewest)))
    fewest = std::min(fewest, std::stoi(threads));
  return first_round_ =
             std::bit_ceil(static_cast<std::uint64_t>(std::max(fewest, 2))) * control_.ranks.count();
}

RoundVerdict Scheduler::judge_round(Clock::time_point start, std::uint64_t own_blocks) const {
  const Monitor* monitor = control_.monitor;
  const double seconds = seconds_since(start);
  const auto threads = static_cast<std::uint64_t>(current_threads());
  return {.long_enough = seconds > short_round_seconds && own_blocks >= threads,
          .too_long = seconds > long_round_seconds,
          .can_shrink = seconds > long_round_seconds && own_blocks >= 2 * threads,
          .save = control_.save && seconds_since(saved_) >= control_.save_every,
          .stop = monitor != nullptr && monitor->stop_requested(),
          .out_of_time = monitor != nullptr && monitor->out_of_time()};
}

void Scheduler::save_checkpoint() {
  if (control_.save && control_.ranks.leads()) control_.save(control_.journal);
  saved_ = Clock::now();
}

bool Scheduler::attempt(const std::function<void()>& work) {
  if (control_.ranks.unless_interrupted(work)) return true;
  if (!interrupted_) save_checkpoint();
  interrupted_ = cut_short_ = true;
  return false;
}

Tally Scheduler::run(const Batch& batch) {
  if (cut_short_) throw Interrupted();
  const MonitorScope scope(control_.monitor);
  const std::uint64_t number = batches_++;
  const Ranks& ranks = control_.ranks;
  BatchRun run(simd_, batch, ranks, control_.journal.find(number));
  const bool replayed = run.finished();
  const bool winding_down = interrupted_;
  const auto record = [&] {
    run.collect();
    if (control_.save && ranks.leads() && !winding_down && !replayed)
      control_.journal.record(number, run.state(), run.finished());
  };

  // Later batches are expected to meet their targets as early as this one.
  const double full_work = static_cast<double>(batch.paths) * batch.work_per_path;
  if (announced_ < full_work / 2) expect(full_work);
  announced_ = std::max(announced_ - full_work, 0.0);
  const auto show = [&](std::uint64_t new_paths) {
    const double likely = run.likely_paths();
    revise_stage((likely - static_cast<double>(run.paths() - new_paths)) * batch.work_per_path +
                 announced_ * likely / std::max(static_cast<double>(batch.paths), 1.0));
    advance_stage(static_cast<double>(new_paths) * batch.work_per_path);
  };

  std::uint64_t round = first_round();
  while (!run.finished() && !(interrupted_ && run.paths() > 0)) {
    const Clock::time_point start = Clock::now();
    const std::uint64_t before = run.paths();
    const RoundVerdict verdict =
        run.advance(round, [&] { return judge_round(start, round / ranks.count()); });
    if (verdict.can_shrink) round /= 2;
    if (!verdict.long_enough && round < batch.paths) round *= 2;
    // A round of such slow blocks may be given up, and with it whatever has not been collected.
    if (verdict.too_long && !verdict.can_shrink) run.collect();
    if (!interrupted_ && (verdict.save || verdict.stop)) {
      record();
      save_checkpoint();
    }
    interrupted_ = interrupted_ || verdict.stop;
    if (run.paths() == 0 || (winding_down && verdict.out_of_time)) throw Interrupted();
    if (run.paths() > before) show(run.paths() - before);
  }
  if (interrupted_) {
    run.collect();
  } else {
    record();
  }
  if (replayed) show(0);
  return run.take_tally();
}

}  // namespace cramer
