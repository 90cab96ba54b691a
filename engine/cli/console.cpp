#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstdio>
#include <new>
#include <system_error>

namespace cramer::cli {
namespace {

bool silent = false;

void write_error(std::string_view text) noexcept {
  if (!silent) static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr));
}

std::string format_duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return seconds < 2e5 ? fmt::format("{:.1f} h", seconds / 3600)
                       : fmt::format("{:.0f} days", seconds / 86400);
}

}  // namespace

void fall_silent() { silent = true; }

void print(std::string_view text) {
  if (silent) return;
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

void print_message(std::string_view text) noexcept {
  write_error(text);
  if (!text.ends_with('\n')) write_error("\n");
}

const char* describe_failure(const std::exception& error) noexcept {
  if (dynamic_cast<const std::bad_alloc*>(&error) == nullptr) return error.what();
  return "The run ran out of memory.\nUse fewer threads, a smaller grid or less data.";
}

ProgressBar::ProgressBar(std::string label, bool wanted)
    : label_(std::move(label)), enabled_(wanted && isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (drawn_) write_error("\r\x1B[K");
}

void ProgressBar::update(double share) {
  const Clock::time_point now = Clock::now();
  if (!enabled_ || share <= 0 || now - last_ < std::chrono::milliseconds(200)) return;
  last_ = now;
  drawn_ = true;
  constexpr std::size_t width = 24;
  const double elapsed = std::chrono::duration<double>(now - start_).count();
  write_error(fmt::format("\r{:.24} [{:.<{}}] {:3.0f}%, {} left\x1B[K", label_,
                          std::string(static_cast<std::size_t>(share * width), '#'), width,
                          std::floor(100 * share), format_duration(elapsed * (1 - share) / share)));
}

}  // namespace cramer::cli
