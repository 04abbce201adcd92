#!/usr/bin/env bash
# The product as a newcomer gets it: installed from the last commit and from an archive, and then the tutorials followed
# in an empty directory with the checkout gone. It needs a debug build of the plugins, as `cargo test --workspace` leaves.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export XDG_DATA_HOME="$scratch/data" XDG_CACHE_HOME="$scratch/cache"
unset WARPHOST_HOST WARPHOST_PLUGIN_PATH CARGO_TARGET_DIR

digest() { "$@" --until 2 --json -q | grep -oE '"digest":"[0-9a-f]{32}"'; }
same() { [ -n "$1" ] && [ "$1" = "$2" ] || { echo "expected '$1', not '$2'" >&2; exit 1; }; }

# Runs a page's `sh` blocks in one shell. A `rust` block that starts with `// FILE` is written there, and an `output`
# block has to be part of what the commands before it printed.
follow() {
  mkdir "$1"
  awk '
    /^```/ && kind { print kind == "sh" ? "} >\"$printed\" 2>&1; cat \"$printed\"" : kind == "skip" ? "" : "END_OF_BLOCK"; kind = ""; next }
    /^```sh$/ { kind = "sh"; print "{"; next }
    /^```rust$/ { kind = "rust"; getline; print "cat >" $2 " <<\"END_OF_BLOCK\""; next }
    /^```output$/ { kind = "output"; print "while read -r line; do grep -qF -- \"$line\" \"$printed\" || { echo \"not printed: $line\"; exit 1; }; done <<\"END_OF_BLOCK\""; next }
    /^```/ { kind = "skip"; next }
    kind && kind != "skip"
  ' "$root/docs/$1.md" >"$1.sh"
  grep -q '^host ' "$1.sh"
  (cd "$1" && printed="$scratch/printed" bash -e "../$1.sh") || { cat printed; exit 1; }
}

# Cargo gets a home of its own, so that its copy of the checkout can be removed too. This tests packaging and its runs
# are short, so nothing is optimised. Without symbols, the archive is quicker to compress.
mkdir home
usual_home=${CARGO_HOME:-$HOME/.cargo}
ln -s "$usual_home/registry" home
[ ! -e "$usual_home/config.toml" ] || cp "$usual_home/config.toml" home
export CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_STRIP=true
build() { CARGO_HOME="$scratch/home" CARGO_TARGET_DIR="$scratch/target" "$@"; }

echo "== The archive"
mkdir unpacked
# An unoptimised host is slow to verify a synchronizer, so the archive gets only one.
tar -xzf "$(build "$root/scripts/archive" sirs hybrid)" -C unpacked --strip-components 1
wanted=$(digest unpacked/host --model sirs.so --sync hybrid)
same "$wanted" "$(digest unpacked/host --model unpacked/plugins/libsirs.so --sync unpacked/plugins/libhybrid.so)"
same "$wanted" "$(cd unpacked && digest ./host --config configs/sirs.toml)"
test ! -e "$XDG_CACHE_HOME/warphost/verdicts" # The run under `auto` had nothing to verify.
test -f unpacked/sdk/src/lib.rs

echo "== Debug plugins in a release host"
debug="$root/target/debug/deps"
same "$wanted" "$(digest unpacked/host --model "$debug/libsirs.so" --sync "$debug/libhybrid.so")"

echo "== cargo install"
git init -q checkout
git -C "$root" archive HEAD | tar -x -C checkout
git -C checkout add -A
git -C checkout -c user.name=test -c user.email=test@example.invalid commit -qm "The release"
# Cargo would take the archive's build of the host for the clone's.
build cargo clean --release --manifest-path "$root/Cargo.toml" -p warphost
build cargo install --locked --git "file://$scratch/checkout" warphost --root installed 2>&1 | tee installing
grep -q "Compiling warphost v.*$(basename "$scratch")" installing
rm -rf checkout home unpacked target
export PATH="$scratch/installed/bin:$PATH"
same "$wanted" "$(digest host --model sirs.so --sync hybrid)"

# The new crates share what they compile of the SDK's dependencies.
export CARGO_BUILD_BUILD_DIR="$scratch/build"
for page in write-a-model agents write-a-synchronizer study; do
  echo "== $page"
  follow "$page"
done

# Built alone, a crate lacks the features that the host turns on in the SDK's dependencies.
echo "== A list parameter"
cd write-a-model/rumour
cat >>src/lib.rs <<'END'

/// Parameters with a list.
#[derive(warphost_sdk::params::Params)]
pub struct Rota {
    /// The staff of each shift.
    #[param(default = &[1, 2])]
    pub staff: Vec<u32>,
}
END
cargo build --release
echo "All of it works."
