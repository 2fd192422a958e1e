"""Runs whole processes, and records their wall-clock time and peak memory."""

import os
import subprocess
import tempfile
import time
from dataclasses import dataclass, field


class BenchError(Exception):
    """A program is missing or gave a wrong answer, so there is no time to report."""


@dataclass
class Command:
    arguments: list[str]
    stdin: str = ""
    environment: dict[str, str] = field(default_factory=dict)
    # What it must print. Peers exit with 0 whatever they find.
    answer: str | None = None

    def output(self, prefix: tuple[str, ...] = ()) -> str:
        done = subprocess.run(
            [*prefix, *self.arguments],
            input=self.stdin,
            env={**os.environ, **self.environment},
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode != 0 or self.answer not in (None, done.stdout.strip()):
            said = (done.stderr + done.stdout)[:500]
            raise BenchError(f"{self.arguments[0]} failed (exit code {done.returncode}): {said}")
        return done.stdout.strip()


@dataclass
class Tally:
    """The runs of one program on one row."""

    seconds: list[float] = field(default_factory=list)
    peak_megabytes: float = 0

    def run(self, command: Command) -> None:
        # A child of Python inherits Python's peak memory; a child of GNU time does not.
        with tempfile.NamedTemporaryFile("r") as report:
            start = time.perf_counter()
            command.output(prefix=("/usr/bin/time", "-f", "%M", "-o", report.name))
            self.seconds.append(time.perf_counter() - start)
            self.peak_megabytes = max(self.peak_megabytes, int(report.read()) * 1024 / 1e6)

    @property
    def mean(self) -> float:
        return sum(self.seconds) / len(self.seconds)
