"""Feed the claims-file reader and the law parser random input, and list each fault.

    python benchmarks/fuzz_claims_and_laws.py [KIND ...] [--cases 10000] [--first 0]

A fault is any exception but a `SymriskError`, too much time or memory, or a sound table that
is misread, or refused though it is not ambiguous. A case's number is its seed. Needs Linux.
"""

import argparse
import csv
import faulthandler
import inspect
import io
import os
import re
import resource
import signal
import sys
import tempfile
import traceback
import zipfile
from decimal import Decimal
from functools import cache
from pathlib import Path
from random import Random

import openpyxl

from symrisk import Empirical, SymriskError
from symrisk.risk.laws.spelling import LAWS, read_law

SECONDS, BYTES = 5, 2**30  # of CPU time for a case, and of memory for the process
FILE = Path("claims")
ODD = [
    *"\"'\n\r\t\0 ,;:.|-+=()[]{}<>&%$€\\/*^_e19²½٣５\xa0\u202f\ufeff\u2028\x1b\x85\udc80",
    *("", "nan", "inf", "1e999", "1e-999", "1e99999999", "9" * 5000, "0", "-1", "1/0", "1,250"),
    *("Total", "sep=;\n", '="', "EUR", "amount", "None", "[1, 2]", "utf-16", "idna", "1:", "~x"),
]
NUMBERS = ["0", "1", "2", "3", "-1", "1/2", "0.999", "1e-30", "1e30", "1e999", "1e-999", "10000"]
OPTIONS = ["column", "sheet", "decimal", "delimiter", "encoding", "rows", "missing"]


def mutated(rng, text):
    """With pieces put in, cut out or repeated. Long repeats show what takes quadratic time."""
    for _ in range(rng.choice([1, 1, 2, 5])):
        start = rng.randint(0, len(text))
        end = start + rng.choice([0, 0, 1, 1, 2, 9, 40])
        piece = rng.choice([rng.choice(ODD), text[start:end] * 2, ""])
        times = rng.choice([1] * 12 + [30, 60_000 // (len(piece) + 1)])
        text = text[:start] + piece * times + text[end:]
    return text


def table(rng):
    """Some amounts, and rows that have them as people write them."""
    places = rng.choice([0, 1, 2, 2, 4])
    amounts = [
        Decimal(rng.randrange(10 ** rng.randint(1, 9))).scaleb(-places)
        for _ in range(rng.choice([2, 3, 5, 30, 250]))
    ]
    point, group = rng.choice(
        [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " ")]
    )
    money = rng.choice(["{}", "{}", " {} ", "{} €", "CHF {}"] + ["${}"] * (point == "."))
    marks = str.maketrans({".": point, ",": group})
    columns = {"amount": [money.format(f"{x:,f}".translate(marks)) for x in amounts]}
    others = {
        "id": lambda n: str(n + 1),
        "town": lambda n: rng.choice(["Köln", "Bonn, Beuel", 'the "Zoo"', "a;b", "", "New York"]),
        "date": lambda n: f"{n % 28 + 1}.1.2024",
        "share": lambda n: f"0{point}{n}",
    }
    for name in rng.sample(sorted(others), rng.choice([0, 0, 1, 2, 4])):
        columns[name] = [others[name](n) for n in range(len(amounts))]
    names = rng.sample(sorted(columns), len(columns))
    rows = [list(row) for row in zip(*map(columns.get, names), strict=True)]
    for _ in range(rng.choice([0, 0, 2])):
        rows.insert(rng.randint(0, len(rows)), rng.choice([[], [""] * len(names)]))
    titles = rng.choice(
        [[], [], [["Motor claims, 2024"]], [["Year", "2024"], []], [["Amount"], []]]
    )
    header = [rng.choice([name, name.upper(), f" {name.title()} "]) for name in names]
    return amounts, [*titles, header, *rows], point


def saved(rng, rows, point):
    delimiter = rng.choice(["\t", ";", "|"] + [","] * 2 * (point == "."))
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    ending = rng.choice(["\n", "\r\n", "\r"])
    csv.writer(
        text := io.StringIO(), delimiter=delimiter, quoting=quoting, lineterminator=ending
    ).writerows(rows)
    return text.getvalue(), rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])


def tables(rng):
    amounts, rows, point = table(rng)
    text, encoding = saved(rng, rows, point)
    FILE.write_bytes(text.encode(encoding))
    yield text
    is_alone = not re.search("(?i)id|share", text)
    try:
        sample = Empirical(
            file=FILE, column=None if is_alone and rng.random() < 0.5 else "amount"
        ).sample
    except SymriskError as error:
        assert "is ambiguous" in str(error), error
        raise
    assert [Decimal(unit) / sample.scale for unit in sample.units] == sorted(amounts), "misread"


def damaged_text(rng):
    text, encoding = saved(rng, *table(rng)[1:])
    data = (text := mutated(rng, text)).encode(encoding, "replace")
    cut = rng.randrange(len(data) + 1)
    FILE.write_bytes(rng.choice([data] * 5 + [data[:cut], data[cut:], data + rng.randbytes(cut)]))
    yield from read(rng, text)


