#!/usr/bin/env bash
# answers.sh PROGRAM BASELINE: the CPU time to a whole answer, beside that of another build of cramer.
# The two take turns, and the least of three times counts.
set -euo pipefail
program=$(realpath "$1")
baseline=$(realpath "$2")
scenarios=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../scenarios")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cat >danish_retention.toml <<TOML
study = "retention"
premium.loading = 0.15
reinsurance.loading = 0.35
ruin = { initial_surplus = 200, horizon = 5 }
[[line]]
frequency = { family = "poisson", mean = 197 }
severity = { family = "empirical", data.file = "$scenarios/data/danish_fire.csv" }
TOML

cpu_seconds() { /usr/bin/time -f '%U %S' "$1" run "$2" --quiet 2>&1 | awk 'END { print $1 + $2 }'; }

echo
for scenario in "$scenarios/danish_fire.toml" danish_retention.toml \
  "$scenarios"/{retention_exponential,retention_lomax,cohort_pareto_corrected,power_ruohonen}.toml; do
  for _ in 1 2 3; do echo "$(cpu_seconds "$program" "$scenario") $(cpu_seconds "$baseline" "$scenario")"; done |
    awk -v name="$(basename "$scenario" .toml)" '
      NR == 1 || $1 < own { own = $1 }
      NR == 1 || $2 < other { other = $2 }
      END { printf "%s: %.2f CPU seconds against %.2f, %.1f times as fast\n", name, own, other, other / own }'
done
