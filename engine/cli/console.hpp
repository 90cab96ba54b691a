#pragma once

#include <chrono>
#include <exception>
#include <string>
#include <string_view>

namespace cramer::cli {

/// Of several ranks, only the first speaks.
void fall_silent();

/// To standard output. Throws if it cannot be written.
void print(std::string_view text);

/// A line to standard error.
void print_message(std::string_view text) noexcept;

const char* describe_failure(const std::exception& error) noexcept;

/// A bar with the time left, on standard error if that is a terminal. It appears only for runs that last.
class ProgressBar {
 public:
  ProgressBar(std::string label, bool wanted);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void update(double share);

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  bool enabled_;
  bool drawn_ = false;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_ = start_;
};

}  // namespace cramer::cli
