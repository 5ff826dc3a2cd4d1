"""Random claims files and laws give no traceback and no hang, under a cap on time and memory."""

import subprocess
import sys
from pathlib import Path

import pytest

FUZZER = Path(__file__).parents[2] / "benchmarks" / "fuzz_claims_and_laws.py"


@pytest.mark.skipif(sys.platform != "linux", reason="the caps need Linux")
@pytest.mark.parametrize(
    ("kinds", "cases"), [("tables damaged_text damaged_workbooks laws", 200), ("formulas", 6)]
)
def test_no_fault(kinds, cases):
    command = [sys.executable, FUZZER, *kinds.split(), f"--cases={cases}"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count(" 0 faults") == len(kinds.split())
