// Any bytes are either read or refused with an InputError: as a whole workbook, and as the XML of a sound
// archive, whose checksums would otherwise keep the fuzzer from the cells.

#include <zip.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>

#include "cramer/input_error.hpp"
#include "input/workbooks/workbook.hpp"
#include "studies/run.hpp"

namespace {

/// The parts stand in this order, with a zero byte between two.
std::string archive_of(std::string_view parts) {
  constexpr std::array names{"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/sharedStrings.xml",
                             "xl/styles.xml",   "xl/worksheets/sheet1.xml",   "xl/worksheets/sheet2.xml"};
  zip_source_t* target = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(target);
  zip_t* archive = zip_open_from_source(target, ZIP_TRUNCATE, nullptr);
  for (const char* name : names) {
    const std::string_view part = parts.substr(0, parts.find('\0'));
    parts.remove_prefix(std::min(part.size() + 1, parts.size()));
    const zip_int64_t index =
        zip_file_add(archive, name, zip_source_buffer(archive, part.data(), part.size(), 0), 0);
    zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  std::string bytes(std::size_t{1} << 16U, '\0');
  zip_source_open(target);
  bytes.resize(static_cast<std::size_t>(zip_source_read(target, bytes.data(), bytes.size())));
  zip_source_close(target);
  zip_source_free(target);
  return bytes;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string given(data, data + size);
  const std::string bytes = cramer::is_workbook(given) ? given : archive_of(given);
  try {
    const cramer::Workbook book(bytes, "x.xlsx", std::size_t{1} << 24U);
    for (const cramer::Workbook::Sheet& sheet : book.sheets()) static_cast<void>(book.text_of(sheet));
  } catch (const cramer::InputError&) {
    return 0;
  }
  // A study allows a workbook to unpack to far more, so it gets only those that have passed the lower limit.
  for (const std::string keys : {"study = 'severity'", "study = 'severity'\ndata.sheet = 'a'",
                                 "study = 'sequential'", "study = 'reserve'"}) {
    try {
      const cramer::PreparedScenario prepared(
          cramer::Scenario("data.file = 'x.xlsx'\n" + keys, "fuzz.toml", {},
                           [&](const std::filesystem::path&, std::size_t) { return std::string(bytes); }));
    } catch (const cramer::InputError&) {
      continue;
    }
  }
  return 0;
}
