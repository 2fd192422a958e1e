#!/usr/bin/env bash
# Builds and lints primeproof-mpi, and runs it with three ranks, and with forty, on this machine alone.
# shellcheck source=scripts/env.sh
source "$(dirname "$0")/env.sh"
scripts/setup.sh tools mpi
cargo build --locked --workspace --exclude primeproof-python
cargo clippy --locked --workspace --exclude primeproof-python --all-targets -- -D warnings

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$CARGO_TARGET_DIR"/debug/primeproof{,-mpi} "$work"
cp -r tests/data/{vectors,foreign} "$work"
bench_prime() { awk -v bits="$1" '$1 == bits { print $2; exit }' tests/data/bench-primes.tsv; }
small=$(bench_prime 1024) medium=$(bench_prime 2048) large=$(bench_prime 4096)
cd "$work"
openssl genrsa -out key.pem 1024 2>/dev/null

# Open MPI is not meant to run as root.
as_user=(env HOME="$work" TMPDIR="$work")
if ((EUID == 0)); then
    chown -R nobody "$work"
    as_user+=(setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups)
fi
# Messages go through shared memory, and the launcher's own through the loopback interface.
export OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
mpirun=(timeout 600 "${as_user[@]}" mpirun --host localhost:3 --bind-to none)

laptop() { "${as_user[@]}" ./primeproof "$@"; }
cluster() { "${mpirun[@]}" -np 3 ./primeproof-mpi "$@"; }

fail() {
    cat log >&2
    echo "mpi: $*" >&2
    exit 1
}

# expect CODE WORDS COMMAND...
expect() {
    local code=0
    "${@:3}" >log 2>&1 || code=$?
    ((code == $1)) || fail "exit code $code, not $1, from: ${*:3}"
    grep -qF -- "$2" log || fail "no '$2' from: ${*:3}"
}

# Runs a command, and has each rank write down whom it has sent how many messages.
counted() {
    rm -f traffic.*
    OMPI_MCA_pml_monitoring_enable=2 OMPI_MCA_pml_monitoring_enable_output=3 \
        OMPI_MCA_pml_monitoring_filename=traffic "$@"
}

# Runs `cluster`, and requires that each worker has sent rank 0 several replies.
shared() {
    counted cluster "$@" &&
        awk '$1 == "E" && $3 == 0 && $6 > 2 { busy++ } END { exit busy != 2 }' traffic.[12].prof
}

# Runs forty ranks, and requires that workers have sent each other messages.
relayed() {
    counted "${mpirun[@]}" --oversubscribe -np 40 ./primeproof-mpi "$@" &&
        awk '$1 == "E" && $2 > 0 && $3 > 0 { relayed++ } END { exit !relayed }' traffic.*.prof
}

echo "mpi: three ranks, and one alone, write the certificate that primeproof writes"
expect 0 proved: laptop prove "$small" -o threads.json
expect 0 proved: shared prove "$small" -o ranks.json --no-check
cmp threads.json ranks.json
expect 0 proved: cluster prove "$small" -o checked.json
cmp threads.json checked.json
expect 0 proved: "${mpirun[@]}" -np 1 ./primeproof-mpi prove "$small" -o alone.json
cmp threads.json alone.json
expect 0 proved: laptop prove "$small" --width 4 -o wide-threads.json
expect 0 proved: shared prove "$small" --width 4 -o wide-ranks.json
cmp wide-threads.json wide-ranks.json
! cmp -s threads.json wide-threads.json || fail "the width changed nothing"
for work in 'aprcl 2^521-1' 'aks 2^61-1'; do
    read -r method number <<<"$work"
    expect 0 proved: laptop prove "$number" --method "$method" -o "$method-threads.json" --no-check
    expect 0 proved: shared prove "$number" --method "$method" -o "$method-ranks.json" --no-check
    cmp "$method-threads.json" "$method-ranks.json"
done
expect 1 composite: cluster prove "$small*$small" -o square.json

echo "mpi: so do forty, which pass jobs on to each other"
expect 0 proved: relayed prove "$small" --width 4 -o relayed.json
cmp wide-threads.json relayed.json

echo "mpi: verify gives the verdicts of primeproof"
expect 0 proved: shared verify ranks.json
rm vectors/*/*rsa*
verdicts() { "$1" verify --json vectors foreign 2>log | grep -o '"verdict": *"[a-z]*"'; }
verdicts cluster >found || true
diff <(verdicts laptop) found
grep -q invalid found || fail "there are no verdicts"

echo "mpi: a run moves back and forth between the two"
expect 0 proved: laptop prove "$medium" -o unbroken.json --no-check
runners=(laptop cluster)
moves=0
for ((leg = 0, code = 3, milliseconds = 40; code == 3 && leg < 20; leg++)); do
    code=0
    "${runners[leg % 2]}" prove "$medium" --checkpoint moved -o moved.json --no-check --threads 1 \
        --timeout "${milliseconds}e-3" >log 2>&1 || code=$?
    grep -q resuming log && moves=$((moves + 1))
    milliseconds=$((milliseconds * 3 / 2))
done
((code == 0 && moves >= 2)) || fail "the run ended with exit code $code after $moves moves"
cmp unbroken.json moved.json

# signal_a_rank SIGNAL FOLDER FLAG...: starts a long proof, signals rank 2 once work has been saved,
# and sets `code` to the exit code of the job.
signal_a_rank() {
    # shellcheck disable=SC2016
    "${mpirun[@]}" -np 3 sh -c 'echo $$ >"rank$OMPI_COMM_WORLD_RANK"; exec "$@"' - \
        ./primeproof-mpi prove "$large" --checkpoint "$2" -o "$2.json" "${@:3}" >log 2>&1 &
    local job=$!
    until compgen -G "$2/*.checkpoint" >/dev/null; do
        kill -0 "$job" || fail "the job ended before it saved"
        sleep 0.1
    done
    kill "-$1" "$(<rank2)"
    code=0
    wait "$job" || code=$?
}

echo "mpi: a lost rank ends the job, and the checkpoint stays"
signal_a_rank KILL lost
((code == 137)) || fail "exit code $code after a rank was killed"
expect 3 resuming laptop prove "$large" --checkpoint lost -o lost.json --timeout 0.1

echo "mpi: the time-out holds when a rank hangs"
signal_a_rank STOP hung --timeout 5
((code == 3)) || fail "exit code $code after a rank had hung"
grep -q 'time ran out' log || fail "no verdict after a rank had hung"

echo "mpi: keys and secrets are refused"
expect 0 proved: laptop prove --key key.pem -o key.json
expect 2 'not encrypted' cluster prove --key key.pem -o refused.json
expect 2 'not encrypted' cluster prove --secret "$small" -o refused.json
expect 2 'not encrypted' cluster verify --secret ranks.json
expect 2 'not encrypted' cluster verify key.json
[[ ! -e refused.json ]] || fail "a refused proof was written"
