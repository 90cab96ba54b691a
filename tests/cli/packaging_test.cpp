#include <fmt/format.h>

#include "output/exports.hpp"
#include "output/result_file.hpp"
#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

const std::string source = CRAMER_SOURCE;
const std::string build = std::filesystem::path(CRAMER_PROGRAM).parent_path();

void require_runs(const Workspace& workspace, const std::string& commands) {
  const Outcome outcome =
      workspace.shell(fmt::format("set -e\nsource='{}' build='{}'\n{}", source, build, commands));
  INFO(outcome.out << outcome.err);
  REQUIRE(outcome.status == 0);
}

TEST_CASE_METHOD(Workspace, "Packaging: an installed copy runs its examples and serves find_package") {
  require_runs(*this, R"sh(cmake --install "$build" --prefix "$PWD/first" && mv first moved
test -s moved/share/man/man1/cramer.1
moved/bin/cramer example doray && moved/bin/cramer run doray.toml --strict && moved/bin/cramer verify widows
cmake -S "$source/tests/consumer" -B user -G Ninja -DCMAKE_PREFIX_PATH="$PWD/moved" && cmake --build user
test "$(user/consumer)" = ok)sh");
}

TEST_CASE_METHOD(Workspace, "Packaging: the Debian package holds the program and names its libraries") {
  require_runs(*this, R"sh(cpack --config "$build/CPackConfig.cmake" -B .
dpkg-deb --field cramer_*.deb Depends | grep libhdf5 | grep libtbb | grep libhwy
dpkg-deb --extract cramer_*.deb root && root/usr/bin/cramer verify widows
grep -q 'The HDF Group' root/usr/share/doc/cramer/notices/HDF5.txt
for library in Boost Chart.js CLI11 Eigen fmt Highway nlohmann-json PCG tomlplusplus; do
  test -s root/usr/share/doc/cramer/notices/$library.txt
done)sh");
}

TEST_CASE_METHOD(Workspace, "Packaging: FetchContent builds the library from a git repository, without MPI") {
  require_runs(
      *this,
      R"sh(git init -q -b main origin && cp -r "$source"/{CMakeLists.txt,cmake,engine,kernels,scenarios} origin
git -C origin add . && git -C origin -c user.name=test -c user.email=test@example.org commit -qm copy
export CMAKE_CXX_COMPILER_LAUNCHER="$source/tests/support/reuse_objects.sh;$build"
cmake -S "$source/tests/consumer" -B user -G Ninja -DCRAMER_URL="file://$PWD/origin"
cmake --build user --parallel "$(nproc)" --target consumer cramer_cluster
test "$(user/consumer)" = ok)sh");
}

TEST_CASE_METHOD(Workspace, "The library leaves its host alone, and serves several threads") {
  const Outcome outcome = shell("cramer_host");
  CHECK(outcome.status == 0);
  CHECK((outcome.out + outcome.err).empty());
  CHECK_THAT(shell("h5ls left_open.h5").out, ContainsSubstring("kept"));
}

TEST_CASE("A stored result of format version 1 opens whole") {
  const Result result = load_result(source + "/tests/fixtures/version_1.h5");
  CHECK(to_json(result) + '\n' == read_disk_file(source + "/tests/fixtures/version_1.json", 1 << 20));
  CHECK(result.title == "A tower with paid reinstatements");
  CHECK(result.input.overrides.size() == 2);
  CHECK(result.years.years == 100);
  CHECK_FALSE(result.charts.empty());
}

TEST_CASE_METHOD(Workspace, "The manual's h5py example reads a result") {
  require_runs(*this,
               R"sh(cramer example danish_fire && cramer run danish_fire.toml --set simulation.paths=1000
sed -n '/^```python/,/^```$/p' "$source/docs/results.md" | grep -v '```' | /usr/bin/python3 | grep ruin)sh");
}

}  // namespace
}  // namespace cramer::test
