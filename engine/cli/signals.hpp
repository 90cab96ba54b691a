#pragma once

namespace cramer::cli {

/// From now on SIGINT and SIGTERM are noted, not fatal. Another, a second or more later, ends the process.
void catch_signals();

/// 0 if none has come.
int caught_signal();

}  // namespace cramer::cli
