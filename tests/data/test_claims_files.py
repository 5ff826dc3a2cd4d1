"""A claims file gives the same amounts however it was saved, or says what is in doubt."""

import datetime
import io
import re
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from symrisk.data.claims import read_amounts
from symrisk.data.options import checked
from symrisk.errors import SymriskError

PLAIN = ["1250.5", "830", "0.1", "1204500.75"]
AMOUNTS = [Decimal(text) for text in PLAIN]


def table(cells=PLAIN, delimiter=",", name="amount"):
    rows = [("policy", "town", name), *((f"P{n}", "Besançon", c) for n, c in enumerate(cells))]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def column(cells):
    return "".join(f"{cell}\n" for cell in cells)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "claims"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_amounts(path, checked(**options))

    return read


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


GERMAN = ["1.250,50", "830", "0,10", "1.204.500,75"]
ENGLISH = ["1,250.50", "830", "0.10", "1,204,500.75"]
FORMS = {
    "clean": table(),
    "tabs": table(delimiter="\t"),
    "bars": table(delimiter="|"),
    "spaces": table(delimiter="   "),
    "space after the comma": table(delimiter=", "),
    "plain column": column(["amount", *PLAIN]),
    "byte-order mark": column(["amount", *PLAIN]).encode("utf-8-sig"),
    "UTF-16": table(delimiter="\t").encode("utf-16"),
    "UTF-16 without a mark": table().encode("utf-16-be"),
    "UTF-32": table().encode("utf-32"),
    "Windows": table([f"{c} €" for c in GERMAN], ";").replace("\n", "\r\n").encode("cp1252"),
    "Polish Windows": column(["amount", *(f"{c} zł" for c in GERMAN)]).encode("cp1250"),
    "old Mac line ends": table().replace("\n", "\r"),
    "doubled line ends": table().replace("\n", "\r\r\n"),
    "decimal commas": table([c.replace(".", ",") for c in PLAIN], ";"),
    "decimal commas in a plain column": column(["amount", *GERMAN]),
    "decimal commas in quotes": table([f'"{c}"' for c in GERMAN]),
    "thousands commas": table([f'"{c}"' for c in ENGLISH]),
    "thousands commas in a plain column": column(["amount", *ENGLISH]),
    "thousands spaces": table([c.replace(".", "\u202f") for c in GERMAN], ";"),
    "plain thousands spaces": column(["amount", *(c.replace(".", " ") for c in GERMAN)]),
    "Swiss": table(["CHF " + c.replace(",", "’") for c in ENGLISH], ";"),
    "Indian": table(["₹1,250.5", "₹830", "₹0.1", "₹12,04,500.75"], "\t"),
    "dollars": table([f'" ${c} "' for c in ENGLISH]),
    "a dash for no cents": table(["1.250,50", "830,-", "0,10", "1.204.500,75"], ";"),
    "exponents": table(["1.2505E+03", "8.3e2", "1e-1", "1.20450075E6"]),
    "full-width digits": table(["１２５０．５", *PLAIN[1:]]),
    "title": "Motor claims, 2024\nExported 1.2.2025; unaudited\n\n" + table(),
    "title with a year": "Motor claims, 2024\n" + table(),
    "title with a year above the amounts": "Fire,year,2024\n\n" + table(),
    "title padded with cells": "Amount;;\n;;\n" + table(GERMAN, ";"),
    "title above a plain column": "Fire portfolio\n" + column(["amount", *PLAIN]),
    "hint for Excel": "sep=;\n" + table(GERMAN, ";"),
    "empty rows": table().replace("P1", "\n,,\n  \nP1") + ",,\n\n",
    "header in capitals, with spaces": table(name="  AMOUNT\xa0"),
    "header repeated": table(PLAIN[:2]) + table(PLAIN[2:]),
    "trailing delimiters": table().replace("\n", ",\n"),
    "line break in a cell": table().replace("P1", '"P1\nreopened"'),
    "other delimiters within quotes": table().replace("Besançon", '"4;5;6|7\t8"'),
    "a space after a quote": table([f'"{c}" ' for c in PLAIN]).replace("P1", '"P"1'),
    "no final line end": table().rstrip(),
}


