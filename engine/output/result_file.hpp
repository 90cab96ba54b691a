#pragma once

#include <filesystem>

#include "output/replacement.hpp"
#include "result/result.hpp"

// The result format of docs/results.md.
namespace cramer {

inline constexpr std::int64_t format_version = 1;

/// Saving years can throw `Interrupted`, and then writes nothing.
void save_result(const Result& result, const std::filesystem::path& path);

OutputKind result_kind();

/// Throws an `InputError` for a file that is missing, damaged, foreign, or of a newer format.
Result load_result(const std::filesystem::path& path);

}  // namespace cramer
