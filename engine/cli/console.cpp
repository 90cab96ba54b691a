#include "cli/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <new>
#include <system_error>
#include <utility>

#include "result/printable.hpp"

namespace cramer::cli {
namespace {

bool silent = false;

/// The bar has a thread of its own, and any other text must first take it off the line.
std::mutex terminal;
bool bar_shown = false;

void write_error(std::string_view text) noexcept {
  if (!silent) static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr));
}

void erase_bar() noexcept {
  if (std::exchange(bar_shown, false)) write_error("\r\x1B[K");
}

std::string format_duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return seconds < 2e5 ? fmt::format("{:.1f} h", seconds / 3600)
                       : fmt::format("{:.0f} days", seconds / 86400);
}

std::string format_progress(const Progress& progress) {
  if (!(progress.share > 0))
    return fmt::format("{:.34}, {} so far", progress.stage, format_duration(progress.seconds));
  constexpr std::size_t width = 12;
  return fmt::format("{:.28} [{:.<{}}] {:3.0f}%, {} left", progress.stage,
                     std::string(static_cast<std::size_t>(progress.share * width), '#'), width,
                     std::floor(100 * progress.share),
                     format_duration(progress.seconds * (1 - progress.share) / progress.share));
}

}  // namespace

void fall_silent() { silent = true; }

void print(std::string_view text) {
  if (silent) return;
  const std::string safe = printable_lines(text);
  const std::scoped_lock lock(terminal);
  erase_bar();
  if (std::fwrite(safe.data(), 1, safe.size(), stdout) != safe.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

void print_message(std::string_view text) {
  const std::string safe = printable_lines(text);
  const std::scoped_lock lock(terminal);
  erase_bar();
  write_error(safe);
  if (!text.ends_with('\n')) write_error("\n");
}

const char* describe_failure(const std::exception& error) noexcept {
  if (dynamic_cast<const std::bad_alloc*>(&error) == nullptr) return error.what();
  return "The run ran out of memory.\nUse fewer threads, a smaller grid or less data.";
}

bool try_writing(const std::function<void()>& write) {
  try {
    write();
    return true;
  } catch (const std::runtime_error& error) {
    print_message(error.what());
    return false;
  }
}

ProgressBar::ProgressBar(const Monitor& monitor, std::string label, bool wanted) {
  if (!wanted || isatty(STDERR_FILENO) == 0) return;
  drawer_ = std::jthread([&monitor, label = std::move(label)](const std::stop_token& done) {
    std::condition_variable_any never;
    std::unique_lock lock(terminal);
    while (
        !never.wait_for(lock, done, std::chrono::milliseconds(200), [&] { return done.stop_requested(); })) {
      const std::string state = monitor.stop_requested() ? "stopping" : format_progress(monitor.progress());
      write_error(fmt::format("\r{}\x1B[K", printable(fmt::format("{:.14}: {}", label, state))));
      bar_shown = true;
    }
    erase_bar();
  });
}

}  // namespace cramer::cli
