#pragma once

#include <exception>
#include <functional>
#include <string>
#include <string_view>
#include <thread>

#include "monitor/monitor.hpp"

namespace cramer::cli {

/// Of several ranks, only the first speaks.
void fall_silent();

// Whatever is printed is first made `printable`.

/// To standard output. Throws if it cannot be written.
void print(std::string_view text);

/// A line to standard error.
void print_message(std::string_view text);

const char* describe_failure(const std::exception& error) noexcept;

/// False, having said why, if the writing failed.
bool try_writing(const std::function<void()>& write);

/// Shows a monitor's stage on standard error, if that is a terminal: a bar with the time left in the stage
/// or, where its length is unknown, the time so far. It appears only for runs that last.
class ProgressBar {
 public:
  ProgressBar(const Monitor& monitor, std::string label, bool wanted);

 private:
  std::jthread drawer_;
};

}  // namespace cramer::cli
