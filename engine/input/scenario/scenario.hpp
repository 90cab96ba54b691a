#pragma once

#include <string>
#include <vector>

#include "cramer/frame.hpp"
#include "input/scenario/node.hpp"
#include "input/text/files.hpp"
#include "result/input_record.hpp"

namespace cramer {

inline constexpr std::size_t max_data_bytes = std::size_t{1} << 30;

/// A parsed scenario, and a record of what has been read on its behalf.
class Scenario {
 public:
  /// `path` names the scenario in messages, and its folder is where data files are looked for.
  Scenario(std::string bytes, std::filesystem::path path, const std::vector<std::string>& overrides,
           FileReader reader = read_disk_file);

  static Scenario load(const std::filesystem::path& path, const std::vector<std::string>& overrides,
                       const FileReader& reader = read_disk_file);

  /// Applies one value of a sweep, as "key=value".
  void vary(const std::string& assignment);

  [[nodiscard]] const Node& root() const { return root_; }
  [[nodiscard]] const InputRecord& record() const { return record_; }

  /// The scenario file and its data files.
  [[nodiscard]] std::vector<std::filesystem::path> files() const;

  [[nodiscard]] std::filesystem::path locate(const std::string& data_file) const;

  /// The bytes of a data file. `place` is where the scenario names it.
  std::string read_data(const std::string& data_file, std::string_view place);

  /// Tables in memory, which the key `frame` names. They must outlive the reading of the scenario.
  void offer(const Frames& frames) { frames_ = &frames; }
  const Frame& read_frame(const std::string& name, std::string_view place);

  /// For a scenario that a program wrote: messages then name a key such as layer.2.limit, and not a line.
  void name_places_by_key();

  /// What a reader assumed or left out, for the result's notes. The same text is kept once.
  void remark(std::string text);
  [[nodiscard]] const std::vector<std::string>& remarks() const { return remarks_; }

  /// Input that is valid but probably not what was meant, for the result's warnings.
  void caution(std::string text);
  [[nodiscard]] const std::vector<std::string>& cautions() const { return cautions_; }

 private:
  std::filesystem::path path_;
  FileReader reader_;
  const Frames* frames_ = nullptr;
  InputRecord record_;
  Node root_;
  std::vector<std::string> remarks_;
  std::vector<std::string> cautions_;
};

}  // namespace cramer
