"""Numbers and units as the packages siunitx and numprint read them."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from symrisk.latex.numerals import decimal_marks
from symrisk.latex.tokens import Token, scanned, spelled
from symrisk.latex.vocabulary import commands

if TYPE_CHECKING:
    from symrisk.latex.macros import Expander

_WITH_A_UNIT = commands("SI qty")
_UNITS = commands("si unit")
_NUMPRINT = commands("numprint nombre np")
COMMANDS = _WITH_A_UNIT | _UNITS | _NUMPRINT | commands("num tablenum")

_NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?P<whole>[0-9]*)(?:(?P<mark>[.,])(?P<decimals>[0-9]*))?"
    r"(?:[eEdD](?P<exponent>[-+]?[0-9]{1,3}))?"
)
_CURRENCIES = commands("$ euro EUR pounds") | {"€", "£", "¥"}


def quantity(expander: Expander, use: Token) -> list[Token]:
    """What a command of these packages stands for, with its arguments."""
    stream, name = expander.stream, use.text
    if name == r"\qty" and _is_of_physics(expander):
        if stream.peek_solid() != "{":  # brackets follow, which only grow
            return []
        inside = stream.argument()
        return [use._replace(text=r"\{"), *inside, Token(r"\}", stream.reached - 1, stream.reached)]
    optional = spelled(stream.optional() or ())
    value = [] if name in _UNITS else expander.fully(stream.argument())
    currency = spelled(stream.optional() or ()) if name == r"\SI" else ""
    units = [currency, optional if name in _NUMPRINT else ""]
    if name in _WITH_A_UNIT | _UNITS:
        units.append(spelled(stream.argument()))
    options = "" if name in _NUMPRINT else expander.macros.packages.get("siunitx", "") + optional
    place = use._replace(end=max(use.end, stream.reached), final=True)

    def placed(texts: list[str]) -> list[Token]:
        return [place._replace(text=text) for text in texts]

    is_bound = expander.previous in ("/", r"\div") or stream.peek_solid() in ("^", "!")
    number = _number(spelled(value), options, is_bound)
    tokens = value if number is None else placed(number)
    tokens += placed([sign for unit in units for sign in _unit(unit.strip())])
    return [*placed(["{"]), *tokens, *placed(["}"])] if tokens else []


def _is_of_physics(expander: Expander) -> bool:
    """Both packages have a `\\qty`. Where both are loaded, siunitx gives way."""
    stream, packages = expander.stream, expander.macros.packages
    if "physics" in packages or stream.peek_solid() not in ("{", "["):
        return True
    if "siunitx" in packages:
        return False
    reached, taken, depth, groups = stream.reached, list[Token](), 0, 0
    while (depth or stream.peek() in ("{", "[", " ")) and len(taken) < 200 and stream.peek():
        taken.append(token := stream.pending.pop())
        depth += (token.text in "{[") - (token.text in "}]")
        groups += token.text == "}" and not depth
    stream.put_back(taken)
    stream.reached = reached
    return groups < 2


def _option(options: str, key: str) -> str | None:
    values = re.findall(rf"{key}\s*=\s*(?:\{{((?:[^{{}}]|\{{.\}})*)\}}|([^,]*))", options)
    return "".join(values[-1]) if values else None


def _number(typed: str, options: str, is_bound: bool) -> list[str] | None:
    """The texts of its tokens. None if it is to be read as it was typed."""
    text = re.sub(r"\\[,;: ]|[\s~{}]", "", typed)
    if "," in (_option(options, "input-ignore") or ""):
        text = text.replace(",", "")
    if not text or (_option(options, "parse-numbers") or "").strip() == "false":
        return None
    found = _NUMBER.fullmatch(text)
    if not found:  # an uncertainty, as in 1.23(4), is no factor
        return (
            [f"[{text}]"]
            if re.fullmatch(r"[-+\d.,eE]+\([\d.]+\).*|.*\d(x|\+-)\d.*", text)
            else None
        )
    whole, decimals = found["whole"], found["decimals"] or ""
    exponent = int(found["exponent"] or 0)
    if not whole + decimals:
        whole = "1"
    if exponent <= len(decimals):  # no digit has to be made up, so the precision stays
        digits, places = whole + decimals, len(decimals) - exponent
        digits = digits.rjust(places + 1, "0")
        whole, decimals = digits[: len(digits) - places], digits[len(digits) - places :]
        exponent = 0
    numeral = whole.lstrip("0") or "0"
    if decimals:
        numeral += ("{,}" if found["mark"] == "," else ".") + decimals
        if len(decimal_marks(numeral)) > 1:  # a zero in front shows that 1,250 is no thousand
            numeral = "0" + numeral
    text = found["sign"] + numeral + (rf"\times10^{{{exponent}}}" if exponent else "")
    return [token.text for token in scanned(f"({text})" if exponent and is_bound else text)]


def _unit(unit: str) -> list[str]:
    """Units are not converted, so any but these leaves its member unread."""
    if unit in (r"\percent", r"\%"):
        return [r"\%"]
    if not unit or unit in _CURRENCIES:
        return []
    return [f"[{' '.join(re.findall(r'[A-Za-z0-9]+', unit))}]"]
