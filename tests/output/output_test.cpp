#include "output/exhibit_text.hpp"
#include "output/exports.hpp"
#include "output/hdf5.hpp"
#include "output/result_file.hpp"
#include "output/summary.hpp"
#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

Result small_result() {
  Result result;
  result.study = "ruin";
  result.title = "Br\u00E6nd \x1B[31m";
  result.input = {"text", {"a=1"}, {{"x.csv", "00"}}};
  result.excerpts = {{"Caption", "figures", {}, {}}};
  result.table("figures").add({{"name", "=1+1"}, {"count", std::int64_t{1} << 60}, {"value", infinity}});
  result.table("figures").add({{"name", "a,\"b\""}, {"value", -0.1}});
  result.table("figures").add({{"name", "-x"}});
  result.table("empty").declare({{"word", ""}, {"number", 0.0}});
  return result;
}

}  // namespace

TEST_CASE("JSON spells out what is not finite") {
  CHECK(
      to_json(small_result()) ==
      R"({"study":"ruin","tables":{"figures":{"name":["=1+1","a,\"b\"","-x"],"count":[1152921504606846976,0,0],)"
      R"("value":["inf",-0.1,null]},"empty":{"word":[],"number":[]}}})");
}

TEST_CASE("In CSV a user's text stays text") {
  CHECK(to_csv(small_result().table("figures")) ==
        "name,count,value\n'=1+1,1152921504606846976,inf\n\"a,\"\"b\"\"\",0,-0.1\n'-x,0,NaN\n");
}

TEST_CASE("A summary cannot steer the terminal") {
  CHECK(format_summary(small_result()).find('\x1B') == std::string::npos);
}

TEST_CASE("An exhibit that is too wide goes on below, and one that is too long keeps its end") {
  Exhibit exhibit{"Caption"};
  for (int row = 1; row <= 40; ++row) {
    std::vector<Exhibit::Cell> cells{words("origin", row == 40 ? "total" : std::to_string(row))};
    for (int column = 1; column <= 12; ++column) cells.push_back({std::to_string(column), "1,000,000 ± 300"});
    exhibit.add(cells);
  }
  const std::string text = format_exhibit(exhibit);
  CHECK(text.find("\n  total") != text.rfind("\n  total"));
  CHECK_THAT(
      text, ContainsSubstring("15 more rows") && ContainsSubstring(" 12\n") && !ContainsSubstring("\n  21 "));
}

TEST_CASE("A result comes back from its file whole") {
  const Workspace folder;
  const Result result = small_result();
  save_result(result, folder / "r.h5");
  const Result loaded = load_result(folder / "r.h5");
  CHECK(to_json(loaded) == to_json(result));
  CHECK(format_summary(loaded) == format_summary(result));
  CHECK(loaded.input.overrides == result.input.overrides);
  CHECK(loaded.input.data_files.at(0).name == "x.csv");

  const std::string bytes = folder.read("r.h5");
  folder.shell("sleep 1.1");
  save_result(loaded, folder / "r.h5");
  CHECK(folder.read("r.h5") == bytes);
  CHECK(folder.list() == std::vector<std::string>{"r.h5"});
}

TEST_CASE("Files that are not readable results are refused by cause") {
  const Workspace folder;
  save_result(small_result(), folder / "r.h5");
  folder.write("cut.h5", folder.read("r.h5").substr(0, 3000));
  folder.write("text.h5", "hello");
  const hdf5::Group other = hdf5::Group::create_in_memory();
  folder.write("foreign.h5", other.image());
  other.write_attribute("format", std::vector<std::string>{"cramer"}, true);
  other.write_attribute("format_version", std::vector<std::int64_t>{99}, true);
  folder.write("newer.h5", other.image());

  CHECK_THROWS_WITH(load_result(folder / "none.h5"), ContainsSubstring("No such file"));
  CHECK_THROWS_WITH(load_result(folder / "cut.h5"), ContainsSubstring("truncated or damaged"));
  CHECK_THROWS_WITH(load_result(folder / "text.h5"), ContainsSubstring("not an HDF5 file"));
  CHECK_THROWS_WITH(load_result(folder / "foreign.h5"), ContainsSubstring("not a cramer result"));
  CHECK_THROWS_WITH(load_result(folder / "newer.h5"), ContainsSubstring("format version 99"));
}

}  // namespace cramer::test
