#include "cli/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

#include "cli/commands.hpp"
#include "output/atomic_file.hpp"

namespace cramer::cli {
namespace {

std::atomic<int> caught{0};
std::atomic<double> caught_at{0};

std::atomic<Monitor*> stoppable{nullptr};

void end_tidily(int number) {
  remove_temporary_files();
  static_cast<void>(std::signal(number, SIG_DFL));
  static_cast<void>(std::raise(number));
}

// Launchers often deliver one signal twice, to the process and to its group.
void note_signal(int number) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const double now = static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  if (caught == 0) {
    caught_at = now;
    caught = number;
    stoppable.load()->request_stop();
  } else if (now > caught_at + 1) {
    remove_temporary_files();
    _exit(exit_signal + number);
  }
}

bool is_ignored(int number) {
  struct sigaction current{};
  return sigaction(number, nullptr, &current) == 0 && current.sa_handler == SIG_IGN;
}

void handle(int number, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

}  // namespace

void tidy_on_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    if (!is_ignored(number)) handle(number, end_tidily);
  }
}

void stop_on_signals(Monitor& monitor) {
  stoppable = &monitor;
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    if (number != SIGHUP || !is_ignored(number)) handle(number, note_signal);
  }
}

int caught_signal() { return caught; }

}  // namespace cramer::cli
