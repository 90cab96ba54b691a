#include "cli/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

#include "cli/commands.hpp"

namespace cramer::cli {
namespace {

std::atomic<int> caught{0};
std::atomic<double> caught_at{0};

// Launchers often deliver one signal twice, to the process and to its group.
void note_signal(int number) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const double now = static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  if (caught != 0 && now > caught_at + 1) _exit(exit_signal + number);
  if (caught != 0) return;
  caught_at = now;
  caught = number;
}

}  // namespace

void catch_signals() {
  struct sigaction action{};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
}

int caught_signal() { return caught; }

}  // namespace cramer::cli
