// A stored result with any contents is either shown or refused. The input is JSON as --json prints it, with
// the `layout` beside the tables, and goes through a sound file: changed bytes would only meet its checksum,
// or the parser of the HDF5 library. Input that is no JSON goes to the search for damage that guards that
// parser.

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "cramer/input_error.hpp"
#include "numerics/constants.hpp"
#include "output/exports.hpp"
#include "output/hdf5.hpp"
#include "output/integrity.hpp"
#include "output/layout.hpp"
#include "output/report.hpp"
#include "output/result_file.hpp"
#include "output/summary.hpp"
#include "studies/examples.hpp"
#include "studies/studies.hpp"

namespace {

using Json = nlohmann::json;

/// Texts or whole numbers if all are, and otherwise reals with NaN for what is none.
cramer::hdf5::Values values_of(const Json& cells) {
  const auto all = [&](auto test) { return std::all_of(cells.begin(), cells.end(), test); };
  if (all([](const Json& cell) { return cell.is_string(); })) return cells.get<std::vector<std::string>>();
  if (all([](const Json& cell) { return cell.is_number_integer(); }))
    return cells.get<std::vector<std::int64_t>>();
  std::vector<double> reals;
  for (const Json& cell : cells) {
    const double other = cell == "inf" ? cramer::infinity : cramer::not_a_number;
    reals.push_back(cell.is_number() ? cell.get<double>() : other);
  }
  return reals;
}

/// The first built-in one of a study. A result without a brief gets one from its scenario and its tables.
std::string scenario_of(const std::string& study) {
  for (const cramer::EmbeddedFile& file : cramer::embedded_scenarios()) {
    if (file.bytes.find(fmt::format("study = \"{}\"", study)) != std::string_view::npos)
      return std::string(file.bytes);
  }
  return "";
}

cramer::Result result_of(const Json& given) {
  cramer::Result result;
  result.study = given.at("study").get<std::string>();
  result.input.scenario = scenario_of(result.study);
  for (const auto& table : given.at("tables").items()) {
    cramer::Table& own = result.tables.emplace_back(cramer::Table{table.key(), {}});
    for (const auto& column : table.value().items())
      own.columns.push_back({column.key(), values_of(column.value())});
  }
  if (given.contains("layout")) cramer::read_layout(given.at("layout").dump(), result);
  return result;
}

void show(const cramer::Result& result) {
  cramer::format_summary(result);
  cramer::format_full_summary(result);
  cramer::format_report(result);
  cramer::to_json(result);
  for (const cramer::Table& table : result.tables) cramer::to_csv(table);
}

void store_and_show(const Json& given, const std::filesystem::path& path) {
  try {
    cramer::save_result(result_of(given), path);
  } catch (const Json::exception&) {
    return;
  } catch (const cramer::hdf5::Hdf5Error&) {
    return;
  }
  try {
    show(cramer::with_brief(cramer::load_result(path)));
  } catch (const cramer::InputError&) {
    return;
  } catch (const std::out_of_range& error) {
    // `Table::at` names a column that an edited result has lost.
    if (!std::string_view(error.what()).starts_with("The table ")) throw;
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  const std::filesystem::path path = fmt::format("fuzz-{}.h5", getpid());
  if (const Json given = Json::parse(bytes, nullptr, false); given.is_object()) {
    store_and_show(given, path);
  } else {
    std::ofstream(path, std::ios::binary) << bytes;
    cramer::find_damage(path);
  }
  std::filesystem::remove(path);
  return 0;
}
