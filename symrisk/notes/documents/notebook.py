"""Jupyter notebooks, of which only the cells with text are read."""

import json
import re

from symrisk.notes.documents.source import Source, UnreadableFile, with_plain_newlines

_TEXT_MAGIC = re.compile(r"\s*%%(latex|markdown)\b")


def text_cells(notebook: Source) -> list[Source]:
    """Cells are numbered from 1, code cells included, as one counts them on the screen."""
    try:
        cells = json.loads(notebook.text, parse_int=str)["cells"]
        kinds = [(cell["cell_type"], "".join(cell.get("source", ""))) for cell in cells]
        return [
            Source(notebook.path, with_plain_newlines(text), number)
            for number, (kind, text) in enumerate(kinds, start=1)
            if kind in ("markdown", "raw") or _TEXT_MAGIC.match(text)
        ]
    except json.JSONDecodeError as error:
        problem = f"its JSON is broken at line {error.lineno}, column {error.colno}"
    except (AttributeError, KeyError, TypeError, RecursionError):
        problem = "it has no list of cells in the format of Jupyter 4"
    raise UnreadableFile(f"{notebook.path}: this is not a notebook: {problem}")
