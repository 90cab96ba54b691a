#pragma once

#include "cli/commands.hpp"
#include "studies/run.hpp"

// From flags to the things that they name.
namespace cramer::cli {

kernels::Simd chosen_simd(const Options& options);
int chosen_threads(const Options& options);

/// Reads a scenario with `--set` and `--seed` applied.
PreparedScenario prepare(const std::string& file, const Options& options,
                         const FileReader& reader = read_disk_file);

/// Reads all the files. The `InputError` for bad ones says what is wrong with each.
std::vector<PreparedScenario> prepare_all(const Options& options);

}  // namespace cramer::cli