@pytest.mark.parametrize("name", ["amount", None])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_file(read, form, name):
    assert read(FORMS[form], column=name) == AMOUNTS


@pytest.mark.parametrize("cells", [PLAIN, GERMAN, ENGLISH])
def test_a_column_with_no_header_keeps_its_first_row(read, cells):
    assert read(column(cells)) == AMOUNTS


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Schadenhöhe", "cp1252"), ("škoda celkem", "cp1250"), ("Сумма", "cp1251"), ("金额", "gbk")],
)
def test_the_name_of_the_column_tells_the_code_page(read, name, encoding):
    text = table(name=name).replace("ç", "c")
    assert read(text.encode(encoding), column=name.upper()) == AMOUNTS


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("x\n1,250\n2,5\n", "1.25 2.5"),
        ("x\n1,250\n2.5\n", "1250 2.5"),
        ("x\n1,250\n0,125\n", "1.25 0.125"),
        ("x\n1.250\n1.000.000\n", "1250 1000000"),
        ("x\n$1,250\n$80\n", "1250 80"),
        ("key,x\nA,1.250\n", "1.25"),
        ("x;rate\n1,250;0,5\n", "1.25"),
        ("id,x\n1,250\n2,300\n", "250 300"),
        ("X\n\nid,x\n1,250\n2,300\n", "250 300"),
        ('x\n""\n8,7\n9,8\n', "8.7 9.8"),
        ("id x\n1 250\n2 300\n", "250 300"),
        ("x\n(1,250.00)\n−3\n4-\n-$5\n", "-1250 -3 -4 -5"),
        ("x\n0.1234567890123456789012345678901234567\n", "0.1234567890123456789012345678901234567"),
    ],
)
def test_clues(read, content, expected):
    assert read(content, column="x") == list(map(Decimal, expected.split()))


# A file, what the message says, the options that settle it, and the amounts then.
DOUBTS = [
    ("x\n830\n1,250\n", r"row 3: '1,250' is ambiguous.*decimal=", {"decimal": "."}, "830 1250"),
    ("x\n830\n1.250\n", r"row 3: '1.250' is ambiguous.*decimal=", {"decimal": "."}, "830 1.25"),
    ("k;x\nA;1,250\n", r"row 2: '1,250' is ambiguous.*decimal=", {"decimal": ","}, "1.25"),
    ("12,5\n31,75\n", r"row 1: '12,5' is ambiguous.*decimal=", {"decimal": ","}, "12.5 31.75"),
    ("12,5\n31,75\n", r"several columns.*column=", {"column": "2"}, "5 75"),
    ("1 250\n2 300\n", r"row 1.*ambiguous.*delimiter=", {"delimiter": "none"}, "1250 2300"),
    ("paid;due\n1;2\n", r'several numeric columns, "paid", "due".*column=', {"column": 2}, "2"),
    ("x\n5\nn/a\n7\n", r'row 3: .n/a. is not a number.*missing="n/a"', {"missing": "N/A"}, "5 7"),
    ("x\nNA\n7\n", r"row 2: 'NA' is not a number", {"missing": "-|NA"}, "7"),
    ("NA\n7\n", r"row 1: 'NA' is not a number", {"missing": ["NA"]}, "7"),
    ("1O0\n7\n", r'row 1: .1O0. is not a number.*rows="2:"', {"rows": "2:"}, "7"),
    ("amount\nopen\n7\n", r"row 2: 'open' is not a number", {"missing": "open"}, "7"),
    ("k,x\nA,open\nB,7\n", r"row 2: 'open' is not a number", {"missing": "open"}, "7"),
    ("k,x\nA,\nB,7\n", r'row 2: the amount is empty.*missing=""', {"missing": ""}, "7"),
    ("k,x\nA,7\nB\n", r"row 3: the amount is empty", {"missing": ""}, "7"),
    ("x\n5\n7\nEnd of report\n", r'row 4.*rows="2:3"', {"rows": "2:3"}, "5 7"),
    ("k,x\nA,5\nB,7\nTotal,12\n", r'row 4.*total.*rows="2:3"', {"rows": "2:3"}, "5 7"),
    ("k,x\nA,5\nTotal,9\n", r'row 3.*total.*rows="2:"', {"rows": "2:"}, "5 9"),
    ("k,x\nA,5\nB,7\nSubtotal,12\nC,1\n", r'rows="2:3,5:"', {"rows": "2:3,5:"}, "5 7 1"),
    ("x\n3\n1\n4\n1\n5\n14\n", r"row 7.*total", {"rows": ":6"}, "3 1 4 1 5"),
    ("k,x\nA,5\nB,8\nAverage claim,6.5\nMaximum,8\n", 'row 4.*"2:3"', {"rows": "2:3"}, "5 8"),
    ("x\n12.5\n30.25\n42.75\n", r"row 4.*total", {"rows": "2:3"}, "12.5 30.25"),
    ("x\n120\n301\n\n210.5\n", r"row 5.*summary", {"rows": "2:3"}, "120 301"),
    (",x\n1,NA\n2,?\n3,7 8\n", "seems to number the rows", {"column": 1, "rows": "2"}, "1"),
    ('k;x\nA;"1"00\nB;5\n', "row 2.*is not a number", {"rows": "3"}, "5"),
    ("Rows,1\nk,paid\nA,5\n", r'row 2.*column="paid"', {"column": "paid"}, "5"),
    ("x\n€5\n$7\n", r"row 3: .\$7. is in another currency than '€5'", {"rows": "2"}, "5"),
    ("x\n1.5\n2,5\n", r"row 3: '2,5' does not go with .*'1.5'", {"rows": "3"}, "2.5"),
]


