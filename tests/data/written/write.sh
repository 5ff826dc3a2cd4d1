#!/usr/bin/env bash
# Writes the files in this folder again. It needs R, LibreOffice, and a Python with pandas and openpyxl.
set -euo pipefail
cd "$(dirname "$0")"
mkdir unsaved
trap 'rm -r unsaved' EXIT

Rscript - <<'R'
x <- c(412.5, 130, 987.25, 655, 240.75, 318)
frame <- data.frame(note = c("a, b", 'a "c" d', "1;2;3", "e f", "g", "h"), amount = x)
write.csv(x, "r-vector.csv")
write.csv(frame, "r-frame.csv")
write.csv2(frame, "r-frame-semicolons.csv")
write.csv(frame, gzfile("r-frame.csv.gz"), row.names = FALSE)
write.table(x, "r-vector.txt")
write.table(x, "r-vector-commas.txt", dec = ",")
write.table(frame, "r-frame.txt")
write.table(frame, "r-frame-tabs.txt", sep = "\t")
write.table(frame["amount"], "r-unquoted.txt", quote = FALSE)
write.table(frame["amount"], "r-unquoted.csv", quote = FALSE, sep = ",")
write(round(x), "r-write.txt")
R

python3 - <<'PYTHON'
import openpyxl
import pandas as pd

x = [412.5, 130, 987.25, 655, 240.75, 318]
frame = pd.DataFrame({"note": ["a, b", 'a "c" d', "1;2;3", "e f", "g", "h"], "amount": x})
frame.to_csv("pandas-frame.csv")
frame.to_csv("pandas-frame.csv.bz2", sep=";", decimal=",")
frame.to_csv("pandas-frame.csv.xz", index=False, quoting=1)
frame.to_excel("pandas-frame.xlsx")
pd.Series(x).to_csv("pandas-series.csv")
pd.Series(x).to_csv("pandas-bare.csv", index=False)
pd.Series(x).to_excel("pandas-series.xlsx")


def workbook(name, rows):
    book = openpyxl.Workbook()
    for row in [("claim", "amount"), *rows]:
        book.active.append(row)
    book.save(f"unsaved/{name}.xlsx")


claims = [(f"K{n}", amount) for n, amount in enumerate(x)]
foot = [("n", "=COUNT(B2:B7)"), ("Sum", "=SUM(B$2:B7)"), ("Mean", "=B10/B9"), ("", "=MAX(B2:B7)")]
workbook("calc-foot", [*claims, (), *foot])
workbook("calc-subtotal", [*claims[:3], ("first half", "=SUM(B2:B4)"), *claims[3:]])
PYTHON

soffice --headless --convert-to xlsx unsaved/calc-foot.xlsx unsaved/calc-subtotal.xlsx
soffice --headless --convert-to csv unsaved/calc-foot.xlsx
