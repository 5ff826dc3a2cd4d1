"""The signs that a report can print: those of LaTeX with `amsmath` and `amssymb`."""

import string

from symrisk.latex.printing.layout import GREEK
from symrisk.latex.typesetting.boxes import Kind, Sign

# Each character, and then its commands.
_COMMANDS = {
    Kind.ORDINARY: """ϵ epsilon; ϕ phi; ϱ varrho; ϖ varpi; ς varsigma; ϰ varkappa; ∞ infty;
        ∂ partial; ∇ nabla; ∀ forall; ∃ exists; ∅ emptyset varnothing; ¬ neg lnot; ⊤ top; ⊥ bot;
        ′ prime; … dots ldots dotsc dotso; ⋯ cdots dotsb dotsm; ⋮ vdots; ⋱ ddots; ı imath; ȷ jmath;
        ℜ Re; ℑ Im; △ triangle; □ square; ✓ checkmark;
        ∖ backslash; | vert; ‖ | Vert; % %; # #; & &; _ _""",
    Kind.LARGE: "∑ sum; ∏ prod; ∫ int; ∬ iint; ∭ iiint; ∮ oint; ⋃ bigcup; ⋂ bigcap; ⋁ bigvee; "
    "⋀ bigwedge",
    Kind.BINARY: """± pm; ∓ mp; × times; ⋅ cdot; ÷ div; ∗ ast; ⋆ star; ∘ circ; ∙ bullet; ∪ cup;
        ∩ cap; ∧ wedge land; ∨ vee lor; ∖ setminus; ⊗ otimes; ⊕ oplus; † dagger;
        ⊙ odot; ⋄ diamond""",
    Kind.RELATION: """≤ le leq; ≥ ge geq; ⩽ leqslant; ⩾ geqslant; ≦ leqq; ≧ geqq; ≠ ne neq;
        ≈ approx; ≃ simeq; ≅ cong; ≐ doteq; ∼ sim; ≡ equiv; ≜ triangleq; ∝ propto; ≪ ll; ≫ gg;
        ≲ lesssim; ≳ gtrsim; ≺ prec; ≻ succ; ⪯ preceq; ⪰ succeq; ∈ in; ∉ notin; ⊂ subset;
        ⊆ subseteq; ⊃ supset; ⊇ supseteq; ⟂ perp; ∣ mid; → to rightarrow; ⟶ longrightarrow;
        ← leftarrow; ↔ leftrightarrow; ↦ mapsto; ↑ uparrow; ↓ downarrow; ↗ nearrow; ↘ searrow;
        ⇒ Rightarrow; ⇐ Leftarrow; ⇔ Leftrightarrow; ⟹ Longrightarrow implies;
        ⟺ Longleftrightarrow iff; ∴ therefore; ∵ because; ∽ backsim; ≍ asymp; ∥ parallel;
        ∋ ni; ≰ nleq; ≱ ngeq; ≶ lessgtr; ≷ gtrless; ⊊ subsetneq; ⇝ leadsto rightsquigarrow;
        ⟵ longleftarrow; ⟸ Longleftarrow impliedby; ⟷ longleftrightarrow; ⟼ longmapsto""",
    Kind.OPEN: "{ { lbrace; [ lbrack; ⌊ lfloor; ⌈ lceil; ⟨ langle; | lvert; ‖ lVert",
    Kind.CLOSE: "} } rbrace; ] rbrack; ⌋ rfloor; ⌉ rceil; ⟩ rangle; | rvert; ‖ rVert",
    Kind.PUNCTUATION: ": colon",
}
_TYPED = {
    Kind.ORDINARY: string.ascii_letters + string.digits + "./|?@",
    Kind.BINARY: "+-*",
    Kind.RELATION: "=<>:",
    Kind.OPEN: "([",
    Kind.CLOSE: ")]!",
    Kind.PUNCTUATION: ",;",
}
WITH_LIMITS = {"lim", "limsup", "liminf", "sup", "inf", "max", "min", *"∑∏⋃⋂⋁⋀"}
NAMES = {
    *("exp", "log", "ln", "lg", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh"),
    *("coth", "arcsin", "arccos", "arctan", "arg", "det", "Pr"),
    *filter(str.isalpha, WITH_LIMITS),
}
SPACES = {r"\!": -3, r"\,": 3, r"\:": 4, r"\;": 5, "\\ ": 6, r"\quad": 18, r"\qquad": 36}  # mu

_ALL = [
    *(Sign(c, {"-": "−", "*": "∗"}.get(c, c), kind) for kind, cs in _TYPED.items() for c in cs),
    *(Sign("\\" + name, c) for name, c in GREEK.items() if name not in ("epsilon", "phi")),
    *(
        Sign("\\" + name, character, kind)
        for kind, table in _COMMANDS.items()
        for character, *names in map(str.split, table.split(";"))
        for name in names
    ),
    *(Sign("\\" + name, name, Kind.NAME) for name in sorted(NAMES)),
    *(Sign(tex, "", Kind.SPACE) for tex in SPACES),
]
# By its command, or by its character if that is typed in its place.
SIGNS = {s.text: s for s in reversed(_ALL) if not s.text.isascii()} | {s.tex: s for s in _ALL}
SIGNS |= {
    other: SIGNS[usual]
    for other, usual in {
        r"\lt": "<",
        r"\gt": ">",
        "~": "\\ ",
        "\\\n": "\\ ",
        r"\>": r"\:",
        r"\enspace": "\\ ",
        "–": "-",
        "·": r"\cdot",
        "µ": r"\mu",
        r"\dd": "d",
        r"\diff": "d",
        r"\euler": "e",
    }.items()
}
NO_BRACKET = Sign(".", "")
PRIME = SIGNS[r"\prime"]

SIZES = {"big": 1.2, "Big": 1.8, "bigg": 2.4, "Bigg": 3.0}  # em
ACCENTS = {
    "hat": "^",
    "widehat": "^",
    "tilde": "~",
    "widetilde": "~",
    "bar": "¯",
    "overline": "‾",
    "dot": "˙",
    "ddot": "¨",
    "check": "ˇ",
    "vec": "→",
    "mathring": "˚",
    "overbrace": "⏞",
}
LOW_ACCENTS = {"underline": "_", "underbrace": "⏟"}
# Each font, and what Unicode calls its letters.
FONTS = {
    "mathrm": "",
    "mathit": "ITALIC",
    "mathsf": "SANS-SERIF",
    "mathbb": "DOUBLE-STRUCK",
    "mathbf": "BOLD",
    "boldsymbol": "BOLD ITALIC",
    "mathcal": "SCRIPT",
    "mathfrak": "FRAKTUR",
}
# Each environment, and its brackets.
TABLES = {
    "cases": ("{", ""),
    "matrix": ("", ""),
    "pmatrix": ("(", ")"),
    "bmatrix": ("[", "]"),
    "vmatrix": ("|", "|"),
    "substack": ("", ""),
}


def is_bracket(sign: Sign) -> bool:
    return (sign.kind in (Kind.OPEN, Kind.CLOSE) and sign.text != "!") or sign.text in tuple("|‖/")