@pytest.mark.parametrize(("content", "message", "options", "expected"), DOUBTS)
def test_a_doubt_names_its_row_and_the_option_that_settles_it(
    read, content, message, options, expected
):
    with pytest.raises(SymriskError, match=f"claims: .*{message}"):
        read(content)
    assert read(content, **options) == list(map(Decimal, expected.split()))


def test_an_empty_heading_shows_that_the_rows_are_numbered(read):
    assert read(",paid\n3,120\n7,455\n") == [120, 455]


def test_a_total_loss_is_a_claim(read):
    assert read("kind,x\nTotal,9\nPartial,2\nTotal,8\n") == [9, 2, 8]


@pytest.mark.parametrize(
    "cell",
    ["12%", "1.2.3", "1,23,4", "12 34", "5k", "10²", "1/2", "2024-01-05", "inf", "--5", "1_000"],
)
def test_what_is_not_an_amount(read, cell):
    with pytest.raises(SymriskError, match=f"row 3: '{re.escape(cell)}' is not a number"):
        read(f"k;x\nA;1\nB;{cell}\n", column="x")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "nothing in the file"),
        ("k,amount\n", {"column": "amount"}, "no claims below the header"),
        ("k,amount\nA,b\n", {}, "no numbers: row 2 has 'A', 'b'"),
        ("k,Amount (€)\nA,1\n", {"column": "amount"}, r"did you mean 'Amount \(€\)'"),
        ("1\n2\n", {"column": "x"}, "no header"),
        ("k,x\nA,1\n", {"column": 3}, "no column 3"),
        ("x,x\n1,2\n", {"column": "x"}, "row 1 has 2 columns called 'x'.*column=1"),
        ("id,x\n1,5k\n2,7k\n", {}, 'only numeric column is "id"'),
        ("k,x\nA,5\nB,1,250.00\n", {"column": "x"}, "row 3 has 3 cells, and row 1 has 2"),
        ("k,x,note\nA,1,250,\nB,5,\n", {"column": "x"}, "row 2 has 4 cells"),
        ('k,x\nA,5\n"B,6\nC,7\n', {"column": "x"}, "row 3 has a quotation mark"),
        ('k,x\n"A,5\n"B,6\nC,7\n', {"column": "x"}, "row 2 has a quotation mark"),
        ("x\n1,5\n", {"decimal": "."}, 'row 2.*does not go with decimal="."'),
        (b"\xd0\xcf\x11\xe0" + bytes(99), {}, "old or encrypted Excel"),
        (b"PK\x03\x04" + bytes(99), {}, "damaged"),
        (bytes(range(256)) * 9, {}, "not text"),
        ("1\n", {"encoding": "morse"}, "no encoding 'morse'"),
        ("1\n", {"decimal": ";"}, "decimal must be"),
        ("1\n", {"rows": "5:2"}, "write rows as"),
        ("1\n", {"sheet": "A"}, "is for a workbook"),
    ],
)
def test_refusals(read, content, options, message):
    with pytest.raises(SymriskError, match=message):
        read(content, **options)


