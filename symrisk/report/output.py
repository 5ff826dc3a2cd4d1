"""Writing a document. An existing file is replaced only by a complete one."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from symrisk.errors import SymriskError

SECONDS_FOR_TEX = 120
SIGNATURE = "% Written by symrisk."


def check_destination(path: Path, suffixes: tuple[str, ...] = (".tex", ".pdf")) -> None:
    """Before the work, so that a slip in the name costs no wait."""
    if path.suffix.lower() not in suffixes:
        choice = " or ".join(filter(None, [", ".join(suffixes[:-1]), suffixes[-1]]))
        raise SymriskError(f"cannot write {path}: the name must end in {choice}")
    if path.is_dir():
        raise SymriskError(f"cannot write {path}: it is a folder")


def write(source: str, path: Path) -> None:
    if path.suffix.lower() == ".tex":
        return replace(path, source.encode())
    try:
        replace(path, compiled(source)[0])
    except NoPdf as failure:
        kept = path.with_suffix(".tex")
        if kept.exists() and not _is_ours(kept):  # nobody asked for this file to be replaced
            raise SymriskError(f"{failure}; ask for a .tex file instead") from failure
        replace(kept, source.encode())
        raise SymriskError(f"{failure}; the LaTeX is in {kept}") from failure


class NoPdf(SymriskError):
    pass


def compiled(source: str) -> tuple[bytes, str]:
    """The PDF and TeX's log. The second run fills in the table of contents."""
    if not (program := shutil.which("pdflatex")):
        raise NoPdf("a PDF needs pdflatex: install TeX Live (on Debian, texlive-latex-recommended)")
    command = [
        program,
        "-no-shell-escape",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "report.tex",
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "report.tex").write_bytes(source.encode())
        for _ in range(2):
            try:
                done = subprocess.run(
                    command,
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=SECONDS_FOR_TEX,
                )
            except subprocess.TimeoutExpired as error:
                raise NoPdf(f"pdflatex did not finish in {SECONDS_FOR_TEX} s") from error
            log = done.stdout.decode(errors="replace")
            if done.returncode:
                cause = re.search(r"^! (.*)", log, re.MULTILINE)
                raise NoPdf(
                    f"pdflatex failed: {cause[1].rstrip('.') if cause else 'it gave no reason'}"
                )
        return Path(folder, "report.pdf").read_bytes(), log


def _is_ours(path: Path) -> bool:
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
