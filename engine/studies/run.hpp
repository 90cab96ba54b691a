#pragma once

#include "studies/common/references.hpp"
#include "studies/common/study.hpp"

namespace cramer {

std::string_view version();

/// A scenario that has been read and found sound, with its data in memory.
class PreparedScenario {
 public:
  explicit PreparedScenario(Scenario scenario);

  [[nodiscard]] const std::string& study() const { return blank_.study; }
  [[nodiscard]] const std::vector<std::string>& remarks() const { return remarks_; }
  [[nodiscard]] const std::vector<std::string>& cautions() const { return cautions_; }
  [[nodiscard]] const InputRecord& input() const { return blank_.input; }
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }

  [[nodiscard]] Result run(Scheduler& scheduler, int threads) const;

 private:
  Result blank_;
  Job job_;
  std::vector<StatedReference> references_;
  std::vector<std::string> remarks_;
  std::vector<std::string> cautions_;
  bool has_target_ = false;
  std::vector<std::filesystem::path> files_;
};

}  // namespace cramer
