"""What is compared with what: each row's inputs and commands."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from measure import Command

ROOT = Path(__file__).resolve().parents[2]
PORTABLE, AVX2 = {"PRIMEPROOF_SIMD": "off"}, {"PRIMEPROOF_SIMD": "avx2"}

# The commands for one input, by column. They run in turns, in this order.
Round = dict[str, Command]
PEER, OURS, CHECKED, DEFAULT = "peer", "ours", "checked", "default"


@dataclass
class Setup:
    binaries: Path
    threads: int
    seed: int | None
    scratch: Path

    def gp(self, script: str, answer: str | None = "1") -> Command:
        defaults = [f"nbthreads={self.threads}", "parisize=64M", "parisizemax=8G"]
        defaults += ["threadsize=32M", "threadsizemax=2G", "debugmem=0", "colors=no"]
        flags = [word for default in defaults for word in ("-D", default)]
        return Command(["gp", "-q", "-f", *flags], stdin=script + "\n", answer=answer)

    def primeproof(self, *arguments: str, threads: int | None = None) -> Command:
        flags = ["--threads", str(threads)] if threads else []
        return Command([str(self.binaries / "primeproof"), *arguments, *flags])

    def prove(self, peer: Command, threads: int, *arguments: str) -> Round:
        commands = {
            PEER: peer,
            OURS: self.primeproof("prove", *arguments, "--no-check", threads=threads),
            CHECKED: self.primeproof("prove", *arguments, threads=threads),
        }
        if threads != self.threads:
            commands[DEFAULT] = self.primeproof("prove", *arguments, "--no-check")
        return commands

    def primes(self, bits: int, count: int) -> list[str]:
        """Primes of the sample file, then seeded random ones; with a seed, only the latter."""
        table = (ROOT / "tests/data/bench-primes.tsv").read_text().splitlines()
        known = [line.split()[1] for line in table if line.split()[0] == str(bits)]
        known = known[:count] if self.seed is None else []
        draw = f"print(randomprime([2^{bits - 1}, 2^{bits}]))"
        script = f"setrand({self.seed or 1}); for(i = 1, {count - len(known)}, {draw})"
        return known + self.gp(script, answer=None).output().split()


def perl(call: str, answer: str = "1") -> Command:
    script = f"print((Math::Prime::Util::GMP::{call})[0])"
    return Command(["perl", "-MMath::Prime::Util::GMP", "-e", script], answer=answer)


def ecpp(bits: int, setup: Setup, count: int) -> Iterator[Round]:
    for n in setup.primes(bits, count):
        peer = setup.gp(f"print(primecert({n}) != 0)")
        yield setup.prove(peer, setup.threads, n, "--method", "ecpp")


def on_path(environment: dict[str, str], setup: Setup, count: int) -> Iterator[Round]:
    for commands in ecpp(1024, setup, count):
        commands[OURS].environment = commands[CHECKED].environment = environment
        yield commands


def vector(setup: Setup, count: int) -> Iterator[Round]:
    for commands in ecpp(1024, setup, count):
        slow = Command(commands[OURS].arguments, environment=PORTABLE)
        yield {PEER: slow, OURS: commands[OURS]}


def any_proof(setup: Setup, count: int) -> Iterator[Round]:
    for n in setup.primes(256, count):
        yield setup.prove(perl(f"is_provable_prime_with_cert('{n}')", answer="2"), 1, n)


def aprcl(setup: Setup, count: int) -> Iterator[Round]:
    for n in setup.primes(1024, count):
        peer = setup.gp(f"print(isprime({n}, 2))")
        yield setup.prove(peer, setup.threads, n, "--method", "aprcl")


def aks(setup: Setup, count: int) -> Iterator[Round]:
    primes = [setup.primes(bits, count) for bits in (64, 72, 80)]
    for i in range(count):
        n = primes[i % len(primes)][i]
        yield setup.prove(perl(f"is_aks_prime('{n}')"), 1, n, "--method", "aks")


def lucas_lehmer(setup: Setup, count: int) -> Iterator[Round]:
    for _ in range(count):
        peer = perl("is_mersenne_prime(44497)")
        yield setup.prove(peer, 1, "2^44497-1", "--method", "lucas-lehmer")


def verify(setup: Setup, count: int) -> Iterator[Round]:
    for i, n in enumerate(setup.primes(1536, count)):
        file = setup.scratch / f"pari-{i}.txt"
        file.write_text(setup.gp(f"print(primecert({n}))", answer=None).output() + "\n")
        # One check is short, and making a certificate is not.
        for _ in range(3):
            yield {
                PEER: setup.gp(f'print(primecertisvalid(read("{file}")))'),
                OURS: setup.primeproof("verify", str(file), "--n", n, threads=setup.threads),
            }


def key(bits: int, setup: Setup, count: int) -> Iterator[Round]:
    file = str(setup.scratch / "key.pem")
    for _ in range(count):
        peer = Command(["openssl", "genrsa", "-out", file, str(bits)])
        yield setup.prove(peer, setup.threads, "--key", file, "--force")


@dataclass
class Row:
    work: str
    peer: str
    # The least ratio of the peer's time to ours that we aim for.
    target: float | None
    # How many inputs, unless told.
    count: int
    rounds: Callable[[Setup, int], Iterator[Round]]


def ecpp_row(bits: int, target: float | None, count: int) -> Row:
    return Row(f"ECPP, {bits} bits", "PARI `primecert`", target, count, partial(ecpp, bits))


def key_row(bits: int, count: int) -> Row:
    return Row(f"RSA key, {bits} bits", "`openssl genrsa`", None, count, partial(key, bits))


# The growth table is made of these.
SIZES = {512: (None, 12), 1024: (10, 12), 2048: (10, 6), 4096: (None, 2)}

ROWS = {
    **{f"ecpp-{bits}": ecpp_row(bits, *row) for bits, row in SIZES.items()},
    "avx2": Row("ECPP, 1024 bits, AVX2", "PARI `primecert`", None, 12, partial(on_path, AVX2)),
    "portable": Row(
        "ECPP, 1024 bits, SIMD off", "PARI `primecert`", 3, 12, partial(on_path, PORTABLE)
    ),
    "vector": Row("ECPP, 1024 bits", "ours, SIMD off", 1.5, 12, vector),
    "any-256": Row("Any proof, 256 bits", "MPU `is_provable_prime_with_cert`", 2, 48, any_proof),
    "aprcl": Row("APR-CL, 1024 bits", "PARI `isprime(n, 2)`", 4, 4, aprcl),
    "aks": Row("`aks`, 64 to 80 bits", "MPU `is_aks_prime`", 2, 3, aks),
    "lucas-lehmer": Row("Lucas-Lehmer, 2^44497-1", "MPU `is_mersenne_prime`", 1, 2, lucas_lehmer),
    "verify": Row("PARI's 1536-bit certificate", "PARI `primecertisvalid`", 1.2, 2, verify),
    **{f"key-{bits}": key_row(bits, 12) for bits in (2048, 3072, 4096)},
}
