"""Files as R, pandas and LibreOffice write them. `written/write.sh` made them, of these amounts."""

import gzip
from decimal import Decimal
from pathlib import Path

import pytest

from symrisk.data.claims import read_amounts
from symrisk.data.options import checked
from symrisk.errors import SymriskError

FOLDER = Path(__file__).parent / "written"
AMOUNTS = [Decimal(text) for text in ("412.5", "130", "987.25", "655", "240.75", "318")]
FRAMES = sorted(path.name for path in FOLDER.glob("*-frame*"))
UNNAMED = ["r-vector.csv", "r-vector.txt", "r-vector-commas.txt"]
UNNAMED += ["pandas-series.csv", "pandas-series.xlsx"]


def read(name, **options):
    return read_amounts(FOLDER / name, checked(**options))


@pytest.mark.parametrize("name", [*FRAMES, *UNNAMED, "calc-foot.xlsx"])
def test_a_file_needs_no_option(name):
    assert read(name) == AMOUNTS


@pytest.mark.parametrize("name", [*FRAMES, "calc-foot.xlsx"])
def test_a_column_is_found_by_its_name(name):
    assert read(name, column="amount") == AMOUNTS


def test_chosen_rows_do_not_bring_a_sum_back():
    assert read("calc-foot.xlsx", rows="3:") == AMOUNTS[1:]


@pytest.mark.parametrize(
    ("name", "given", "message", "options"),
    [
        ("r-unquoted.txt", {}, "ambiguous.*delimiter=", {"delimiter": "space"}),
        ("r-unquoted.txt", {"column": "amount"}, "ambiguous", {"delimiter": "space"}),
        ("r-unquoted.csv", {}, "ambiguous.*delimiter=", {"delimiter": ","}),
        ("r-vector.txt", {"column": 1}, "numbers of the rows.*column=2", {"column": 2}),
        ("pandas-bare.csv", {}, 'header that pandas.*rows="2:"', {"rows": "2:"}),
        ("calc-foot.csv", {}, 'row 9.*rows="2:7"', {"rows": "2:7"}),
        ("calc-subtotal.xlsx", {}, r'row 5.*=SUM\(B2:B4\).*"2:4,6:"', {"rows": "2:4,6:"}),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(name, given, message, options):
    with pytest.raises(SymriskError, match=message):
        read(name, **given)
    assert read(name, **given | options) == AMOUNTS


def test_a_line_full_of_amounts_is_not_one_amount():
    with pytest.raises(SymriskError, match=r"row 1.*ambiguous"):
        read("r-write.txt")


def test_a_compressed_file_that_is_cut_short_is_refused(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"amount\n" + b"12\n" * 99)[:-9])
    with pytest.raises(SymriskError, match="damaged, or cut short"):
        read(tmp_path / "a.gz")
