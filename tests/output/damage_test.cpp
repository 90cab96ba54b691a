#include <cstring>

#include "cramer/input_error.hpp"
#include "output/exports.hpp"
#include "output/result_file.hpp"
#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

/// The tables of a file with these bytes; empty if it is refused.
std::string tables_of(const Workspace& folder, const std::string& bytes) {
  folder.write("damaged.h5", bytes);
  try {
    return to_json(load_result(folder / "damaged.h5"));
  } catch (const InputError&) {
    return "";
  }
}

std::string zeroed(std::string bytes, std::size_t at, std::size_t count) {
  count = std::min(count, bytes.size() - at);
  return bytes.replace(at, count, count, '\0');
}

TEST_CASE_METHOD(Workspace, "A result with any page zeroed, or any bit turned, is refused") {
  save_result(run_example("tower", {"simulation.paths=50", "simulation.check=false", "risk.save_years=true"}),
              *this / "r.h5");
  const std::string whole = read("r.h5");
  REQUIRE(!tables_of(*this, whole).empty());
  for (std::size_t at = 0; at < whole.size(); at += 4096) {
    CAPTURE(at);
    if (zeroed(whole, at, 4096) != whole) CHECK(tables_of(*this, zeroed(whole, at, 4096)).empty());
    std::string turned = whole;
    turned[std::min(at + 1234, whole.size() - 1)] ^= 4;
    CHECK(tables_of(*this, turned).empty());
  }
}

TEST_CASE_METHOD(Workspace, "Damage to a result without a checksum ends in an answer") {
  const std::string whole = read_disk_file(CRAMER_SOURCE "/tests/fixtures/version_1.h5", 1 << 20);
  CHECK(tables_of(*this, zeroed(whole, 4096, 4096)).empty());
  std::size_t refused = 0;
  for (std::size_t at = 0; at < whole.size(); at += 512)
    refused += tables_of(*this, zeroed(whole, at, 512)).empty() ? 1U : 0U;
  CHECK(refused > 10);
}

TEST_CASE_METHOD(Workspace,
                 "A lost sector that halves a reference to a text is found before HDF5 follows it") {
  const std::string whole = read_disk_file(CRAMER_SOURCE "/tests/fixtures/version_1.h5", 1 << 20);
  const std::size_t heap = whole.find("GCOL");
  std::size_t halved = 0;
  for (std::size_t at = 512; at < whole.size(); at += 512) {
    std::uint64_t address = 0;
    std::memcpy(&address, &whole[at - 4], sizeof address);
    if (address != heap) continue;
    ++halved;
    write("damaged.h5", zeroed(whole, at, 512));
    CHECK_THROWS_WITH(load_result(*this / "damaged.h5"), ContainsSubstring("its texts are broken"));
  }
  CHECK(halved > 0);
}

TEST_CASE_METHOD(Workspace, "A result that its user has edited through HDF5 is not called damaged") {
  save_result(run_example("doray", {"simulation.paths=50"}), *this / "r.h5");
  REQUIRE(shell(R"(/usr/bin/python3 -c '
import h5py
with h5py.File("r.h5", "r+") as f: f["tables/factors/estimate"][0] = 7')")
              .status == 0);
  CHECK(load_result(*this / "r.h5").find("factors")->at("estimate").number(0) == 7);
}

TEST_CASE_METHOD(Workspace, "An edit that leaves a result at odds with itself is refused") {
  const auto [edit, cause] = GENERATE(table<std::string, std::string>(
      {{R"(f["years"].attrs["columns"] = f["years"].attrs["columns"][:2])", "do not match their number"},
       {R"(f["tables/checks"].attrs["columns"] = f["tables/checks"].attrs["columns"][:2])",
        "whether they passed"}}));
  save_result(run_example("tower", {"simulation.paths=50", "risk.save_years=true"}), *this / "r.h5");
  REQUIRE(shell("/usr/bin/python3 -c '\nimport h5py\nwith h5py.File(\"r.h5\", \"r+\") as f: " + edit + "'")
              .status == 0);
  CHECK_THROWS_WITH(load_result(*this / "r.h5"), ContainsSubstring(cause));
}

}  // namespace
}  // namespace cramer::test
