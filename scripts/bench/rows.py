"""The rows of the benchmark."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import groups
import rounds
from programs import Setup


@dataclass
class Row:
    work: str
    baseline: str
    rounds: Callable[[Setup, int], rounds.Rounds]
    # How many inputs, in a full run and with --quick. With none, the row runs only if it is named.
    count: int
    quick_count: int = 0
    # Whether each run searches at random, so that the ratio needs its standard error.
    random: bool = False


PRIMECERT, RELEASE = "PARI `primecert`", "release 0.1.0"
SPLIT, SQUARINGS = "one-thread processes", "as many GMP squarings"
PATH_NAMES = {"": "", "avx2": ", AVX2", "off": ", portable"}
PROTH, RIESEL, MERSENNE = "3*2^42294+1", "3*2^41628-1", "2^44497-1"
# The growth table is made of the rows `ecpp-BITS`.
SIZES = 512, 1024, 2048, 4096, 8192


def ecpp(bits: int, simd: str, count: int, quick_count: int = 0) -> Row:
    work = f"ECPP, {bits} bits{PATH_NAMES[simd]}"
    return Row(work, PRIMECERT, partial(rounds.ecpp, bits, simd), count, quick_count)


def release(bits: int, simd: str, count: int, quick_count: int = 0) -> Row:
    work = f"ECPP, {bits} bits{PATH_NAMES[simd]}"
    return Row(work, RELEASE, partial(rounds.release, bits, simd), count, quick_count)


def batch(bits: int, length: int) -> Row:
    work = f"`--batch` of {length} primes of {bits} bits"
    return Row(work, SPLIT, partial(rounds.batch, bits, length), 6, 3)


def key(bits: int, quick_count: int = 0) -> Row:
    work = f"RSA key, {bits} bits"
    return Row(work, "`openssl genrsa`", partial(rounds.key, bits), 12, quick_count)


def unchecked(number: str, baseline: str, run: Callable[[Setup, int], rounds.Rounds]) -> Row:
    return Row(f"`{number}`, one thread, `--no-check`", baseline, run, 1, 1)


def mersenne(p: int) -> Row:
    return unchecked(f"2^{p}-1", "MPU `is_mersenne_prime`", partial(rounds.mersenne, p))


def special_form(number: str) -> Row:
    return unchecked(number, "one `mpz_powm`", partial(rounds.special_form, number))


def check(number: str, bits: int) -> Row:
    run = partial(rounds.special_check, number, bits)
    return Row(f"Checking `{number}`, one thread", "one GMP squaring a bit", run, 2, 1)


def group(flag: str, paced: bool, count: int, quick_count: int = 0) -> Row:
    peer, run = {
        "dh": ("`openssl dhparam`", groups.dh_parameters),
        "moduli": ("`ssh-keygen -M generate` and `screen`", groups.moduli),
    }[flag]
    work = f"`generate --{flag}`, 2048 bits, each of {groups.OURS} groups"
    baseline = f"{peer}, {'from its pace' if paced else 'whole runs'}"
    return Row(work, baseline, partial(run, paced), count, quick_count, random=True)


def is_prime(inputs: str, primes_only: bool) -> Row:
    work = f"Python `is_prime`, 10,000 {inputs} of 64 bits"
    return Row(work, "`gmpy2.is_prime`", partial(rounds.python_is_prime, primes_only), 6, 3)


# Without IFMA these would repeat other rows.
AVX2_ROWS = {
    "avx2-1024": ecpp(1024, "avx2", 12, 6),
    "avx2-2048": ecpp(2048, "avx2", 6),
    "release-avx2-1024": release(1024, "avx2", 120, 12),
    "release-avx2-2048": release(2048, "avx2", 24, 4),
    "release-avx2-4096": release(4096, "avx2", 2),
}

ROWS = {
    "ecpp-512": ecpp(512, "", 12, 6),
    "ecpp-1024": ecpp(1024, "", 12, 8),
    "ecpp-2048": ecpp(2048, "", 6, 2),
    "ecpp-4096": ecpp(4096, "", 2),
    "ecpp-8192": Row("ECPP, 8192 bits", "", partial(rounds.ecpp_alone, 8192), 0),
    "release-1024": release(1024, "", 120, 24),
    "release-2048": release(2048, "", 24, 6),
    "release-4096": release(4096, "", 2, 1),
    "release-10000": Row("`2^10000+177`, `--no-check`", RELEASE, rounds.titanic, 0),
    **AVX2_ROWS,
    "portable": ecpp(1024, "off", 12),
    "vector": Row("ECPP, 1024 bits", "our portable path", rounds.vector, 12, 6),
    "batch-256": batch(256, 200),
    "batch-1024": batch(1024, 24),
    "threads": Row("Proofs of 2048 bits, one at a time", SPLIT, rounds.one_by_one, 24, 2),
    "any-256": Row(
        "Any proof, 256 bits, one thread",
        "MPU `is_provable_prime_with_cert`",
        rounds.any_proof,
        48,
        24,
    ),
    "aprcl": Row("APR-CL, 1024 bits", "PARI `isprime(n, 2)`", rounds.aprcl, 4, 2),
    "aks": Row("`aks`, 64 to 80 bits, one thread", "MPU `is_aks_prime`", rounds.aks, 3, 3),
    "verify": Row("PARI's 1536-bit certificate", "PARI `primecertisvalid`", rounds.verify, 2),
    "key-2048": key(2048, 8),
    "key-3072": key(3072),
    "key-4096": key(4096),
    "mersenne-86243": mersenne(86243),
    "mersenne-216091": mersenne(216091),
    "squarings": Row(
        "10,000 squarings modulo `2^1257787-1`, one thread",
        SQUARINGS,
        partial(rounds.squarings, 1257787, 10000),
        1,
        1,
    ),
    "proth": special_form(PROTH),
    "riesel": special_form(RIESEL),
    "primorial": unchecked("15877#-1", "our `test`", partial(rounds.against_test, "15877#-1")),
    "check-proth": check(PROTH, 42296),
    "check-riesel": check(RIESEL, 41630),
    "check-mersenne": check(MERSENNE, 44497),
    "dh": group("dh", paced=True, count=8, quick_count=2),
    "moduli": group("moduli", paced=True, count=8),
    "dh-whole": group("dh", paced=False, count=0),
    "moduli-whole": group("moduli", paced=False, count=0),
    "python-primes": is_prime("primes", primes_only=True),
    "python-random": is_prime("random numbers", primes_only=False),
    "python-prove": Row("Python `prove`, 1024 bits", "our command", rounds.python_prove, 24, 12),
}
