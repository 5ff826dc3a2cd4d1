"""How the time and memory of `symrisk check` grow with the length of a document.

    python benchmarks/notes_scaling.py [NOTES.md ...] [--copies 1 10] [--reading-only]

The notes are joined into one file, several times over. Each copy has other Greek letters, so that
the kernel gets new claims and cannot reuse its verdicts. Needs Linux or macOS.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "examples" / "ruin-notes.md"
LETTERS = ("alpha", "beta", "gamma", "theta", "kappa", "lambda", "mu", "nu", "rho", "sigma", "tau")

# All but the kernel: every claim is built, and none is decided.
READING_ONLY = """
import sys
from symrisk.cli.main import main
from symrisk.kernel import undecided
from symrisk.notes import checking
checking.decide_all = lambda claims, *_: [undecided("not asked")] * len(claims)
sys.exit(main())
"""


def with_other_letters(text: str, shift: int) -> str:
    def shifted(letter: re.Match[str]) -> str:
        return LETTERS[(LETTERS.index(letter.group()) + shift) % len(LETTERS)]

    return re.sub(rf"(?<=\\)({'|'.join(LETTERS)})(?![A-Za-z])", shifted, text)


def measure(path: Path, reading_only: bool) -> tuple[str, float, float]:
    """The summary, the seconds, and the peak megabytes of the largest process."""
    program = ["-c", READING_ONLY] if reading_only else ["-m", "symrisk"]
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        process = subprocess.Popen([sys.executable, *program, "check", path], stdout=output)
        _, _, usage = os.wait4(process.pid, 0)
        output.seek(0)
        summary = output.read().splitlines()[-1]
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return summary, time.perf_counter() - start, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notes", nargs="*", type=Path, default=[EXAMPLE])
    parser.add_argument("--copies", nargs="+", type=int, default=[1, 10])
    parser.add_argument("--reading-only", action="store_true", help="leave the kernel out")
    options = parser.parse_args()
    text = "".join(f"\n\n# Part\n\n{path.read_text('utf-8')}" for path in options.notes)
    print("copies      kB   steps  seconds  ms/step      MB")
    with tempfile.TemporaryDirectory() as folder:
        for copies in options.copies:
            path = Path(folder, "notes.md")
            path.write_text("".join(with_other_letters(text, n) for n in range(copies)), "utf-8")
            summary, seconds, megabytes = measure(path, options.reading_only)
            steps, size = int(summary.split()[0]), path.stat().st_size // 1000
            figures = f"{seconds:8.1f} {1000 * seconds / steps:8.2f} {megabytes:7.0f}"
            print(f"{copies:6} {size:7} {steps:7} {figures}", flush=True)


if __name__ == "__main__":
    main()
