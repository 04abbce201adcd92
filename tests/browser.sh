#!/usr/bin/env bash
# The reports in Chromium, wide and narrow. It needs `chromium` on the PATH or in CHROMIUM, and the debug build of the
# host that `cargo test --workspace` leaves.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cp "$root/tests/browser.html" .
cp "$root/configs/office.csv" "<blink>$(printf 'long%.0s' {1..30}).csv"
scenario=(--model sirs --set "network=$(echo '<blink>'*)" --set infected=sales-1 --until 10 -q)
"$root/target/debug/host" "${scenario[@]}" --set regions=4 --sync hybrid --threads 3 --out run
"$root/target/debug/host" --model traffic --set grid=12x6 --set vehicles=900 --until 600 -q --out statistics
"$root/target/debug/host" sweep "${scenario[@]}" --vary infection_rate=0.001,0.5,2 --vary waning_rate=0:3 --runs 10 \
  --paired --keep all --out sweep

flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update
  --disable-sync --hide-scrollbars --allow-file-access-from-files --user-data-dir="$scratch/profile")
# Chromium does not start as root with its sandbox on.
[ "$(id -u)" != 0 ] || flags+=(--no-sandbox)
timeout 120 "${CHROMIUM:-chromium}" "${flags[@]}" --dump-dom "file://$scratch/browser.html" >page 2>log || { cat log; exit 1; }
verdict=$(sed -n 's|.*<pre id="verdict">\(.*\)</pre>.*|\1|p' page)
echo "$verdict"
[[ $verdict == all*"checks hold" ]]
