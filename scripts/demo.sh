#!/usr/bin/env bash
# Builds primeproof, makes an RSA key in a temporary folder, proves it and verifies the proof.
# Given a folder, uses the binaries there and builds nothing.
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
find_binaries "$@"
PATH=$bin:$PATH

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

run() {
    echo "\$ $*"
    "$@"
}

run openssl genrsa -out key.pem 2048
run primeproof prove --key key.pem
run primeproof-verify key.pem.proof.json
echo "The key and its proof were temporary. The binaries are in $bin."
