"""Jupyter notebooks, of which only the Markdown cells are read."""

import json

from symrisk.notes.documents.source import Source, UnreadableFile, with_plain_newlines


def markdown_cells(notebook: Source) -> list[Source]:
    """Cells are numbered from 1, code cells included, as one counts them on the screen."""
    try:
        cells = json.loads(notebook.text, parse_int=str)["cells"]
        return [
            Source(notebook.path, with_plain_newlines("".join(cell["source"])), number)
            for number, cell in enumerate(cells, start=1)
            if cell["cell_type"] == "markdown"
        ]
    except json.JSONDecodeError as error:
        problem = f"its JSON is broken at line {error.lineno}, column {error.colno}"
    except (KeyError, TypeError, RecursionError):
        problem = "it has no list of cells in the format of Jupyter 4"
    raise UnreadableFile(f"{notebook.path}: this is not a notebook: {problem}")
