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

# Run the slow tests, 1,000 random primes among them
test-slow:
    scripts/test.sh --no-fail-fast --tests -- --ignored --skip peer --nocapture

# Compare goldwasser-kilian, aks-periods, genus-2 and pseudosquare with a sieve below 20,000
test-sieve:
    scripts/test.sh --lib -- --ignored sieve_below_20_000

# Build for aarch64 and run the quick tests under qemu
test-arm *arguments:
    scripts/test-arm.sh {{ arguments }}

# Show by a sieve that each pseudosquare of the verifier's table is the least
test-pseudosquares:
    scripts/test.sh --lib -- --ignored every_pseudosquare_of_the_table

# Prove and recheck every sample prime up to a size
prove-samples bits="3072":
    scripts/long-check.sh samples {{ quote(bits) }}

# Kill a proof again and again, and compare the result with an unbroken run's
prove-killed bits="3072":
    scripts/long-check.sh killed {{ quote(bits) }}

# Prove and recheck a number of thousands of digits, and print the time and memory
prove-large number="2^10000+177":
    scripts/long-check.sh large {{ quote(number) }}

# Check formatting, lints and API docs
lint:
    scripts/lint.sh

# Run every check, with the tests against other programs; those that need ../shared run if it is there
ci:
    .ci/run --shared-optional

# Time us beside other programs and release 0.1.0 (`just bench --help` lists the rows)
bench *arguments:
    scripts/bench/run.sh {{ arguments }}

# Make a tarball of both binaries, man pages and completions in target/dist
package:
    scripts/package.sh

# Build the Python wheel into target/wheels
wheel:
    scripts/setup.sh tools
    .tools/bin/maturin build --release

# Test the Python wheel in a fresh environment (`just test-python git` tests `pip install git+…`)
test-python *arguments:
    scripts/python.sh {{ arguments }}

# Fuzz each parser and the verifier for ten minutes (or: `just fuzz SECONDS TARGET...`)
fuzz *arguments:
    fuzz/run.sh {{ arguments }}

# Write the proofs of well-known primes in certs/ again
certs: build
    scripts/certs.sh target/release/primeproof

# Build primeproof-mpi into target/release
build-mpi:
    scripts/setup.sh mpi
    cargo build --release --locked -p primeproof-cluster

# Model the speed-up on 16 and 128 cores for a prime of so many bits; 4:64 asks for width 4 on 64 cores (needs no MPI)
speedup bits="4096" *widths:
    scripts/setup.sh
    cargo run --release --locked -p primeproof-prover --example speedup {{ bits }} {{ widths }}
