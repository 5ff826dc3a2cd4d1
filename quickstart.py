"""Set symrisk up in `.venv`, and then try it or test it. Only Python 3.11 or later is needed.

python3 quickstart.py         verify the library, check the example note, write the formula sheet
python3 quickstart.py test    run the tests; further arguments go to pytest
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
IN_PARALLEL = ("-n", "logical", "--maxprocesses", "4", "--dist", "loadfile")


def python(*arguments: str) -> int:
    return subprocess.run([str(PYTHON), *arguments], cwd=ROOT).returncode


def set_up() -> None:
    """Install again only if the project's requirements, or its place, have changed."""
    stamp = VENV / "installed"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing symrisk into {VENV}", flush=True)
    if subprocess.run([sys.executable, "-m", "venv", str(VENV)]).returncode:
        sys.exit("Python could not make a virtual environment. On Debian, install python3-venv.")
    if python("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", ".[test]"):
        sys.exit("pip could not install symrisk's dependencies; its message is above.")
    stamp.write_text(wanted)


def tour() -> int:
    sheet = "build/sheet.pdf" if shutil.which("pdflatex") else "build/sheet.tex"
    for arguments, expected in (
        (["verify"], 0),
        (["check", "examples/ruin-notes.md"], 1),  # the note has slips, which must be found
        (["report", "sheet", "-o", sheet], 0),
    ):
        print(f"\n$ symrisk {' '.join(arguments)}", flush=True)
        if python("-m", "symrisk", *arguments) != expected:
            return 1
    print(f"\nThe command is {PYTHON.parent / 'symrisk'}")
    return 0


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("symrisk needs Python 3.11 or later.")
    if arguments and arguments[0] != "test":
        sys.exit(__doc__)
    set_up()
    return python("-m", "pytest", *(arguments[1:] or IN_PARALLEL)) if arguments else tour()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
