"""The child documents that a chunk of knitr names. Its code is never run."""

import re

_OPTION = re.compile(r"\bchild\s*=(c\([^()]*\)|[^,]|,(?!\s*[\w.]+\s*=))*")
_OPTION_LINE = re.compile(r"^[ \t>]*#\|\s*child\s*[:=].*(\n[ \t>]*#\|\s+-.*)*", re.MULTILINE)
_CALL = re.compile(r"""^[^#\n]*\bknit_child\(\s*["'][^"'\n]+["']""", re.MULTILINE)
_NOT_RUN = re.compile(r"\beval\s*[=:]\s*(FALSE|F|false)\b")
_FILE = re.compile(r"""(?:["']([^"'\n]+?|)|(?<![\w./-])([\w./-]+))\.(R?md|qmd|Rnw|tex)\b""", re.I)


def children(header: str, code: str) -> list[str]:
    """From `child="a.Rmd"` in a chunk's header, or `#| child:` or `knit_child` in its code."""
    options = header + "\n".join(re.findall(r"#\|.*", code))
    found = _OPTION.search(header) or _OPTION_LINE.search(code) or _CALL.search(code)
    if not found or _NOT_RUN.search(options):
        return []
    return [f"{quoted or bare}.{suffix}" for quoted, bare, suffix in _FILE.findall(found.group())]
