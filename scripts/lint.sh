#!/usr/bin/env bash
# Formatting, lints and API docs, for Rust, shell and Python. Any warning fails.
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
scripts/setup.sh tools

cargo fmt --all --check
cargo clippy --locked --all-targets -- -D warnings
# The library alone builds, and brings none of the command line's crates.
library=(--locked -p primeproof -p primeproof-arith --no-default-features)
cargo clippy "${library[@]}" -- -D warnings
crates=$(cargo tree "${library[@]}" --edges normal --prefix none)
if grep -E '^(anst|clap|console|indicatif|rpassword|signal-hook|terminal)' <<<"$crates"; then
    echo "lint: these crates belong behind the feature cli" >&2
    exit 1
fi
cargo clippy --locked -p primeproof-python -- -D warnings
# The fuzz targets are a workspace of their own, on the product's versions.
cp Cargo.lock fuzz/
cargo fmt --manifest-path fuzz/Cargo.toml --check
cargo clippy --manifest-path fuzz/Cargo.toml --all-targets -- -D warnings
RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --lib
shellcheck .ci/run scripts/*.sh scripts/bench/run.sh fuzz/run.sh
.tools/bin/ruff check scripts crates/python
.tools/bin/ruff format --check scripts crates/python
.tools/bin/mypy --strict --cache-dir .tools/mypy scripts
python3 -m unittest discover --quiet scripts
scripts/check_imports.py

# The verifier must stay small enough to read in an afternoon. Comments and tests are free.
# Usage: check_budget NAME ALLOWED FILE...
check_budget() {
    local lines
    lines=$(awk '
        FNR == 1 { tests = 0 }
        !tests && NF && $1 !~ /^\/\// { lines++ }
        /^#\[cfg\(test\)\]/ { tests = 1 }
        END { print lines }' "${@:3}")
    echo "$1 has $lines lines of code, of $2 allowed."
    ((lines <= $2))
}
mapfile -t verifier < <(find crates/verifier/src -name '*.rs' | sort)
mapfile -t for_keys < <(printf '%s\n' "${verifier[@]}" | grep -Ev '/(polynomials/|steps/other/|evidence\.rs)')
check_budget "The verifier" 2500 "${verifier[@]}"
check_budget "The part that a key's proof relies on" 1500 "${for_keys[@]}"
# SECURITY.md links to exactly the files of that part.
diff <(printf '%s\n' "${for_keys[@]}") <(grep -o 'crates/verifier/src/[a-z_/]*\.rs' SECURITY.md | sort -u)
