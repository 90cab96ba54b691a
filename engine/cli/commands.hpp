#pragma once

#include <string>
#include <vector>

#include "execution/ranks.hpp"

// The subcommands. Each returns its exit status, or throws.
namespace cramer::cli {

inline constexpr int exit_done = 0;
inline constexpr int exit_failed = 1;
inline constexpr int exit_bad_input = 2;
inline constexpr int exit_check_failed = 3;
inline constexpr int exit_signal = 128;  ///< Plus the signal's number.

/// The flags of all subcommands.
struct Options {
  std::vector<std::string> files;
  std::string name;
  std::string output;
  std::vector<std::string> overrides;
  std::vector<std::string> sweeps;
  std::string seed;
  int threads = 0;  ///< 0 for all that the process may use.
  std::string simd;
  std::string csv;
  std::string report;
  std::string xlsx;
  double checkpoint_every = 60;
  bool resume = false;
  bool alone = false;  ///< Joins no other task, whatever launched this one.
  bool json = false;
  bool full = false;
  bool quiet = false;
  bool strict = false;
  Ranks ranks;
};

int run(const Options& options);
int check(const Options& options);
int show(const Options& options);
int verify(const Options& options);
int example(const Options& options);
int bench(const Options& options);
int info();

}  // namespace cramer::cli
