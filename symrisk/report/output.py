"""Writing a document. An existing file is replaced only by a complete one."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from symrisk.errors import SymriskError

SECONDS_FOR_TEX = 300
MOST_RUNS = 4
_JOB = "symrisk-report.tex"
SIGNATURE = "% Written by symrisk."


def check_destination(path: Path, suffixes: tuple[str, ...] = (".tex", ".pdf", ".html")) -> None:
    """Before the work, so that a slip in the name costs no wait."""
    if path.suffix.lower() not in suffixes:
        choice = " or ".join(filter(None, [", ".join(suffixes[:-1]), suffixes[-1]]))
        raise SymriskError(f"cannot write {path}: the name must end in {choice}")
    if path.is_dir():
        raise SymriskError(f"cannot write {path}: it is a folder")


def write(source: str, path: Path, inputs: Path | None = None) -> None:
    if path.suffix.lower() != ".pdf":
        return replace(path, source.encode())
    try:
        replace(path, compiled(source, inputs)[0])
    except NoPdf as failure:
        kept = path.with_suffix(".tex")
        if kept.exists() and not is_ours(kept):  # nobody asked for this file to be replaced
            raise SymriskError(f"{failure}; ask for a .tex file instead") from failure
        replace(kept, source.encode())
        raise SymriskError(f"{failure}; the LaTeX is in {kept}") from failure


class NoPdf(SymriskError):
    pass


def compiled(source: str, inputs: Path | None = None) -> tuple[bytes, str]:
    """The PDF and TeX's log. TeX finds a user's own packages and pictures among the `inputs`."""
    if not (program := shutil.which("pdflatex")):
        raise NoPdf(
            "a PDF needs pdflatex: install TeX Live (on Debian, texlive-latex-recommended) or "
            "MiKTeX, or ask for an .html file, which needs no TeX"
        )
    command = [program, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", _JOB]
    # "p" keeps TeX to its own folders. An empty entry of a search path stands for the usual ones.
    settings = os.environ | {"openin_any": "p", "openout_any": "p", "max_print_line": "1000"}
    if inputs:
        folders = (".", str(inputs.resolve()), settings.get("TEXINPUTS", ""))
        settings["TEXINPUTS"] = os.pathsep.join(folders)
    deadline = time.monotonic() + SECONDS_FOR_TEX
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, _JOB).write_bytes(source.encode())
        for _ in range(MOST_RUNS):
            try:
                done = subprocess.run(
                    command,
                    cwd=folder,
                    env=settings,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=deadline - time.monotonic(),
                )
            except subprocess.TimeoutExpired as error:
                raise NoPdf(f"pdflatex did not finish in {SECONDS_FOR_TEX} s") from error
            log, pdf = done.stdout.decode(errors="replace"), Path(folder, _JOB).with_suffix(".pdf")
            if done.returncode or not pdf.exists():
                raise NoPdf(f"pdflatex failed: {_cause(log)}")
            if not re.search(r"Rerun to get|No file \S+\.toc", log):
                break
        return pdf.read_bytes(), log


def _cause(log: str) -> str:
    if not (error := re.search(r"^! ?(.*)", log, re.MULTILINE)):
        return "it made no page"
    line = re.search(r"^l\.(\d+) (.*)", log[error.end() :], re.MULTILINE)
    return error[1].rstrip(".") + (f", in line {line[1]}: {line[2].strip()}" if line else "")


def is_ours(path: Path) -> bool:
    try:
        return path.read_bytes().startswith(SIGNATURE.encode())
    except OSError:
        return False


def replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise SymriskError(f"cannot write {path}: {error.strerror}") from error
