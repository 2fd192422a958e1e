#!/usr/bin/env bash
# The proofs that are too long for the tests. Each is rechecked by primeproof-verify.
#
#   scripts/long-check.sh CHECK ARGUMENT [BIN_FOLDER]
#
#   samples BITS   every prime of tests/data/bench-primes.tsv of at most that size
#   killed BITS    its first prime of that size, killed again and again, against an unbroken run
#   large NUMBER   one number, with its times, in under 2 GB
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
check=${1:?name a check} argument=${2:?give its size or number}
find_binaries "${@:3}"
PATH=$bin:$PATH

table=$PWD/tests/data/bench-primes.tsv
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "$check: $*" >&2
    exit 1
}

samples() {
    awk -v most="$1" 'NR > 1 && $1 <= most { print $2 }' "$table" >"$scratch/list"
    cd "$scratch"
    primeproof prove --batch list -o proofs --no-check
    primeproof-verify --quiet proofs/*
    echo "primeproof-verify accepts all $(find proofs -type f | wc -l) proofs."
}

killed() {
    local n kills=0 seconds=2 code before
    n=$(awk -v bits="$1" '$1 == bits { print $2; exit }' "$table")
    [[ $n ]] || fail "the table has no prime of $1 bits"
    cd "$scratch"
    mkdir work
    until [[ -e resumed.json ]]; do
        code=0 before=$(saved)
        timeout --foreground --signal KILL "$seconds" \
            primeproof prove "$n" --checkpoint work --no-check --quiet -o resumed.json || code=$?
        ((code == 0)) && break
        ((code == 137)) || fail "a run ended with exit code $code"
        kills=$((kills + 1))
        # On a slow machine one step may take longer than a run is given.
        if [[ $(saved) == "$before" ]]; then seconds=$((seconds + 1)); fi
    done
    ((kills > 1)) || fail "the proof was over too soon to be killed twice; give a larger size"
    primeproof prove "$n" --no-check --quiet -o unbroken.json
    cmp resumed.json unbroken.json
    primeproof-verify --n "$n" resumed.json
    echo "After $kills kills, the proof has the bytes of an unbroken run."
}

saved() {
    find work -name '*.checkpoint' -exec cksum {} + | sort
}

large() {
    local kibibytes
    [[ -x /usr/bin/time ]] || scripts/setup.sh peers
    cd "$scratch"
    measure prove primeproof prove "$1" --no-check -o proof.json
    measure verify primeproof-verify proof.json
    echo "The proof has $(wc -c <proof.json) bytes."
    kibibytes=$(awk '{ print $(NF - 1) }' prove)
    ((kibibytes * 1024 < 2000000000)) || fail "proving took more than 2 GB"
}

measure() {
    /usr/bin/time -o "$1" -f "$1: %e s, %U s of processor time, %M KiB" "${@:2}"
    cat "$1"
}

case $check in
samples) samples "$argument" ;;
killed) killed "$argument" ;;
large) large "$argument" ;;
*) fail "there is no such check; there are samples, killed and large" ;;
esac
