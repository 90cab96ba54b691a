#pragma once

#include <filesystem>

#include "kernels/simd.hpp"
#include "output/replacement.hpp"
#include "result/result.hpp"

namespace cramer::cli {

OutputKind checkpoint_kind();

/// What a run's bits depend on, as named facts.
class RunIdentity {
 public:
  RunIdentity(const InputRecord& input, std::string_view version, const kernels::Simd& simd);

  /// Stores a journal with these facts and a checksum, atomically.
  void save(const std::filesystem::path& path, std::string_view journal) const;

  /// The journal. Throws an `InputError` if the file is damaged, or naming the first fact that differs.
  [[nodiscard]] std::string load(const std::filesystem::path& path) const;

  [[nodiscard]] std::string digest() const;

 private:
  std::vector<std::pair<std::string, std::string>> facts_;
};

}  // namespace cramer::cli
