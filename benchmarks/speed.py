"""`symrisk check` and `verify`, timed against SymPy's `parse_latex` and `simplify` in the same run.

The baseline gets the equalities that the folder's `labels.jsonl` calls closed or context; without
that file, all that symrisk does not skip. It needs antlr4-python3-runtime 4.11. Linux only.
"""

import argparse
import compileall
import json
import math
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import symrisk

EXAMPLES = Path(__file__).parents[1] / "examples"
PARTS = ("baseline", "again", "edit", "watch", "cores", "scale", "verify")
SECONDS_PER_STEP = 5
EDITS = 9
LATIN = "xyzuvwabcs"
GREEK = ("alpha", "beta", "gamma", "theta", "kappa", "lambda", "mu", "nu", "rho", "sigma", "tau")


@dataclass(frozen=True)
class Timing:
    wall: float
    processor: float  # with the workers
    megabytes: float  # of the largest process
    output: str


def timed(*arguments: object, cores: int = 1) -> Timing:
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            stdout=output,
            stderr=subprocess.DEVNULL,
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        if os.waitstatus_to_exitcode(status) not in (0, 1):
            sys.exit(f"this failed: {arguments}")
        output.seek(0)
        return Timing(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read())


def check(files: list[Path], *flags: str, cores: int = 1) -> Timing:
    return timed("-m", "symrisk", "check", *files, "--format", "json", *flags, cores=cores)


class OutOfTime(BaseException):
    pass


def baseline(pairs: list[list[str]]) -> None:
    from sympy import simplify
    from sympy.parsing.latex import parse_latex

    def stop(*_: object) -> None:
        raise OutOfTime

    parse_latex("1")  # without ANTLR, fail here and not at every step
    signal.signal(signal.SIGPROF, stop)
    confirmed = 0
    for left, right in pairs:
        with suppress(Exception, OutOfTime):
            signal.setitimer(signal.ITIMER_PROF, SECONDS_PER_STEP)
            try:
                confirmed += simplify(parse_latex(left) - parse_latex(right)) == 0
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
    print(f"{confirmed} of {len(pairs)} equalities confirmed")


def equalities(folder: Path, steps: list[dict[str, Any]]) -> list[list[str]]:
    steps = [step for step in steps if step["relation"] == "="]
    if not (folder / "labels.jsonl").exists():
        return [[s["left"], s["right"]] for s in steps if s["verdict"] != "skipped"]
    places = {(Path(s["path"]).name, s["line"], s["column"]) for s in steps}
    return [
        [label["left"], label["right"]]
        for label in map(json.loads, (folder / "labels.jsonl").read_text("utf-8").splitlines())
        if label.get("needs") in ("closed", "context")
        and label["truth"] != "unclear"
        and (label["file"], label["line"], label["column"]) in places
    ]


def notes_in(folder: Path) -> list[Path]:
    if (folder / "sources.json").exists():
        sources = json.loads((folder / "sources.json").read_text("utf-8"))
        return [folder / source["file"] for source in sources if source["labelled"]]
    return sorted(path for path in folder.iterdir() if path.suffix in (".md", ".tex", ".Rmd"))


def edit(step: dict[str, Any]) -> None:
    """Put 0 + before its right member."""
    path = Path(step["path"])
    lines = path.read_text("utf-8", "surrogateescape").split("\n")
    line, column = lines[step["line"] - 1], step["column"]
    lines[step["line"] - 1] = f"{line[:column]} 0 +{line[column:]}"
    path.write_text("\n".join(lines), "utf-8", "surrogateescape")


def after_an_edit(files: list[Path], step: dict[str, Any]) -> Timing:
    edit(step)
    return check(files)


def while_watching(files: list[Path], steps: list[dict[str, Any]]) -> list[Timing]:
    """From each save until the results stand, by the clock, and so with the wait between looks."""
    command = [sys.executable, "-m", "symrisk", "check", *map(str, files), "--watch"]
    core = sorted(os.sched_getaffinity(0))[:1]
    with subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: os.sched_setaffinity(0, core),
    ) as process:

        def waited() -> Timing:
            start = time.perf_counter()
            next(line for line in process.stderr or () if "Watching" in line)
            return Timing(time.perf_counter() - start, math.nan, math.nan, "")

        waited()
        timings = []
        for step in steps:
            edit(step)
            timings.append(waited())
        process.kill()
    return timings


