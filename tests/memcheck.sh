#!/usr/bin/env bash
# Runs the tests of the unsafe code under Valgrind, on the debug build that `cargo test --workspace` leaves.
# Any arguments go to Cargo. ERRATIC_SEEDS says how many runs the random synchronizer makes under each kind of sharing.
set -euo pipefail
cd "$(dirname "$0")/.."
command -v valgrind >/dev/null || { echo "tests/memcheck.sh needs valgrind" >&2; exit 1; }
export ERRATIC_SEEDS=${ERRATIC_SEEDS:-8}
executables=$(cargo test --workspace --no-run --message-format json "$@" | grep -o '"executable":"[^"]*"' | cut -d '"' -f 4)

# Runs those tests of one test executable that match the filters, and fails if there are none.
check() {
  local name=$1 executable output
  shift
  executable=$(grep "/deps/$name-[0-9a-f]*\$" <<<"$executables") || { echo "Cargo built no tests of $name" >&2; return 1; }
  # Valgrind runs one thread at a time, and without fair scheduling a worker that spins can starve the others.
  if output=$(valgrind --quiet --error-exitcode=1 --fair-sched=yes --leak-check=full --show-leak-kinds=definite \
    --errors-for-leak-kinds=definite "$executable" --test-threads 1 "$@" 2>&1); then
    grep -E '^test result: ok\. [1-9]' <<<"$output" | sed "s/^/$name: /" && return
  fi
  printf '%s\n%s: failed under Valgrind\n' "$output" "$name" >&2
  return 1
}

check end_to_end safety::in_process:: --skip random_order &
whole_runs=$! status=0
check end_to_end safety::in_process::calls_in_random_order || status=1
# The event set's own tests take too long here, and every whole run sorts its buckets.
check warphost kernel::base:: kernel::state:: kernel::placement::partition:: || status=1
check warphost_sdk panics:: model::payload:: || status=1
wait "$whole_runs" || status=1
exit "$status"
