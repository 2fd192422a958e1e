#!/usr/bin/env python3
"""Times primeproof beside its peers: whole processes, in turns, on the same inputs.

Prints Markdown. Exits with 1 if a program fails or gives a wrong answer; a missed target is
only marked, since times depend on the machine.
"""

import argparse
import math
import os
import re
import sys
import tempfile
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

from measure import BenchError, Command, Tally
from rows import CHECKED, DEFAULT, OURS, PEER, ROOT, ROWS, SIZES, Row, Setup

Tallies = dict[str, Tally]

LEGEND = """
Times are means, in seconds. Ratio: the peer's time over ours, with `--no-check`.
Both sides have {threads} threads; against MPU (Math::Prime::Util::GMP), which has none, we have
one, and "All cores" is our time without that limit. OpenSSL has one thread, and makes the key that
we then prove. Memory is the peak of any run, in MB; ours includes the check.
"""


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)} (default: all)")
    add("--skip", action="append", default=[], metavar="ROW", help="leave out a row; repeatable")
    add("--count", type=positive, help="inputs for each row (default: the row's own)")
    add("--seed", type=positive, help="use fresh random primes instead of the sample file's")
    add("--threads", type=positive, default=2, help="for both sides (default: 2)")
    add("--bin", type=Path, default=target / "release", help="the folder of our binaries")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.rows + arguments.skip if name not in ROWS]:
        parser.error(f"no row {unknown[0]!r}; there are {', '.join(ROWS)}")
    return arguments


def print_machine(setup: Setup) -> None:
    cpu = Path("/proc/cpuinfo").read_text()
    model = re.search(r"^model name\s*: (.*)", cpu, re.MULTILINE)
    features = [name for name in ("avx2", "fma", "avx512ifma") if name in cpu.split()]
    mpu = ["perl", "-MMath::Prime::Util::GMP", "-e", "print $Math::Prime::Util::GMP::VERSION"]
    versions = [
        setup.primeproof("--version").output(),
        "PARI/GP " + Command(["gp", "--version-short"]).output(),
        "Math::Prime::Util::GMP " + Command(mpu).output(),
        " ".join(Command(["openssl", "version"]).output().split()[:2]),
    ]
    primes = "the sample file" if setup.seed is None else f"random, seed {setup.seed}"
    print(f"- CPU: {model[1] if model else 'unknown'}, {os.cpu_count()} cores", *features, sep=", ")
    print(f"- Programs: {', '.join(versions)}\n- Primes: {primes}\n")


def print_cells(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_heading(*cells: str) -> None:
    print_cells(*cells)
    print_cells(*["---"] * len(cells))


def measure(row: Row, setup: Setup, count: int) -> Tallies:
    tallies: Tallies = defaultdict(Tally)
    for commands in row.rounds(setup, count):
        for column, command in commands.items():
            tallies[column].run(command)
    return dict(tallies)


def print_row(row: Row, tallies: Tallies) -> None:
    ratio = tallies[PEER].mean / tallies[OURS].mean
    target = "" if row.target is None else f"{row.target}{' MISSED' if ratio < row.target else ''}"
    columns = (PEER, OURS, CHECKED, DEFAULT)
    times = [f"{tallies[column].mean:.3f}" if column in tallies else "" for column in columns]
    ours = max(tally.peak_megabytes for column, tally in tallies.items() if column != PEER)
    memory = f"{tallies[PEER].peak_megabytes:.0f}", f"{ours:.0f}"
    runs = str(len(tallies[PEER].seconds))
    print_cells(row.work, row.peer, runs, f"{ratio:.2f}", target, *times, *memory)


def print_growth(results: dict[str, Tallies]) -> None:
    """The exponent e of time = c bits^e, between neighbouring sizes and over the whole range."""
    sizes = [bits for bits in SIZES if f"ecpp-{bits}" in results]
    if len(sizes) < 2:
        return
    spans = [*pairwise(sizes), (sizes[0], sizes[-1])]
    print()
    print_heading("ECPP's time grows as", "PARI", "Ours")
    for low, high in dict.fromkeys(spans):
        small, large = results[f"ecpp-{low}"], results[f"ecpp-{high}"]
        powers = [math.log(large[c].mean / small[c].mean, high / low) for c in (PEER, OURS)]
        print_cells(f"{low} to {high} bits", *(f"bits^{power:.2f}" for power in powers))


def main() -> None:
    arguments = parse_arguments()
    # Each row chooses its own arithmetic.
    os.environ.pop("PRIMEPROOF_SIMD", None)
    results = {}
    with tempfile.TemporaryDirectory() as scratch:
        setup = Setup(arguments.bin.resolve(), arguments.threads, arguments.seed, Path(scratch))
        print_machine(setup)
        times = "Peer", "Ours", "With check", "All cores"
        print_heading("Work", "Against", "Runs", "Ratio", "Target", *times, "Peer MB", "Our MB")
        for name in arguments.rows or ROWS:
            if name not in arguments.skip:
                row = ROWS[name]
                results[name] = measure(row, setup, arguments.count or row.count)
                print_row(row, results[name])
    print_growth(results)
    print(LEGEND.format(threads=arguments.threads), end="")


if __name__ == "__main__":
    try:
        main()
    except (BenchError, FileNotFoundError) as error:
        sys.exit(f"bench: {error}\nHas `scripts/setup.sh peers` been run, and primeproof built?")
