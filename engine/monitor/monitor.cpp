#include "monitor/monitor.hpp"

#include <algorithm>
#include <utility>

namespace cramer {
namespace {

thread_local Monitor* watching = nullptr;

}  // namespace

void Monitor::request_stop() noexcept {
  Clock::rep none = 0;
  stop_time_.compare_exchange_strong(none, Clock::now().time_since_epoch().count());
}

bool Monitor::out_of_time() const noexcept {
  return stop_requested() &&
         Clock::now().time_since_epoch() - Clock::duration(stop_time_) > std::chrono::milliseconds(250);
}

void Monitor::begin(std::string stage, double work) {
  const std::scoped_lock lock(mutex_);
  stage_ = std::move(stage);
  done_ = 0;
  left_ = work;
  start_ = Clock::now();
}

void Monitor::advance(double work) {
  const std::scoped_lock lock(mutex_);
  if (left_ == 0) return;
  done_ += work;
  left_ -= work;
  if (left_ > 1e-9 * done_) return;
  // What follows a stage and announces nothing must not pass for the end of that stage.
  stage_.clear();
  left_ = 0;
  start_ = Clock::now();
}

void Monitor::revise(double work_left) {
  const std::scoped_lock lock(mutex_);
  if (left_ > 0) left_ = std::max(work_left, 0.0);
  if (left_ == 0 && done_ > 0) stage_.clear();
}

Progress Monitor::progress() const {
  const std::scoped_lock lock(mutex_);
  Progress now{.stage = stage_.empty() ? "working" : stage_,
               .seconds = std::chrono::duration<double>(Clock::now() - start_).count()};
  if (left_ > 0) now.share = done_ / (done_ + left_);
  return now;
}

MonitorScope::MonitorScope(Monitor* monitor) : outer_(std::exchange(watching, monitor)) {}
MonitorScope::~MonitorScope() { watching = outer_; }

Monitor* current_monitor() { return watching; }

void heed_stop() {
  if (watching != nullptr && watching->out_of_time()) throw Interrupted();
}

void begin_stage(std::string name, double work) {
  if (watching != nullptr) watching->begin(std::move(name), work);
}

void advance_stage(double work) {
  if (watching != nullptr) watching->advance(work);
}

void revise_stage(double work_left) {
  if (watching != nullptr) watching->revise(work_left);
}

}  // namespace cramer
