#include <nlohmann/json.hpp>

#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

using Names = std::vector<std::string>;

struct Project : Workspace {
  Project() { write("in/fire.toml", centeno(unit_exponential, "[1.08, inf]") + "simulation.paths = 2e4\n"); }
};

}  // namespace

TEST_CASE_METHOD(Project, "Run prints a summary and show repeats it") {
  const Outcome ran = shell("cramer run in/fire.toml");
  CHECK(ran.status == 0);
  CHECK_THAT(ran.out,
             ContainsSubstring("The probability of ruin") && ContainsSubstring("Checks: all 6 passed"));
  CHECK_THAT(shell("cramer show fire.h5 --full").out,
             ContainsSubstring("initial_surplus") && ContainsSubstring("lundberg_bound"));
  CHECK(ran.err == "\nin/fire.toml: wrote fire.h5\n");
  CHECK(list() == Names{"fire.h5", "in"});
  CHECK(shell("cramer show fire.h5").out == ran.out);
}

TEST_CASE_METHOD(Project, "JSON and CSV hold the tables") {
  const Outcome ran =
      shell("cramer run --set simulation.paths=5e3 in/fire.toml --json --csv a -o out/ --seed 7 --threads 1");
  const auto json = nlohmann::json::parse(ran.out);
  CHECK(json["study"] == "ruin");
  CHECK(json["tables"]["ruin"]["paths"][0] == 5000);
  CHECK(json["tables"]["ruin"]["retention"][1] == "inf");
  CHECK(json["tables"]["ruin"]["exact"][0].is_null());
  CHECK(read("a/ruin.csv")
            .starts_with(
                "initial_surplus,horizon,retention,method,paths,estimate,std_error,ci_low,ci_high,numeric,"
                "numeric_error,adjustment_coefficient,lundberg_bound,gerber_bound,"));
  CHECK(shell("cramer show out/fire.h5 --json --csv b").out == ran.out);
  CHECK(shell("diff -r a b").status == 0);
}

