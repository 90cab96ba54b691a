#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <limits>
#include <mutex>
#include <string>

// How a run is watched and stopped from outside. The clock decides all of this, and no figure of a finished
// run depends on it.
namespace cramer {

/// Thrown through work that a stop cuts short.
struct Interrupted {};

struct Progress {
  std::string stage;
  double share = std::numeric_limits<double>::quiet_NaN();  ///< Of the stage; NaN if its length is unknown.
  double seconds = 0;                                       ///< Since the stage began.
};

/// One for each run. Any thread may call any function.
class Monitor {
 public:
  /// Safe in a signal handler.
  void request_stop() noexcept;
  [[nodiscard]] bool stop_requested() const noexcept { return stop_time_ != 0; }
  /// A stopped run gets a quarter of a second to reach a point at which it can keep what it has.
  [[nodiscard]] bool out_of_time() const noexcept;

  /// `work` is in any unit, and 0 if it is unknown.
  void begin(std::string stage, double work);
  void advance(double work);
  /// For a stage that turns out longer or shorter than was announced.
  void revise(double work_left);

  [[nodiscard]] Progress progress() const;

 private:
  using Clock = std::chrono::steady_clock;

  std::atomic<Clock::rep> stop_time_{0};
  mutable std::mutex mutex_;
  std::string stage_;
  double done_ = 0;
  double left_ = 0;
  Clock::time_point start_ = Clock::now();
};

/// While it lives, the functions below speak to this monitor on the calling thread. The parallel loops of
/// simulate/parallel.hpp pass it on to their threads.
class MonitorScope {
 public:
  explicit MonitorScope(Monitor* monitor);
  MonitorScope(const MonitorScope&) = delete;
  MonitorScope& operator=(const MonitorScope&) = delete;
  ~MonitorScope();

 private:
  Monitor* outer_;
};

/// Null if the thread works for no run that is being watched.
Monitor* current_monitor();

/// Throws `Interrupted` if the run is out of time. Any loop that can take a tenth of a second calls it.
void heed_stop();

void begin_stage(std::string name, double work = 0);
void advance_stage(double work = 1);
void revise_stage(double work_left);

/// Calls `heed_stop` from a hot loop, once in some millions of claims. An ordinary block of paths is shorter,
/// and so is never given up.
class StopMeter {
 public:
  void spend(std::uint64_t claims) {
    spent_ += claims;
    if (spent_ < std::uint64_t{1} << 22) return;
    spent_ = 0;
    heed_stop();
  }

 private:
  std::uint64_t spent_ = 0;
};

}  // namespace cramer
