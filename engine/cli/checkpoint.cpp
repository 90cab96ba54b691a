#include "cli/checkpoint.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <system_error>

#include "cramer/input_error.hpp"
#include "execution/bytes.hpp"
#include "input/text/files.hpp"
#include "output/atomic_file.hpp"

namespace cramer::cli {

// It starts with its checksum, and then with the length of a version number, whose bytes are no text.
OutputKind checkpoint_kind() {
  return {"a cramer checkpoint", [](const std::filesystem::path& path) {
            const std::size_t digits = sha256("").size();
            const std::string opening = opening_of(path, digits + 2);
            return opening.size() == digits + 2 && opening.find_first_not_of("0123456789abcdef") == digits &&
                   opening.back() == '\0';
          }};
}

RunIdentity::RunIdentity(const InputRecord& input, std::string_view version, const kernels::Simd& simd)
    : facts_{{"another version of cramer", std::string(version)},
             {"another scenario", input.scenario},
             {"a run with another --set or --seed", fmt::format("{}", fmt::join(input.overrides, "\n"))},
             {"a run with another --sweep", fmt::format("{}", fmt::join(input.sweeps, "\n"))},
             {"an instruction set that rounds differently", simd.fused ? "fused" : simd.name}} {
  for (const DataFileRecord& file : input.data_files)
    facts_.emplace_back("another state of the data file " + file.name, file.sha256);
}

std::string RunIdentity::digest() const {
  ByteWriter writer;
  for (const auto& [name, value] : facts_) writer.put(value);
  return sha256(writer.bytes);
}

void RunIdentity::save(const std::filesystem::path& path, std::string_view journal) const {
  ByteWriter writer;
  for (const auto& [name, value] : facts_) writer.put(value);
  writer.put(journal);
  AtomicFile file(path);
  file.append(sha256(writer.bytes));
  file.append(writer.bytes);
  file.commit();
}

std::string RunIdentity::load(const std::filesystem::path& path) const {
  const auto refuse = [&](const std::string& cause) {
    return InputError(path.string(), cause,
                      "Restore what it was made from, or run without --resume to start again.");
  };
  std::string bytes;
  try {
    bytes = read_disk_file(path, std::size_t{1} << 36);
  } catch (const std::system_error& error) {
    throw refuse(fmt::format("cannot read this checkpoint: {}.", error.code().message()));
  }
  const std::string_view body = std::string_view(bytes).substr(std::min(sha256("").size(), bytes.size()));
  if (body.empty() || !bytes.starts_with(sha256(body)))
    throw InputError(path.string(), "this checkpoint is damaged.", "Delete it to start again.");
  ByteReader reader(body);
  for (const auto& [name, value] : facts_) {
    if (reader.text() != value) throw refuse(fmt::format("this checkpoint belongs to {}.", name));
  }
  return std::string(reader.text());
}

}  // namespace cramer::cli
