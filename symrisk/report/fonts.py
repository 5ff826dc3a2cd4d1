"""The STIX fonts, cut down to the characters of one page, so that it looks the same anywhere.

A browser stretches brackets and places scripts by the tables of a mathematical font, which many
systems lack. ziamath ships one, and matplotlib the fonts for the text.
"""

import base64
import html
import io
import logging
from importlib.util import find_spec
from pathlib import Path

# Family, weight, style, and the file within its package.
_FACES = (
    ("symrisk math", 400, "normal", "ziamath", "fonts/STIXTwoMath-Regular.ttf"),
    ("symrisk text", 400, "normal", "matplotlib", "mpl-data/fonts/ttf/STIXGeneral.ttf"),
    ("symrisk text", 700, "normal", "matplotlib", "mpl-data/fonts/ttf/STIXGeneralBol.ttf"),
    ("symrisk text", 400, "italic", "matplotlib", "mpl-data/fonts/ttf/STIXGeneralItalic.ttf"),
)
# A browser sets a lone letter in these italics, and draws a root with this sign.
_IMPLIED = {*range(0x1D434, 0x1D468), *range(0x1D6FC, 0x1D71C), *map(ord, "ℎ√𝚤𝚥")}
_NOTICES = (0, 13, 14)  # copyright and licence, which the Open Font License asks to be kept


def with_fonts(page: str) -> str:
    characters = set(map(ord, html.unescape(page))) | _IMPLIED
    rules = [
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
        f"src: url(data:font/woff;base64,{_subset(path, characters)}) }}"
        for family, weight, style, package, name in _FACES
        if (path := _file(package, name))
    ]
    return page.replace("</head>", "\n".join(["<style>", *rules, "</style>", "</head>"]), 1)


def _file(package: str, name: str) -> Path | None:
    found = find_spec(package)
    path = Path(found.origin).parent / name if found and found.origin else None
    return path if path and path.is_file() else None


def _subset(path: Path, characters: set[int]) -> str:
    from fontTools import subset, ttLib

    logging.getLogger("fontTools").setLevel(logging.ERROR)
    options = subset.Options(hinting=False, layout_features=["kern"], name_IDs=_NOTICES)
    subsetter, woff = subset.Subsetter(options), io.BytesIO()
    subsetter.populate(unicodes=characters)
    with ttLib.TTFont(path, recalcTimestamp=False, recalcBBoxes=False) as font:
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(woff)
    return base64.b64encode(woff.getvalue()).decode()
