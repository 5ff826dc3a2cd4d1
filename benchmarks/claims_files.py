"""The CPU time to read a claims file, against Python's bare `csv` and against openpyxl.

python benchmarks/claims_files.py [--rows 100000 1000000]

Each file is read in a process of its own, to show its memory. Needs Linux.
"""

import argparse
import csv
import random
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from multiprocessing import get_context
from pathlib import Path

import openpyxl

from symrisk import Empirical


def write(path, size):
    rng = random.Random(0)
    rows = [("policy", "amount"), *((n, round(rng.lognormvariate(7, 1), 2)) for n in range(size))]
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    else:
        sheet = (book := openpyxl.Workbook(write_only=True)).create_sheet()
        for row in rows:
            sheet.append(row)
        book.save(path)


def peer(path):
    if path.suffix == ".csv":
        rows = csv.reader(path.read_text().splitlines())
    else:
        rows = openpyxl.load_workbook(path, read_only=True).active.values
    next(rows)
    return sorted(Decimal(str(row[1])) for row in rows)


def measure(path):
    start = time.process_time()
    Empirical(file=path, column="amount")
    middle, memory = time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peer(path)
    ours, theirs = middle - start, time.process_time() - middle
    return f"{ours:.1f} s, {ours / theirs:.2f} of the peer's time, {memory >> 10} MB"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    sizes = parser.parse_args().rows
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, pool:
        for path in (Path(folder, "claims.csv"), Path(folder, "claims.xlsx")):
            for size in sizes:
                pool.submit(write, path, size).result()
                print(f"{path.suffix} {size:9} rows: {pool.submit(measure, path).result()}")