def test_a_missing_file(tmp_path):
    with pytest.raises(SymriskError, match=r"lost\.csv: No such file"):
        read_amounts(tmp_path / "lost.csv", checked())


def test_a_bad_cell_far_below_the_header_is_found(read):
    with pytest.raises(SymriskError, match="row 5002: 'x'"):
        read(column(["amount", *range(5000), "x", 1]))


@pytest.mark.parametrize("name", ["amount", None])
def test_workbook(read, name):
    day = datetime.date(2024, 1, 5)
    rows = [["Motor claims"], [], ["day", " Amount "], [day, 1250.5], [], [day, 830], [day, 0.1]]
    book = workbook(Notes=[["Read me"]], Claims=[*rows, [day, "1.204.500,75 €"]])
    assert read(book, column=name) == AMOUNTS


def test_a_number_in_a_workbook_is_not_ambiguous(read):
    assert read(workbook(Claims=[[1.125]])) == [Decimal("1.125")]


def test_several_sheets(read):
    book = workbook(Fire=[["x"], [1]], Motor=[["x"], [2]])
    with pytest.raises(SymriskError, match=r"'Fire', 'Motor'.*sheet="):
        read(book, column="x")
    assert read(book, sheet="motor") == read(book, sheet=2) == [2]


@pytest.mark.parametrize("cell", [True, "#DIV/0!", datetime.date(2024, 1, 5)])
def test_what_is_no_number_in_a_workbook(read, cell):
    with pytest.raises(SymriskError, match=r"row 3: .* is not a number"):
        read(workbook(Claims=[["x"], [1], [cell]]))


