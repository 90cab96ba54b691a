#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "studies/common/references.hpp"
#include "studies/common/study.hpp"

namespace cramer {

std::string_view version();

/// A scenario that has been read and found sound, with its data in memory.
class PreparedScenario {
 public:
  /// With sweeps such as "layer.first.limit=5,10", it runs each of their variants into one result.
  explicit PreparedScenario(Scenario scenario, std::span<const std::string> sweeps = {});

  [[nodiscard]] const std::string& study() const { return blank_.study; }
  [[nodiscard]] const std::vector<std::string>& remarks() const { return remarks_; }
  [[nodiscard]] const std::vector<std::string>& cautions() const { return cautions_; }
  [[nodiscard]] const InputRecord& input() const { return blank_.input; }
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }

  [[nodiscard]] Result run(Scheduler& scheduler, int threads) const;

 private:
  /// What is kept of the scenario, or of one variant of it, once it has been read.
  struct Reading {
    std::string name;
    Node root;
    std::vector<StatedReference> references;
    std::vector<std::string> remarks;
    std::vector<std::string> cautions;
    bool has_target = false;

    /// Once the work has ended.
    void close(Findings& findings, bool complete) const;
  };

  void keep(std::string name, Scenario& scenario);

  Study study_{};
  Result blank_;
  SweepJob job_;
  std::vector<Reading> readings_;
  std::vector<std::string> remarks_;
  std::vector<std::string> cautions_;
  std::vector<std::filesystem::path> files_;
};

}  // namespace cramer
