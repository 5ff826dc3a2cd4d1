"""LaTeX formulas as boxes, which can be measured, broken, and written as LaTeX or as MathML.

A formula of the printer's and one from a user's notes take the same way. Only what is known here
becomes a box, and all else becomes words, so no formula can bring a command into a report.
"""
