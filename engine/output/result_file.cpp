#include "output/result_file.hpp"

#include <fmt/format.h>

#include <sys/resource.h>
#include <algorithm>
#include <fstream>
#include <optional>

#include "cramer/input_error.hpp"
#include "monitor/monitor.hpp"
#include "output/atomic_file.hpp"
#include "output/hdf5.hpp"
#include "output/integrity.hpp"
#include "output/layout.hpp"

namespace cramer {

namespace {

using hdf5::Group;
using Texts = std::vector<std::string>;

constexpr std::string_view signature = "\x89HDF";

template <class T>
void write_scalar(const Group& group, const std::string& name, const T& value) {
  group.write_attribute(name, std::vector<T>{value}, true);
}

template <class T>
std::vector<T> all_of(hdf5::Values values) {
  if (auto* typed = std::get_if<std::vector<T>>(&values)) return std::move(*typed);
  throw hdf5::Hdf5Error("a field has the wrong type");
}

template <class T>
T only(hdf5::Values values) {
  std::vector<T> typed = all_of<T>(std::move(values));
  if (typed.size() != 1) throw hdf5::Hdf5Error("a field is not a single value");
  return std::move(typed.front());
}

template <class Items, class Member>
Texts texts_of(const Items& items, Member member) {
  Texts texts;
  std::ranges::transform(items, std::back_inserter(texts), member);
  return texts;
}

void write_input(const Group& group, const InputRecord& input) {
  group.write_dataset("scenario", Texts{input.scenario}, true);
  group.write_dataset("overrides", input.overrides);
  if (!input.sweeps.empty()) group.write_dataset("sweeps", input.sweeps);
  group.write_dataset("data_files", texts_of(input.data_files, &DataFileRecord::name));
  group.write_dataset("data_sha256", texts_of(input.data_files, &DataFileRecord::sha256));
}

InputRecord read_input(const Group& group) {
  InputRecord input{only<std::string>(group.read_dataset("scenario")),
                    all_of<std::string>(group.read_dataset("overrides")),
                    {}};
  if (group.has_member("sweeps")) input.sweeps = all_of<std::string>(group.read_dataset("sweeps"));
  const Texts names = all_of<std::string>(group.read_dataset("data_files"));
  const Texts hashes = all_of<std::string>(group.read_dataset("data_sha256"));
  if (names.size() != hashes.size()) throw hdf5::Hdf5Error("data files and hashes do not pair up");
  for (std::size_t i = 0; i < names.size(); ++i) input.data_files.push_back({names[i], hashes[i]});
  return input;
}

void write_run(const Group& group, const RunRecord& run) {
  write_scalar(group, "version", run.version);
  write_scalar(group, "simd", run.simd);
  write_scalar(group, "threads", run.threads);
  write_scalar(group, "ranks", run.ranks);
  write_scalar(group, "seconds", run.seconds);
}

RunRecord read_run(const Group& group) {
  return {only<std::string>(group.read_attribute("version")), only<std::string>(group.read_attribute("simd")),
          only<std::int64_t>(group.read_attribute("threads")),
          only<std::int64_t>(group.read_attribute("ranks")), only<double>(group.read_attribute("seconds"))};
}

void write_tables(const Group& group, const Result& result) {
  group.write_attribute("order", texts_of(result.tables, &Table::name));
  for (const Table& table : result.tables) {
    const Group columns = group.create_group(table.name);
    columns.write_attribute("columns", texts_of(table.columns, &Column::name));
    for (const Column& column : table.columns) columns.write_dataset(column.name, column.values);
  }
}

void read_tables(const Group& group, Result& result) {
  for (const std::string& name : all_of<std::string>(group.read_attribute("order"))) {
    if (!Result::is_table_name(name)) throw hdf5::Hdf5Error("a table has a bad name");
    const Group columns = group.open_group(name);
    Table& table = result.table(name);
    for (const std::string& column : all_of<std::string>(columns.read_attribute("columns"))) {
      table.columns.push_back({column, columns.read_dataset(column)});
      if (table.columns.back().size() != table.rows())
        throw hdf5::Hdf5Error(fmt::format("the columns of {} differ in length", name));
    }
  }
}

/// HDF5 must never meet the limit on a file's size, because it could then not close the file.
void require_room(const AtomicFile& output, std::size_t bytes) {
  rlimit limit{};
  if (getrlimit(RLIMIT_FSIZE, &limit) == 0 &&
      std::filesystem::file_size(output.temporary()) + bytes + bytes / 64 + (1U << 16) > limit.rlim_cur)
    output.fail(EFBIG);
}

void write_years(AtomicFile& output, const YearStream& stream) {
  begin_stage("saving years", static_cast<double>(stream.years));
  require_room(output, 0);
  const Group file = Group::open_to_write(output.temporary());
  std::optional<hdf5::Matrix> losses;
  try {
    const Group group = file.create_group("years");
    group.write_attribute("columns", stream.columns);
    losses.emplace(group, "losses", stream.years, stream.columns.size());
    const std::uint64_t stretch = losses->chunk_rows() * std::max<std::size_t>(1, 8 / stream.columns.size());
    std::vector<double> values;
    for (std::uint64_t first = 0, stretches = 1; first < stream.years; first += stretch, ++stretches) {
      heed_stop();
      values.resize(std::min(stretch, stream.years - first) * stream.columns.size());
      stream.read(first, values);
      require_room(output,
                   std::max<std::size_t>(values.size(), losses->chunk_rows() * stream.columns.size()) *
                       sizeof(double));
      losses->write(first, values);
      file.flush();
      if (stretches % 8 == 0) output.sync();
    }
  } catch (...) {
    file.abandon();
    throw;
  }
}

/// The stream keeps the file open.
YearStream read_years(const Group& group) {
  const auto losses = std::make_shared<const hdf5::Matrix>(group, "losses");
  Texts columns = all_of<std::string>(group.read_attribute("columns"));
  if (columns.empty() || columns.size() != losses->columns())
    throw hdf5::Hdf5Error("the names of the years' columns do not match their number");
  return {std::move(columns), losses->rows(), [losses](std::uint64_t first, std::span<double> values) {
            losses->read(first, values);
            advance_stage(static_cast<double>(values.size()) / static_cast<double>(losses->columns()));
          }};
}

bool is_ours(const Group& file) {
  try {
    return file.has_attribute("format") && only<std::string>(file.read_attribute("format")) == "cramer";
  } catch (const hdf5::Hdf5Error&) {
    return false;
  }
}

Result read_result(const std::filesystem::path& path) {
  const Group file = Group::open_to_read(path);
  if (!is_ours(file))
    throw InputError(path.string(), "this HDF5 file is not a cramer result.",
                     "Give a file that `cramer run` wrote.");
  if (const auto version = only<std::int64_t>(file.read_attribute("format_version"));
      version > format_version) {
    throw InputError(
        path.string(),
        fmt::format("this result has format version {}, and this program reads up to version {}.", version,
                    format_version),
        "Open it with a newer cramer.");
  }
  Result result;
  result.study = only<std::string>(file.read_attribute("study"));
  result.title = only<std::string>(file.read_attribute("title"));
  result.seed = only<std::int64_t>(file.read_attribute("seed"));
  result.complete = only<std::int64_t>(file.read_attribute("complete")) != 0;
  result.input = read_input(file.open_group("input"));
  result.run = read_run(file.open_group("run"));
  read_tables(file.open_group("tables"), result);
  read_layout(only<std::string>(file.read_dataset("layout")), result);
  if (const Table* checks = result.find("checks");
      checks != nullptr && checks->rows() > 0 && checks->find("passed") == nullptr)
    throw hdf5::Hdf5Error("its checks do not say whether they passed");
  if (file.has_member("years")) result.years = read_years(file.open_group("years"));
  return result;
}

}  // namespace

void save_result(const Result& result, const std::filesystem::path& path) {
  const Group file = Group::create_in_memory();
  write_scalar(file, "format", std::string("cramer"));
  write_scalar(file, "format_version", format_version);
  write_scalar(file, "study", result.study);
  write_scalar(file, "title", result.title);
  write_scalar(file, "seed", result.seed);
  write_scalar(file, "complete", std::int64_t{result.complete ? 1 : 0});
  write_input(file.create_group("input"), result.input);
  write_run(file.create_group("run"), result.run);
  write_tables(file.create_group("tables"), result);
  file.write_dataset("layout", Texts{write_layout(result)}, true);
  AtomicFile output(path);
  const std::string image = file.image();
  output.append(image);
  try {
    if (result.years.read) write_years(output, result.years);
  } catch (const hdf5::Hdf5Error& error) {
    // The library gives the system's error only as text.
    const std::string_view cause = error.what();
    for (const int number : {ENOSPC, EDQUOT}) {
      if (cause.find(fmt::format("errno = {},", number)) != std::string_view::npos) output.fail(number);
    }
    output.fail(EIO, cause);
  }
  // The seal reaches past the names of the years' columns. The years have the checksums of their compression.
  output.append(seal_of(output.temporary(), image.size() + (std::size_t{1} << 20)));
  output.commit();
}

OutputKind result_kind() {
  return {"a cramer result", [](const std::filesystem::path& path) {
            const std::string opening = opening_of(path, 1U << 16);
            if (!opening.starts_with(signature)) return false;
            try {
              if (find_damage(path).empty()) return is_ours(Group::open_to_read(path));
            } catch (const hdf5::Hdf5Error&) {  // NOLINT(bugprone-empty-catch): it is damaged in another way.
            }
            // The remedy for a damaged result is to run its scenario again.
            return opening.find("format_version") != std::string::npos &&
                   (opening.find("cramer") != std::string::npos ||
                    opening.find("data_sha256") != std::string::npos);
          }};
}

Result load_result(const std::filesystem::path& path) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(path.string(), cause, "Give a .h5 file that `cramer run` wrote.");
  };
  std::error_code unknown;
  const std::filesystem::file_status status = std::filesystem::status(path, unknown);
  if (std::filesystem::exists(status) && !std::filesystem::is_regular_file(status))
    throw refuse("this is not a regular file.");
  if (!std::ifstream(path))
    throw refuse(fmt::format("cannot read this result: {}.", std::generic_category().message(errno)));
  if (opening_of(path, signature.size()) != signature)
    throw refuse("this is not an HDF5 file, or its start is damaged.");
  const auto damaged = [&](std::string_view how) {
    return InputError(path.string(), fmt::format("this result is truncated or damaged ({}).", how),
                      "Copy it again from its source, or run the scenario again.");
  };
  if (const std::string_view damage = find_damage(path); !damage.empty()) throw damaged(damage);
  try {
    return read_result(path);
  } catch (const hdf5::Hdf5Error& error) {
    throw damaged(error.what());
  }
}

}  // namespace cramer
