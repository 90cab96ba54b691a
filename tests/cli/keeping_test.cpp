// No file of the user's is replaced, and no figure is lost.
#include <fmt/format.h>
#include <unistd.h>

#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

using Names = std::vector<std::string>;

constexpr const char* small = R"(study = "layers"
line = { frequency = { family = "poisson", mean = 1 }, severity = { family = "exponential", mean = 1 } }
simulation = { paths = 1000, check = false })";

struct Folder : Workspace {
  Folder() {
    write("a.toml", small);
    write("b.toml", small);
  }
};

TEST_CASE_METHOD(Folder, "An output replaces no file of another kind, and says so before it simulates") {
  REQUIRE(
      shell(
          R"(cramer run a.toml -o e.h5 && /usr/bin/python3 -c 'import h5py; h5py.File("own.h5", "w")["x"] = 1')")
          .status == 0);
  write("losses.csv", "loss\n5\n");
  write("page.html", "<!DOCTYPE html>\n<p>Mine");
  write("c.checkpoint", "mine");
  write("d.partial.h5", "mine");
  const std::string before = shell("sha256sum *").out;
  const std::string endless = " --set simulation.paths=1e14";
  for (const std::string& arguments :
       {"run --report a.toml b.toml" + endless, "run -o a.toml b.toml" + endless,
        "run a.toml -o own.h5" + endless, "run a.toml --csv ." + endless,
        "run a.toml -o new/ --report page.html" + endless, "run a.toml -o c.h5" + endless,
        "run a.toml -o d.h5" + endless, "run a.toml -o f.h5 --report e.h5" + endless,
        std::string("show e.h5 --csv ."), std::string("show e.h5 --report a.toml")}) {
    const Outcome outcome = shell("timeout 60 cramer " + arguments);
    INFO(arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, ContainsSubstring("an output would replace this file, which is not"));
    CHECK(shell("sha256sum * 2>&1").out == before);
  }
}

TEST_CASE_METHOD(Folder, "An output replaces an empty file, and its like from another run") {
  CHECK(shell(R"(set -e; touch a.h5 r.html losses.csv
cramer run a.toml --csv . --report r.html
cramer run b.toml --csv . --report r.html -o a.h5 --set risk.variance_loading=1
cramer show a.h5 --csv . --report r.html
truncate -s 5000 a.h5; cramer run a.toml)")
            .status == 0);
  CHECK_THAT(read("losses.csv"), ContainsSubstring("variance_premium"));
}

TEST_CASE_METHOD(Folder, "If the last write fails, the figures are printed and the checkpoint is kept") {
  const std::string json = shell("cramer run a.toml --json --set simulation.paths=30").out;
  const std::string earlier = read("a.h5");
  const Outcome quiet = shell(
      "(ulimit -f 16; cramer run a.toml --quiet --set simulation.paths=30) | cat; exit ${PIPESTATUS[0]}");
  CHECK(quiet.status == 1);
  CHECK_THAT(quiet.out, ContainsSubstring("tail_value_at_risk"));
  CHECK_THAT(quiet.err, ContainsSubstring("a.h5: cannot write this file: File too large") &&
                            ContainsSubstring("--resume"));
  CHECK(read("a.h5") == earlier);
  CHECK(list() == Names{"a.checkpoint", "a.h5", "a.toml", "b.toml"});
  CHECK(shell("cramer run a.toml --resume --json --set simulation.paths=30").out == json);
}

TEST_CASE_METHOD(Folder, "On a full disk the checkpoint goes to the temporary folder") {
  if (shell("mkdir full && unshare -m mount -t tmpfs none full").status != 0) {
    WARN("No file system can be mounted, so nothing is tested.");
    return;
  }
  // The disk fills up while HDF5 writes the years.
  const Outcome outcome =
      shell(R"(mkdir spare; TMPDIR=spare unshare -m sh -c 'mount -t tmpfs -o size=100k none full
cramer run a.toml -o full/ --set simulation.paths=1e6 --set risk.save_years=true; echo status $?; ls -A full')");
  CHECK(outcome.out.ends_with("status 1\n"));
  CHECK_THAT(outcome.out, ContainsSubstring("tail_value_at_risk"));
  CHECK_THAT(outcome.err, ContainsSubstring("No space left") && ContainsSubstring("move spare/cramer-") &&
                              !ContainsSubstring("HDF5"));
  CHECK_THAT(shell("mv spare/* a.checkpoint; cramer run a.toml --resume --set simulation.paths=1e6 --set "
                   "risk.save_years=true")
                 .err,
             ContainsSubstring("wrote a.h5") && !ContainsSubstring("afresh"));
}

TEST_CASE_METHOD(Folder, "Replacing a file follows its link, even a dangling one") {
  CHECK(shell("mkdir to && ln -s to/link a.h5 && ln -s ../real.h5 to/link && cramer run a.toml && test -L "
              "a.h5 -a -L to/link -a -s real.h5")
            .status == 0);
  CHECK_THAT(shell("ln -s nowhere/x.h5 b.h5; cramer run b.toml").err,
             ContainsSubstring("b.h5: cannot write here"));
}

TEST_CASE_METHOD(Folder, "Replacing a file keeps its group, and heeds a sticky folder") {
  if (geteuid() != 0) {
    WARN("Only root can act as two users, so nothing is tested.");
    return;
  }
  const std::string as_other = "setpriv --reuid 4001 --regid 4001 --groups 4002 ./cramer run a.toml";
  REQUIRE(shell("cp \"$(command -v cramer)\" . && chmod 755 .. && chmod 777 . && cramer run a.toml && chgrp "
                "4002 a.h5 && chmod 660 a.h5")
              .status == 0);
  CHECK(shell(as_other + " --quiet && stat -c '%g %a' a.h5").out == "4002 660\n");
  const Outcome sticky =
      shell("chown 0 a.h5 && chmod 1777 . && timeout 60 " + as_other + " --set simulation.paths=1e14");
  CHECK(sticky.status == 2);
  CHECK_THAT(sticky.err, ContainsSubstring("sticky folder"));
}

}  // namespace
}  // namespace cramer::test
