#pragma once

#include <filesystem>
#include <optional>

namespace cramer {

/// The processors that the tightest cgroup quota on this process allows, rounded up. `root` stands for /.
std::optional<int> cpu_quota(const std::filesystem::path& root = "/");

}  // namespace cramer
