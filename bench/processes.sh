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
