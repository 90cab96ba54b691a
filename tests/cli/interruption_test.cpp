#include <fmt/core.h>

#include <random>

#include "output/result_file.hpp"
#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

/// Several batches, with histograms and a precision target.
constexpr const char* layers = R"(study = "layers"
line = [{ frequency = { family = "poisson", mean = 40 }, severity = { family = "gamma", shape = 0.5, scale = 4 } },
        { frequency = { family = "poisson", mean = 20 }, severity = { family = "empirical", data.file = "x.csv" } }]
layer = { attachment = 5, limit = 10 }
simulation = { paths = 4e6, relative_error = 3e-4, check = false })";

struct LongRun : Workspace {
  LongRun() {
    write("a.toml", layers);
    write("x.csv", "loss\n1\n2\n9\n");
  }

  /// Sends a signal to a run as soon as it has a checkpoint.
  Outcome interrupt(const char* signal, const char* flags = "") const {  // NOLINT(modernize-use-nodiscard)
    return shell(fmt::format(R"(cramer run a.toml --threads 1 --checkpoint-every 0 {} &
until [ -e a.checkpoint ] || ! kill -0 $!; do sleep 0.005; done; kill -{} $!; wait $!)",
                             flags, signal));
  }
};

TEST_CASE_METHOD(
    LongRun,
    "An interrupted run leaves a partial result, spares the earlier one, and resumes to the same bits") {
  const std::string unbroken = shell("cramer run a.toml --json").out;
  for (const auto& [signal, status] : {std::pair("INT", 130), std::pair("TERM", 143)}) {
    const std::string before = read("a.h5");
    const Outcome stopped = interrupt(signal);
    CHECK(stopped.status == status);
    CHECK_THAT(stopped.err, ContainsSubstring("--resume"));
    CHECK(read("a.h5") == before);
    const Result partial = load_result(*this / "a.partial.h5");
    CHECK_FALSE(partial.complete);
    const Row mean{{"view", "gross"}, {"quantity", "mean"}};
    CHECK(row(partial, "losses", mean).distance(40 * 2 + 20 * 4) < 4);
    CHECK(row(partial, "losses", mean)["std_error"] >
          row(load_result(*this / "a.h5"), "losses", mean)["std_error"]);
    CHECK(shell("cramer run a.toml --resume --json --threads 3").out == unbroken);
    CHECK(list() == std::vector<std::string>{"a.h5", "a.toml", "x.csv"});
  }
  CHECK_THAT(shell("cramer run a.toml --resume").err, ContainsSubstring("finished before"));
}

TEST_CASE_METHOD(LongRun, "Twenty kills at random moments each resume to the same bits") {
  const std::string unbroken = shell("cramer run a.toml --json").out;
  const double seconds = load_result(*this / "a.h5").run.seconds;
  std::mt19937 random(1);
  for (int kills = 0, tries = 0; kills < 20; ++tries) {
    REQUIRE(tries < 200);
    const int status =
        shell(fmt::format(
                  "rm a.h5; timeout -s KILL {:.3f} cramer run a.toml --threads 1 --checkpoint-every 0.02",
                  std::uniform_real_distribution(0.05, 0.05 + seconds)(random)))
            .status;
    if (status == 137 && std::filesystem::exists(*this / "a.checkpoint")) ++kills;
    CHECK(shell(fmt::format("cramer run a.toml --resume --json --threads {}", 2 + tries % 2)).out ==
          unbroken);
  }
}

TEST_CASE_METHOD(LongRun, "A checkpoint that does not belong is refused by name") {
  interrupt("KILL");
  const std::string saved = read("a.checkpoint");
  const auto refused = [&](const std::string& flags, const std::string& cause) {
    const Outcome outcome = shell("cramer run a.toml --resume " + flags);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, ContainsSubstring("a.checkpoint: this checkpoint " + cause));
  };
  refused("--seed 2", "belongs to a run with another --set or --seed");
  write("x.csv", "loss\n1\n2\n8\n");
  refused("", "belongs to another state of the data file x.csv");
  write("a.toml", std::string(layers) + "\ntitle = 'other'");
  refused("", "belongs to another scenario");
  CHECK(read("a.checkpoint") == saved);
  for (const std::string& damaged : {saved.substr(0, saved.size() - 1), std::string(), saved + 'x'}) {
    write("a.checkpoint", damaged);
    refused("", "is damaged");
  }
}

TEST_CASE_METHOD(LongRun, "A full disk is reported, and leaves the earlier checkpoint whole") {
  interrupt("KILL");
  const std::string saved = read("a.checkpoint");
  const Outcome outcome = shell(
      "(ulimit -f 1; cramer run a.toml --resume --checkpoint-every 0.1) 2>&1 | sort -u; exit "
      "${PIPESTATUS[0]}");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.out, ContainsSubstring("a.h5: cannot write this file"));
  CHECK(read("a.checkpoint") == saved);
}

std::string mpirun(int ranks) {
  return fmt::format(
      "mpirun --allow-run-as-root --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo "
      "--oversubscribe -n {} ",
      ranks);
}

bool has_mpi(const Workspace& workspace) {
  const bool found = workspace.shell("cramer info | grep -q MPI").status == 0;
  if (!found) WARN("This build has no MPI, so nothing is tested.");
  return found;
}

TEST_CASE_METHOD(LongRun, "MPI: every study gives the same bits on 1, 2 and 3 ranks") {
  if (!has_mpi(*this)) return;
  const std::string command = fmt::format(
      "cramer run a.toml '{}'/scenarios/*.toml --json --threads 1 --set simulation.paths=2100 --set "
      "simulation.check=false -o out/",
      CRAMER_SOURCE);
  const Outcome alone = shell(command);
  REQUIRE(alone.status == 0);
  for (const int ranks : {1, 2, 3}) {
    CHECK((shell(mpirun(ranks) + command).out == alone.out));
    CHECK(load_result(*this / "out/a.h5").run.ranks == ranks);
  }
}

TEST_CASE_METHOD(LongRun,
                 "MPI: ranks stop together, resume on any number, and meet a precision target alike") {
  if (!has_mpi(*this)) return;
  const std::string unbroken = shell("cramer run a.toml --json -o whole.h5").out;
  // Only the second rank gets the signal.
  shell(mpirun(2) + R"(bash -c 'cramer run a.toml --threads 1 --checkpoint-every 0 &
if [ $OMPI_COMM_WORLD_RANK = 1 ]; then until [ -e a.checkpoint ] || ! kill -0 $!; do sleep 0.005; done; kill $!; fi; wait $!')");
  CHECK_FALSE(load_result(*this / "a.partial.h5").complete);
  CHECK(shell(mpirun(3) + "cramer run a.toml --resume --json --threads 1").out == unbroken);
}

TEST_CASE_METHOD(LongRun, "MPI: bad input on any rank ends all with one message") {
  if (!has_mpi(*this)) return;
  write("0.toml", layers);
  for (const char* command :
       {"cramer run none.toml", "bash -c 'exec cramer run $OMPI_COMM_WORLD_RANK.toml'"}) {
    const Outcome outcome = shell(mpirun(3) + command + " 2>&1 | grep -c '[.]toml:'; exit ${PIPESTATUS[0]}");
    CHECK(outcome.status == 2);
    CHECK(outcome.out == "1\n");
  }
}

}  // namespace
}  // namespace cramer::test
