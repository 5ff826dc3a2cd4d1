- id: symrisk
  name: symrisk
  description: Check the mathematics in LaTeX and Markdown notes
  entry: symrisk check
  language: python
  files: (?i)\.(tex|ltx|rnw|md|markdown|rmd|qmd|myst|ipynb)$
  require_serial: true
