#!/usr/bin/env bash
# tests/scripts/check-slurm.sh, as root, after `dotnet fsi build.fsx -t Build`
# A job array on a real Slurm gives the numbers of a serial run, and computes each case once.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
if [[ ${1:-} != inside ]]; then
  exec "$here/with-slurm" bash "$here/check-slurm.sh" inside
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export FRACWAVE_THREADS=1 # The serial run then rounds like a task with one CPU.
study=$here/array-study.fsx
dotnet fsi "$study" serial serial.csv 2>serial.log

computed() { cat "$@" | { grep 'computed in' || true; } | sed 's/^\[[^]]*\] //; s/: computed in.*//' | sort; }
fail() { echo "FAILED: $1" >&2; tail -n 20 ./*.log >&2; exit 1; }
[[ $(computed serial.log | wc -l) == 12 ]] || fail "the serial run did not compute 12 cases"

# check NAME ARRAY LEFT [COMMAND]: each task first runs COMMAND, and LEFT cases remain for the plain run.
check() {
  sbatch --quiet --wait --array="$2" --output="$1-%a.log" --wrap "${4:-true} && dotnet fsi '$study' $1" || [[ $3 != 0 ]] ||
    fail "a task of --array=$2 failed"
  dotnet fsi "$study" "$1" "$1.csv" 2>"$1-plain.log"
  [[ $(computed "$1-plain.log" | wc -l) == "$3" ]] || fail "--array=$2 did not leave $3 cases"
  [[ $(computed "$1"-*.log) == "$(computed serial.log)" ]] || fail "--array=$2 did not compute each case once"
  cmp serial.csv "$1.csv" || fail "--array=$2 gave other numbers than the serial run"
  echo "ok: --array=$2, with $3 cases left for the plain run"
}

check range 0-1 0
check step 3-7:4%1 0
check list 1,2,9 4 '[ $SLURM_ARRAY_TASK_ID != 2 ]' # One task dies.