def rewritten(book, *changes):
    """The workbook as another program saves it."""
    book.save(before := io.BytesIO())
    with zipfile.ZipFile(before) as old, zipfile.ZipFile(after := io.BytesIO(), "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            for pattern, replacement in changes if "worksheets/" in name else ():
                xml, count = re.subn(pattern, replacement, xml)
                assert count
            new.writestr(name, xml)
    return after.getvalue()


def test_a_formula_counts_as_its_saved_result(read):
    book = workbook(Claims=[["x"], [100], ["=A2*1.1"]])
    for unsaved in (book, rewritten(book, ("<v ?/>|<v></v>", "<v>0</v>"))):
        with pytest.raises(SymriskError, match=r"row 3: the formula '=A2\*1.1' has no saved"):
            read(unsaved)
    assert read(rewritten(book, ("<v ?/>|<v></v>", f"<v>{100 * 1.1}</v>"))) == [100, 110]


def calculated(formulas, *changes):
    """Three claims in column B, and below them formulas whose saved result is 7."""
    rows = [["k", "x", "paid"], *(["A", amount, 1] for amount in (10, 20, 45))]
    book = workbook(Claims=rows + [["B", formula, 1] for formula in formulas])
    return rewritten(book, ("<v ?/>|<v></v>", "<v>7</v>"), *changes)


@pytest.mark.parametrize(
    "formulas",
    [
        ["=AVERAGE(B2:B4)"],
        ["=ROUND(SUM(Claims!$B$2:$B$4)*1.1,2)", "=B5/3"],
        ["=SUBTOTAL(109,Table1[x])"],
        ['=COUNTIF(A:C,">0")', "=_xlfn.STDEV.S(B2:B4)"],
    ],
)
def test_a_formula_over_its_own_column_is_no_claim(read, formulas):
    assert read(calculated(formulas), column="x") == [10, 20, 45]


def test_nor_is_one_that_shares_the_formula_of_its_neighbour(read):
    shared = '<c r="A5"><f t="shared" ref="A5:B5" si="0">SUM(A2:A4)</f><v>0</v></c>'
    changes = ("<f>X</f>", '<f t="shared" si="0"/>'), ('<c r="A5".*?</c>', shared)
    assert read(calculated(["=X"], *changes), column="x") == [10, 20, 45]


@pytest.mark.parametrize("formula", ["=B2+B3+B4", "=COUNTA(A2:A4)", "=SUM(amounts)"])
def test_a_formula_that_may_be_a_summary_is_queried(read, formula):
    with pytest.raises(SymriskError, match=r'row 5: the formula.*rows="2:4"'):
        read(calculated([formula]), column="x")


@pytest.mark.parametrize(
    "formulas", [["=SUM(C5:E5)"], ["=Other!B2+Other!B3"], ["=SUMIF(Paid!A:A,A5,Paid!B:B)"] * 4]
)
def test_a_claim_may_be_worked_out(read, formulas):
    assert read(calculated(formulas), column="x") == [10, 20, 45] + [7] * len(formulas)


@pytest.mark.parametrize(
    "changes",
    [
        [(r' r="[A-Z]?\d+"', "")],
        [("<(/?)(?=[a-z])", r"<\1x:"), ("xmlns=", "xmlns:x=")],
        [("><", ">\n  <")],
        [('<dimension ref="[^"]*"', '<dimension ref="A1"')],
        [("<v>0.1</v>", "<v>0.10000000000000001</v>")],
        [('<c r="B1".*?</c>', '<c t="inlineStr"><is><r><t>amo</t></r><r><t>unt</t></r></is></c>')],
    ],
    ids=["no addresses", "a prefix", "indented", "a wrong size", "17 digits", "two fonts"],
)
def test_workbooks_of_other_programs(read, changes):
    book = workbook(Claims=[["key", "amount"], *(["A", float(x)] for x in PLAIN)])
    assert read(rewritten(book, *changes), column="amount") == AMOUNTS


def test_shared_strings(read):
    """Excel keeps all texts in one list, and a cell has a place in that."""
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = '<Relationships><Relationship Id="a" Type="%s/%s" Target="%s"/>%s</Relationships>'
    strings = f'<Relationship Id="b" Type="{kinds}/sharedStrings" Target="/xl/texts.xml"/>'
    rows = "".join(f'<row><c t="s"><v>{place}</v></c></row>' for place in (2, 0, 1, 0))
    parts = {
        "_rels/.rels": links % (kinds, "officeDocument", "xl/book.xml", ""),
        "xl/_rels/book.xml.rels": links % (kinds, "worksheet", "one.xml", strings),
        "xl/book.xml": f'<w xmlns:r="{kinds}"><sheets><sheet name="A" r:id="a"/></sheets></w>',
        "xl/one.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
        "xl/texts.xml": "<sst><si><t>5 €</t></si><si><t/></si>"
        "<si><t>金額</t><rPh><t>キンガク</t></rPh></si></sst>",
    }
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    assert read(saved.getvalue(), column="金額") == [5, 5]


@pytest.mark.parametrize("style", ['#,##0.00 "days"', "CHF #,##0", "[$-407]General", "0.0E+00"])
def test_a_format_does_not_change_an_amount(read, style):
    book = workbook(Claims=[["x"], [45000.25]])
    book["Claims"]["A2"].number_format = style
    assert read(book) == [Decimal("45000.25")]


def test_a_long_workbook_is_read_whole_or_not_at_all(read):
    book = workbook(Claims=[[f"P{n}", n] for n in range(1, 2001)])
    assert read(book) == list(range(1, 2001))
    with pytest.raises(SymriskError, match="'Claims' is damaged"):
        read(rewritten(book, ('<row r="1900".*', "")))
