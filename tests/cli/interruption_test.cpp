#include <fmt/format.h>

#include <random>

#include "cli/long_run.hpp"
#include "output/result_file.hpp"
#include "support/scenarios.hpp"
#include "support/shell.hpp"

namespace cramer::test {
namespace {

TEST_CASE_METHOD(
    LongRun,
    "An interrupted run leaves a partial result, spares the earlier one, and resumes to the same bits") {
  const std::string unbroken = shell("cramer run a.toml --json").out;
  for (const auto& [signal, status] :
       {std::pair("INT", 130), std::pair("TERM", 143), std::pair("HUP", 129)}) {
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

TEST_CASE_METHOD(LongRun, "Under nohup a hang-up is ignored") {
  CHECK(shell(R"(nohup cramer run a.toml --checkpoint-every 0 &
until [ -e a.checkpoint ] || ! kill -0 $!; do sleep 0.005; done; kill -HUP $!; wait $!)")
            .status == 0);
}

constexpr const char* unit_years = R"(study = "layers"
line = { frequency = { family = "poisson", mean = 1 }, severity = { family = "exponential", mean = 1 } }
risk.save_years = true
simulation = { paths = 3e7, check = false })";

/// Starts a run, and waits until it is writing its years.
const std::string while_saving = R"sh(cramer run a.toml &
until [ -n "$(find . -name '.cramer*' -size +1000k)" ] || ! kill -0 $!; do sleep 0.01; done
)sh";

TEST_CASE_METHOD(Workspace, "A signal ends the saving of years, and keeps the figures") {
  write("a.toml", unit_years);
  CHECK(shell(while_saving + "kill $!; wait $!").status == 143);
  CHECK(list() == std::vector<std::string>{"a.checkpoint", "a.partial.h5", "a.toml"});
  const Result partial = load_result(*this / "a.partial.h5");
  CHECK(row(partial, "losses", {{"view", "gross"}, {"quantity", "mean"}})["paths"] == 3e7);
  CHECK_THAT(notes(partial), ContainsSubstring("while it saved the years"));
}

TEST_CASE_METHOD(Workspace, "A second signal leaves no temporary file") {
  write("a.toml", unit_years);
  // The first is taken, and the run is frozen before it can have wound down. The second waits for it to wake.
  shell(while_saving +
        "kill $!; sleep 0.05; kill -STOP $!; sleep 1.1; ls -A >../frozen; kill $!; kill -CONT $!; wait $!");
  CHECK_THAT(shell("ls -A").out, !ContainsSubstring(".cramer"));
  if (read("../frozen").find(".cramer") == std::string::npos)
    WARN("The run had wound down before it was frozen.");
}

}  // namespace
}  // namespace cramer::test
