#pragma once

#include <string>
#include <vector>

#include "input/scenario/node.hpp"
#include "input/text/files.hpp"
#include "result/input_record.hpp"

namespace cramer {

/// A parsed scenario, and a record of what has been read on its behalf.
class Scenario {
 public:
  /// `path` names the scenario in messages, and its folder is where data files are looked for.
  Scenario(std::string bytes, std::filesystem::path path, const std::vector<std::string>& overrides,
           FileReader reader = read_disk_file);

  static Scenario load(const std::filesystem::path& path, const std::vector<std::string>& overrides,
                       const FileReader& reader = read_disk_file);

  [[nodiscard]] const Node& root() const { return root_; }
  [[nodiscard]] const InputRecord& record() const { return record_; }

  /// The scenario file and its data files.
  [[nodiscard]] std::vector<std::filesystem::path> files() const;

  [[nodiscard]] std::filesystem::path locate(const std::string& data_file) const;

  /// The text of a data file. `place` is where the scenario names it.
  std::string read_data(const std::string& data_file, std::string_view place);

  /// What a reader assumed or left out, for the result's notes. The same text is kept once.
  void remark(std::string text);
  [[nodiscard]] const std::vector<std::string>& remarks() const { return remarks_; }

  /// Input that is valid but probably not what was meant, for the result's warnings.
  void caution(std::string text);
  [[nodiscard]] const std::vector<std::string>& cautions() const { return cautions_; }

 private:
  std::filesystem::path path_;
  FileReader reader_;
  InputRecord record_;
  Node root_;
  std::vector<std::string> remarks_;
  std::vector<std::string> cautions_;
};

}  // namespace cramer
