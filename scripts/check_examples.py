#!/usr/bin/env python3
"""Runs the `console` blocks of the README and the manual.

Usage: check_examples.py BIN_FOLDER [PAGE...]

Each page is one shell session in an empty folder that holds a copy of certs/. A command must
give the verdicts that the page shows, and the exit code that goes with them. A verdict in
words must match its whole line, where `…` stands for any text.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXIT_CODES = {
    "proved": 0,
    "probable-prime": 0,
    "composite": 1,
    "not-prime": 1,
    "invalid": 1,
    "error": 2,
    "undecided": 3,
}
VERDICT = re.compile(rf'(?:^|"verdict": ?")({"|".join(EXIT_CODES)})[:" ]', re.MULTILINE)
SENTENCE = re.compile(rf"^(?:{'|'.join(EXIT_CODES)}): .*", re.MULTILINE)
BLOCK = re.compile(r"^```console\n(.*?)^```", re.MULTILINE | re.DOTALL)
# A prompt, a command that may go on after a backslash, and the lines up to the next prompt.
EXAMPLE = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
END = "end of example, exit code"


@dataclass
class Example:
    command: str
    shown: str

    def fault(self, output: str, code: int) -> str | None:
        expected = VERDICT.findall(self.shown)
        expected_code = min(filter(None, map(EXIT_CODES.get, expected)), default=0)
        if code != expected_code:
            return f"exit code {code}, not {expected_code}"
        # A page may leave out lines of a long output.
        found = iter(VERDICT.findall(output))
        if not all(verdict in found for verdict in expected):
            return f"the verdicts are not {expected}"
        for sentence in SENTENCE.findall(self.shown):
            pattern = ".*".join(map(re.escape, sentence.split("…")))
            if not re.search(f"^{pattern}$", output, re.MULTILINE):
                return f"no line reads `{sentence}`"
        return None


def run_session(examples: list[Example], binaries: Path) -> list[tuple[str, str]]:
    """Each command's output and exit code."""
    lines = [f'{example.command}\nprintf "\\n{END} %s\\n" $?' for example in examples]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "certs", Path(folder) / "certs")
        session = subprocess.run(
            ["bash", "-o", "pipefail", "-c", "\n".join(lines)],
            cwd=folder,
            env={**os.environ, "PATH": f"{binaries}{os.pathsep}{os.environ['PATH']}"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
            start_new_session=True,  # With no terminal, nothing can wait at a prompt.
            check=False,
        )
    return re.findall(rf"(.*?)\n{END} (\d+)\n", session.stdout, re.DOTALL)


def main() -> int:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    binaries, *pages = (Path(argument).resolve() for argument in sys.argv[1:])
    passed = failed = 0
    for page in pages or [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
        examples = [Example(*parts) for block in blocks for parts in EXAMPLE.findall(block)]
        results = run_session(examples, binaries)
        results += [("the shell ended before this command", "-1")] * (len(examples) - len(results))
        for example, (output, code) in zip(examples, results, strict=True):
            if fault := example.fault(output, int(code)):
                print(f"{page.name}: `{example.command}`: {fault}\n{output}")
                failed += 1
            else:
                passed += 1
    print(f"examples: {passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
