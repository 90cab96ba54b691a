#include <fmt/format.h>

#include "cli/long_run.hpp"
#include "output/result_file.hpp"
#include "support/scenarios.hpp"

namespace cramer::test {
namespace {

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

TEST_CASE_METHOD(LongRun, "MPI: a signal to mpirun leaves a checkpoint") {
  if (!has_mpi(*this)) return;
  // Each rank says when it starts, and the signal follows once the first has worked for a second.
  shell(
      mpirun(2) +
      R"sh(bash -c 'echo $$ >pid$OMPI_COMM_WORLD_RANK; exec cramer run a.toml --set simulation.paths=1e12 --set simulation.relative_error=1e-9' &
until [ -s pid0 ] && [ "$(cut -d ' ' -f 14 /proc/$(cat pid0)/stat)" -gt 100 ] || ! kill -0 $!; do sleep 0.05; done
kill $!; wait $!; rm pid*)sh");
  CHECK(list() == std::vector<std::string>{"a.checkpoint", "a.partial.h5", "a.toml", "x.csv"});
}

TEST_CASE_METHOD(LongRun, "MPI: only run starts it") {
  if (!has_mpi(*this)) return;
  const Outcome outcome = shell(
      mpirun(2) + "bash -c 'cramer check a.toml && cramer run a.toml --quiet --set simulation.paths=1e4'");
  CHECK(outcome.status == 0);
  CHECK(outcome.out == "a.toml: a valid layers scenario\n");
  CHECK(load_result(*this / "a.h5").run.ranks == 2);
}

TEST_CASE_METHOD(LongRun, "MPI: tasks that it cannot join are refused") {
  const std::string command = " cramer run a.toml --set simulation.paths=100";
  for (const char* launcher :
       {"PMI_SIZE=2 PMI_RANK=1", "SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4 SLURM_NTASKS=4 SLURM_PROCID=0"}) {
    const Outcome outcome = shell(launcher + command);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err,
               ContainsSubstring("each would repeat the whole run") && ContainsSubstring("--alone"));
    CHECK(list() == std::vector<std::string>{"a.toml", "x.csv"});
    CHECK(shell(launcher + command + " --alone && rm a.h5").status == 0);
  }
  // A batch script is one process, however many tasks its job has.
  CHECK(shell("SLURM_NTASKS=4 SLURM_PROCID=0" + command).status == 0);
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
