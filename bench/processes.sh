#!/usr/bin/env bash
# processes.sh PROGRAM: the figures that need a whole process, such as start-up time and peak memory.
set -euo pipefail
cramer=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# best_of COUNT COMMAND...: the least wall time, in milliseconds.
best_of() {
  local best=0 start took
  for _ in $(seq "$1"); do
    start=$(date +%s%N)
    "${@:2}" >/dev/null
    took=$((($(date +%s%N) - start) / 1000000))
    ((best == 0 || took < best)) && best=$took
  done
  echo "$best"
}

peak_memory() { /usr/bin/time -f %M "$@" 2>&1 >/dev/null | awk '{ printf "%.0f MB", $1 / 1024 }'; }

cat >trivial.toml <<'TOML'
study = "ruin"
line = [{ frequency = { family = "poisson", mean = 1 }, severity = { family = "exponential", mean = 1 } }]
premium.loading = 0.2
ruin = { initial_surplus = 1, horizon = 1 }
simulation.paths = 1000
TOML
echo
echo "a trivial scenario: $(best_of 20 "$cramer" run trivial.toml --quiet) ms"
echo "1e9 ruin paths: $(peak_memory "$cramer" run trivial.toml --quiet --set simulation.paths=1e9)"

cat >layer.toml <<'TOML'
study = "layers"
line = [{ frequency = { family = "poisson", mean = 1 }, severity = { family = "lognormal", meanlog = 11, sdlog = 1.5 } }]
layer = [{ attachment = 1e5, limit = 4e6 }]
simulation = { paths = 1e9, check = false }
TOML
echo "1e9 years of a layer: $(peak_memory "$cramer" run layer.toml --quiet)"

# timed LABEL COMMAND...
timed() { echo "$1: $(best_of 3 "${@:2}") ms"; }

awk 'BEGIN { print "loss"; for (i = 0; i < 1e7; ++i) printf "%.6f\n", (1 - rand()) ^ -0.5 }' >losses.csv
printf 'study = "tail"\ndata.file = "losses.csv"\n' >load.toml
timed "loading 1e7 losses" "$cramer" check load.toml

# Each replication is run twice: under the truth, and under the test's hypothesis.
power() {
  printf 'study = "power"\nsimulation.paths = %s\n[power]\ntest = "%s"\nsample_size = %s\n' "$2" "$1" "$3" >power.toml
  echo 'truth = { family = "delaporte", shape = 0.2766, rate = 3.76, background = 0.0706 }' >>power.toml
  timed "$2 replications of $1 at $3 policies" "$cramer" run power.toml --quiet
}
power carriere_gamma 1e6 421240
power delaporte_likelihood_ratio 1e5 23589

"$cramer" example doray 2>/dev/null >/dev/null
timed "1e6 reserve simulations" "$cramer" run doray.toml --quiet --set simulation.paths=1e6

awk 'BEGIN {
  printf "policy,claims"
  for (k = 1; k <= 37; ++k) printf ",x%d", k
  for (i = 0; i < 1e6; ++i) {
    printf "\n%d,%d", i, rand() < 0.1
    for (k = 1; k <= 37; ++k) printf ",%.2f", rand()
  }
}' >panel.csv
printf 'study = "bonus_malus"\ndata.file = "panel.csv"\ndata.covariates = [%s]\n' "$(seq -f '"x%g"' -s , 37)" >glm.toml
timed "a Poisson GLM on 1e6 rows and 37 covariates, from file to result" "$cramer" run glm.toml --quiet
echo "its memory: $(peak_memory "$cramer" run glm.toml --quiet)"

# least_seconds COMMAND...: of three runs, by the program's own clock, which leaves out the launch.
least_seconds() {
  for _ in 1 2 3; do "$@" 2>/dev/null | sed -n 's/.*; \([0-9.]*\) s on .*/\1/p'; done | sort -g | head -1
}
ratio() { awk "BEGIN { printf \"%.3f\", $1 / $2 }"; }

long=("$cramer" run trivial.toml --threads 1 --set ruin.horizon=200 --set ruin.initial_surplus=30
  --set simulation.paths=1.5e7 --set 'simulation.method="crude"')
one=$(least_seconds "${long[@]}")
echo "a run of $one s, with a checkpoint each second: $(ratio "$(least_seconds "${long[@]}" --checkpoint-every 1)" "$one") times as long"
if command -v mpirun >/dev/null; then
  two=$(least_seconds mpirun --allow-run-as-root --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo \
    --oversubscribe -n 2 "${long[@]}")
  echo "the same on two ranks of one thread: $(ratio "$one" "$two") times as fast"
fi
