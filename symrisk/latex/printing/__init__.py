"""One layout of formulas, in two spellings: TeX and plain text."""