TEST_CASE_METHOD(Project, "Other programs read the result file") {
  const Outcome quiet = shell("cramer run in/fire.toml --quiet --seed 7");
  CHECK((quiet.out + quiet.err).empty());
  CHECK_THAT(shell("h5dump fire.h5").out,
             ContainsSubstring("DATASET \"gerber_bound\"") && ContainsSubstring("H5T_CSET_UTF8"));
  const Outcome python = shell(R"(/usr/bin/python3 -c '
import h5py
f = h5py.File("fire.h5")
t = f["tables/ruin"]
print(*(f.attrs[k] for k in ["format", "format_version", "study", "seed", "complete"]), f["run"].attrs["ranks"])
print(t.attrs["columns"][2], t["retention"][1], t["method"].asstr()[0], f["input/overrides"].asstr()[0])')");
  CHECK(python.out + python.err == "cramer 1 ruin 7 1 1\nretention inf tilted seed=7\n");
}

TEST_CASE_METHOD(Project, "Bad input exits with 2 and changes nothing") {
  write("mine.h5", "earlier");
  write("other/fire.toml", read("in/fire.toml"));
  const auto [arguments, message] = GENERATE(table<std::string, std::string>({
      {"run in/fire.toml --set premium.loading=nan", "cannot be nan"},
      {"run in/fire.toml in/none.toml", "in/none.toml: cannot read"},
      {"run in", "Is a directory"},
      {"run in/fire.toml -o missing/x.h5", "cannot write here"},
      {"run in/fire.toml -o in/fire.toml", "would replace one of the inputs"},
      {"run in/fire.toml --csv mine.h5", "cannot create this folder"},
      {"run in/fire.toml other/fire.toml", "both in/fire.toml and other/fire.toml"},
      {"run in/fire.toml --simd mmx", "not an instruction set"},
      {"run in/fire.toml --threads 0", "--threads"},
      {"run in/fire.toml --checkpoint-every nan", "give a number of seconds"},
      {"run in/fire.toml --seed -1", "seed cannot be -1"},
      {"run in/fire.toml --fast", "--fast"},
      {"check in/fire.toml --set ruin.horizon=0", "cannot be 0"},
      {"show mine.h5", "not an HDF5 file"},
      {"example danish", "Did you mean danish_"},
      {"", "Usage"},
  }));
  const Outcome outcome = shell("cramer " + arguments);
  INFO(arguments);
  CHECK(outcome.status == 2);
  CHECK(outcome.out.empty());
  CHECK_THAT(outcome.err, ContainsSubstring(message));
  CHECK(read("mine.h5") == "earlier");
  CHECK(list() == Names{"in", "mine.h5", "other"});
}

TEST_CASE_METHOD(Project, "Numbers in flags are decimal") {
  REQUIRE(shell("cramer run in/fire.toml --threads 010 --seed 010").status == 0);
  CHECK_THAT(shell("cramer show fire.h5").out,
             ContainsSubstring("seed 10;") && ContainsSubstring(" 10 threads"));
}

TEST_CASE_METHOD(Project, "No text of the user's steers the terminal") {
  write("bad.toml", R"(study = "ruin\u009B\u202E")");
  write("named.toml", R"(study = "layers"
title = "a\u009B2J\u202Eb"
simulation.paths = 100
line = { name = "c\u202E\u009B", frequency = { family = "poisson", mean = 1 }, severity = { family = "constant", value = 1 } })");
  const Outcome outcome = shell(
      "cramer run named.toml; cramer run named.toml --json; cramer check bad.toml $'x\\x9B\\e.toml'; cramer "
      "$'\\xC2\\x9B'");
  CHECK_THAT(outcome.out, ContainsSubstring("a 2J b") && ContainsSubstring("c\\u202e\\u009b"));
  CHECK((outcome.out + outcome.err).find_first_of("\x9B\xAE\x1B") == std::string::npos);
}

TEST_CASE_METHOD(Project, "Check and info write nothing") {
  CHECK(shell("cramer check in/fire.toml").out == "in/fire.toml: a valid ruin scenario\n");
  CHECK_THAT(shell("cramer info").out,
             ContainsSubstring(kernels::runnable_simd().front().name) && ContainsSubstring("HDF5 1."));
  CHECK(list() == Names{"in"});
}

TEST_CASE_METHOD(Project, "A terminal gets a progress bar with the time left") {
  const std::string command = "timeout --foreground 2 cramer run in/fire.toml --set simulation.paths=1e10";
  CHECK_THAT(shell("script -qc '" + command + "' /dev/null").out,
             ContainsSubstring("%, ") && ContainsSubstring(" left"));
  CHECK_THAT(shell(command).err, !ContainsSubstring("%"));
}

TEST_CASE_METHOD(Workspace, "An example is written out with its data and never over other work") {
  CHECK_THAT(shell("cramer example").out, ContainsSubstring("danish_fire"));
  CHECK(shell("cramer example danish_fire && cramer example danish_fire && cramer check danish_fire.toml")
            .status == 0);
  CHECK_THAT(read("data/CREDITS.md"), ContainsSubstring("Rytgaard"));
  write("danish_fire.toml", "mine");
  CHECK(shell("cramer example danish_fire").status == 2);
  CHECK(read("danish_fire.toml") == "mine");
}

TEST_CASE_METHOD(Workspace, "Every built-in scenario passes verify") {
  const Outcome outcome = shell("cramer verify");
  INFO(outcome.out << outcome.err);
  CHECK(outcome.status == 0);
  CHECK(outcome.out.ends_with(" passed, 0 failed\n"));
}

TEST_CASE_METHOD(Workspace, "A wrong reference exits with 3") {
  shell(
      "cramer example centeno_exponential && sed 's/2.57731e-4/2.7e-4/' centeno_exponential.toml > "
      "wrong.toml");
  const Outcome outcome = shell("cramer verify wrong.toml");
  CHECK(outcome.status == 3);
  CHECK_THAT(outcome.out, ContainsSubstring("FAILED") && ContainsSubstring("2 failed"));
  CHECK(shell("cramer run wrong.toml").status == 0);
  CHECK(shell("cramer run wrong.toml --strict").status == 3);
  CHECK(shell("cramer show wrong.h5 --strict").status == 3);
}

}  // namespace cramer::test
