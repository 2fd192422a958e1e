# `scripts/setup.sh tools` installs `just`.

# List the recipes
default:
    @just --list --unsorted

# Build both binaries into target/release
build:
    scripts/setup.sh
    cargo build --release --locked

# Make a key, prove it and verify the proof
demo:
    scripts/demo.sh

# Run the quick tests
test *arguments:
    scripts/test.sh {{ arguments }}

# Check formatting, lints and API docs
lint:
    scripts/lint.sh

# Run every check, with the tests against other programs
ci:
    .ci/run

# Time us beside PARI/GP, Math::Prime::Util and OpenSSL (`just bench --help` lists the rows)
bench *arguments: build
    scripts/setup.sh peers
    scripts/bench/bench.py {{ arguments }}

# Make a tarball of both binaries, man pages and completions in target/dist
package:
    scripts/package.sh
