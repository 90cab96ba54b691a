#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

// Finds damage in a result file before HDF5 reads it. That library has no checksum on numbers or texts, and
// runs for ever on a heap of texts that holds zeros.
namespace cramer {

/// The bytes to append to a finished file: the CRC-32 of its first `length` bytes, past the end that HDF5
/// knows. A program that edits the file through HDF5 cuts them off, so an edited result is not taken for a
/// damaged one.
std::string seal_of(const std::filesystem::path& path, std::uint64_t length);

/// What is wrong with the file; empty if nothing is found.
std::string_view find_damage(const std::filesystem::path& path);

}  // namespace cramer