def with_other_letters(text: str, shift: int) -> str:
    """So that the kernel gets new claims, and cannot reuse its verdicts."""
    other = {
        mark + letter: mark + letters[(place + shift) % len(letters)]
        for mark, letters in (("", LATIN), ("\\", GREEK))
        for place, letter in enumerate(letters)
    }
    token = re.compile(
        r"\\(?:text|mathrm|operatorname|begin|end)\w*\{[^{}]*\}|\\[A-Za-z]+|[A-Za-z]{3,}|."
    )

    def shifted(formula: re.Match[str]) -> str:
        return token.sub(lambda found: other.get(found.group(), found.group()), formula.group())

    return re.sub(r"\$\$.+?\$\$|\$[^$\n]+\$|\\\[.+?\\\]", shifted, text, flags=re.DOTALL)


def measure(folder: Path, parts: list[str], scratch: Path) -> None:
    def show(name: str, timing: Timing, against: Timing | None, remark: str = "") -> None:
        ratio = (
            f"{timing.wall / against.wall:8.4f} {timing.processor / against.processor:8.4f}"
            if against
            else ""
        )
        figures = f"{timing.wall:8.2f} {timing.processor:8.2f} {timing.megabytes:5.0f}"
        print(f"{name:22} {figures} {ratio:17}  {remark}", flush=True)

    def show_spread(name: str, timings: list[Timing]) -> None:
        timings.sort(key=lambda timing: timing.wall)
        for label, place in (("best", 0), ("median", EDITS // 2), ("worst", -1)):
            show(f"{name}, {label}", timings[place], peer, "aim 0.0167")

    def sameness(timing: Timing) -> str:
        return "same output" if timing.output == cold.output else "THE OUTPUT DIFFERS"

    compileall.compile_dir(Path(symrisk.__file__).parent, quiet=1)  # as an installation does
    os.environ["SYMRISK_CACHE_DIR"] = str(scratch / "cache")
    shutil.copytree(folder, scratch / "notes")
    files = notes_in(scratch / "notes")
    print(f"{'':22}   wall s    CPU s    MB  wall ratio, CPU ratio")
    cold, peer = check(files), None
    steps = json.loads(cold.output)["steps"]
    if "baseline" in parts:
        (pairs := scratch / "pairs.json").write_text(json.dumps(equalities(folder, steps)))
        peer = timed(__file__, "--pairs", pairs)
        show("baseline", peer, None, peer.output.strip())
    time_outs = sum("time limit" in step["reason"] for step in steps)
    show("cold check", cold, peer, f"{len(steps)} steps, {time_outs} time-outs; aim 0.3333")
    if "again" in parts:
        show("second check", again := check(files), peer, f"{sameness(again)}; aim 0.0167")
    proved = [step for step in steps if (step["verdict"], step["relation"]) == ("proved", "=")]
    chosen = [proved[(2 * n + 1) * len(proved) // (2 * EDITS)] for n in range(EDITS)]
    chosen.reverse()  # so that an edit moves no later one in its line
    originals = {path: path.read_bytes() for path in files}
    if "edit" in parts:
        show_spread("after an edit", [after_an_edit(files, step) for step in chosen])
    if "watch" in parts:
        show_spread("in --watch", while_watching(files, chosen))
    for path, text in originals.items():
        path.write_bytes(text)
    if "cores" in parts:
        both = check(files, "--no-cache", cores=2)
        show("cold, two cores", both, cold, f"of one core; {sameness(both)}; aim 0.625")
    if "scale" in parts:
        for path in files:
            text = path.read_text("utf-8", "surrogateescape")
            copies = "\n\n# Part\n\n".join(with_other_letters(text, n) for n in range(10))
            path.write_text(copies, "utf-8", "surrogateescape")
        show("cold, ten times", check(files, "--no-cache"), cold, "of the cold check; aim 12")
    if "verify" in parts:
        library = timed("-m", "symrisk", "verify")
        show("cold verify", library, peer, f"{library.output.splitlines()[-1]}; aim 1")
        show("second verify", timed("-m", "symrisk", "verify"), peer)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=EXAMPLES)
    parser.add_argument(
        "--only", nargs="*", choices=PARTS, default=PARTS, help="besides the cold check"
    )
    parser.add_argument("--pairs", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.pairs:
        return baseline(json.loads(options.pairs.read_text()))
    with tempfile.TemporaryDirectory() as scratch:
        measure(options.folder, options.only, Path(scratch))


if __name__ == "__main__":
    main()
