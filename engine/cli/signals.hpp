#pragma once

#include "monitor/monitor.hpp"

// SIGINT, SIGTERM and, unless it is ignored as under nohup, SIGHUP.
namespace cramer::cli {

/// From now on such a signal ends the process as it would have, but leaves no temporary file.
void tidy_on_signals();

/// From now on the first such signal only asks this monitor's run to stop. Another, a second or more later,
/// ends the process. The monitor must last as long as the process.
void stop_on_signals(Monitor& monitor);

/// 0 if none has come.
int caught_signal();

}  // namespace cramer::cli
