#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "result/result.hpp"

namespace cramer::bench {

[[nodiscard]] bool can_run(std::string_view simd);

/// Runs a scenario as `cramer run` does, up to writing the file. Data files are those of the built-in
/// scenarios, or else on disk. An empty `simd` is the fastest.
Result run_scenario(const std::string& text, std::string_view simd = "", int threads = 1,
                    const std::vector<std::string>& overrides = {});

/// The same, with `table` as every data file.
Result run_on_table(const std::string& text, const std::string& table, std::string_view simd = "",
                    const std::vector<std::string>& overrides = {},
                    const std::vector<std::string>& sweeps = {});

}  // namespace cramer::bench