@cache
def workbook_parts():
    book = openpyxl.Workbook()
    for row in (["Claims"], [], ["day", "amount"], [45000, 12.5], [True, "1.250,5 €"], ["=1", 3]):
        book.active.append(row)
    book.active["A4"].number_format = "dd.mm.yy"
    book.save(file := io.BytesIO())
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def damaged_workbooks(rng):
    parts = dict(workbook_parts())
    name = rng.choice(sorted(parts) + ["xl/worksheets/sheet1.xml"] * 12)
    pieces = re.split(r'((?<==")[^"]*|(?<=>)[^<]+)', parts[name])  # the odd ones are values
    place = rng.randrange(len(pieces)) | (rng.random() < 0.9)
    pieces[place % len(pieces)] = change = rng.choice(
        [mutated(rng, pieces[place - 2]), rng.choice(ODD)]
    )
    parts[name] = "".join(pieces)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for part, xml in parts.items():
            archive.writestr(
                zipfile.ZipInfo(part), xml.encode(errors="replace"), zipfile.ZIP_DEFLATED
            )
    data = bytearray(file.getvalue())
    for _ in range(rng.choice([0, 0, 0, 3])):
        data[rng.randrange(len(data))] = rng.randrange(256)
    FILE.write_bytes(data)
    yield from read(rng, f"{name}: {change}")


def read(rng, text):
    options = rng.choice([{}, {"column": "amount"}])
    for name in rng.sample(OPTIONS, rng.choice([0, 0, 1, 2])):
        options[name] = rng.choice([rng.choice(ODD), rng.randint(-1, 4), ",", "2:5"])
    yield options, text
    Empirical(file=FILE, **options).mean()


def spelled(rng, depth=0):
    name = rng.choice([*sorted(LAWS.keys() - {"CustomLaw"}), "Mixture", "Mixture"])
    if name == "Mixture" and depth < 3:
        return f"Mixture(1/4: {spelled(rng, depth + 1)}, 0.75: {spelled(rng, depth + 1)})"
    if name == "Empirical":
        return rng.choice(['Empirical(file="claims", column=1)', "Empirical([1, 2.5, 1/3])"])
    keywords = inspect.signature(LAWS[name]).parameters
    return f"{name}({', '.join(f'{key}={rng.choice(NUMBERS)}' for key in keywords)})"


def laws(rng):
    FILE.write_text("1\n2\n")
    yield (text := rng.choice([spelled(rng), mutated(rng, spelled(rng))]))
    repr(read_law(text))


def formula(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(["x", "x", "x", "-x", "pi", *NUMBERS])
    forms = [
        "({}+{})",
        "({}-{})",
        "{}*{}",
        "{}/{}",
        "({})^({})",
        "max({},{})",
        "({} if x<1 else {})",
    ]
    forms += [f"{name}({{}})" for name in ("exp", "log", "sqrt", "sin", "gamma", "abs", "erf")]
    return rng.choice(forms).format(formula(rng, depth - 1), formula(rng, depth - 1))


def formulas(rng):
    ends = rng.choice(["", ", high=1", f", low={rng.choice(NUMBERS)}", ", low=-oo"])
    text = f'CustomLaw({rng.choice(["density", "tail"])}="{formula(rng, 3)}"{ends})'
    sound = rng.choice(['density="x*exp(-x)"', 'tail="(1+x)^-3"', 'density="min(x,2-x)", high=2'])
    yield (
        text := rng.choice([text, text, mutated(rng, text), mutated(rng, f"CustomLaw({sound})")])
    )
    repr(read_law(text))


# Each makes a case, yields a description of it, and then runs it.
KINDS = {kind.__name__: kind for kind in (tables, damaged_text, damaged_workbooks, laws, formulas)}


class TooSlow(BaseException):
    """No `Exception`, which the code under test might catch."""


def too_slow(*_):
    raise TooSlow


def outcome(kind, seed):
    case = KINDS[kind](Random(seed))
    shown = re.sub(r"(.{1,41}?)\1{20,}", r"\1…", ascii(next(case))[:2000])[:400]
    faulthandler.dump_traceback_later(30 * SECONDS, exit=True)  # a loop in C ignores the signal
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        next(case, None)
        return "read"
    except SymriskError:
        return "refused"
    except (Exception, TooSlow) as error:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if f"symrisk{os.sep}" in frame.filename] or frames
        print(f"{kind} {seed}: {error!r:.100} in {ours[-1].name}, line {ours[-1].lineno}: {shown}")
        return "faults"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=list(KINDS), help=", ".join(KINDS))
    parser.add_argument("--cases", type=int, default=10_000, help="of each kind")
    parser.add_argument("--first", type=int, default=0)
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_DATA, (BYTES, BYTES))
    signal.signal(signal.SIGPROF, too_slow)
    faults = 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for kind in options.kinds:
            seeds = range(options.first, options.first + options.cases)
            outcomes = [outcome(kind, seed) for seed in seeds]
            counts = (f"{outcomes.count(each)} {each}" for each in ("read", "refused", "faults"))
            print(f"{kind}: {', '.join(counts)}", flush=True)
            faults += outcomes.count("faults")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
