"""The many spellings of each mathematical sign, and the one that the grammar uses."""

import unicodedata


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {spelling: sign for sign, spellings in table.items() for spelling in spellings.split()}


def names(text: str) -> frozenset[str]:
    return frozenset(text.split())


def commands(text: str) -> frozenset[str]:
    return frozenset("\\" + name for name in text.split())


_GREEK = names(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
    "tau upsilon phi chi psi omega"
)
GREEK_NAMES = _GREEK | {name.title() for name in _GREEK}


def _greek_character(name: str) -> str:
    case = "CAPITAL" if name.istitle() else "SMALL"
    return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")


LETTERS = {
    **{"\\" + name: name for name in GREEK_NAMES},
    **{prefix + name: name for name in GREEK_NAMES for prefix in (r"\var", r"\up")},
    **{_greek_character(name): name for name in GREEK_NAMES},
    **_spellings(
        {
            "varphi": r"\varphi",
            "phi": "ϕ",
            "mu": "µ",
            "epsilon": "ϵ",
            "theta": "ϑ",
            "ell": r"\ell ℓ",
        }
    ),
    **_spellings({"i": r"\imath", "j": r"\jmath", "e": r"\euler ⅇ", "d": r"\dd \diff \dif ⅆ"}),
}

RELATIONS = _spellings(
    {
        "=": r"= == \eq",
        "≡": r"≡ \equiv",
        "<": r"< \lt",
        ">": r"> \gt",
        "≤": r"≤ ⩽ ≦ <= \le \leq \leqslant \leqq",
        "≥": r"≥ ⩾ ≧ >= \ge \geq \geqslant \geqq",
        "≠": r"≠ \ne \neq",
        "≈": r"≈ ≃ ≅ \approx \simeq \cong \approxeq \doteq \thickapprox \fallingdotseq",
        "∼": r"∼ \sim \thicksim \backsim",
        "→": r"→ ⟶ -> \to \rightarrow \longrightarrow",
        "↑": r"↑ \uparrow \nearrow",
        "↓": r"↓ \downarrow \searrow",
        ":=": r":= ≔ ≜ \coloneqq \coloneq \triangleq \defeq",
        "=:": r"=: \eqqcolon",
        "∝": r"∝ \propto",
        "≪": r"≪ << \ll \lesssim \prec \preceq",
        "≫": r"≫ >> \gg \gtrsim \succ \succeq",
        "∈": r"∈ \in",
        "∉": r"∉ \notin",
        "⊂": r"⊂ ⊆ \subset \subseteq \supset \supseteq \perp \mapsto",
    }
)

# Signs that stand for words. A row falls into statements at these, as a sentence does.
LOGIC = _spellings(
    {
        "⇒": r"⇒ ⟹ => ==> \Rightarrow \Longrightarrow \implies \Leftarrow \impliedby \leadsto",
        "⇔": r"⇔ ⟺ <=> \Leftrightarrow \Longleftrightarrow \iff \leftrightarrow",
        "∀": r"∀ \forall",
        "∃": r"∃ \exists",
        "∴": r"∴ \therefore",
        "∵": r"∵ \because",
        "?": "?",
        "—": r"\hline \midrule",
    }
)

SIGNS = _spellings(
    {
        **{sign: sign for sign in "+_^&!,;.()"},
        "-": "- − – ‐",
        "±": r"± \pm",
        "∓": r"∓ \mp",
        "·": r"· ⋅ × ∙ \cdot \times \cdotp \centerdot \bullet",
        "*": r"* ∗ \ast",
        "/": r"/ ÷ ∕ ⁄ \div \slash",
        ":": r": \colon",
        "'": r"' ′ ’ \prime",
        "%": r"\% ％",
        "#": r"\#",
        "[": r"[ \lbrack",
        "]": r"] \rbrack",
        r"\{": r"\{ \lbrace",
        r"\}": r"\} \rbrace",
        "⌊": r"⌊ \lfloor",
        "⌋": r"⌋ \rfloor",
        "⌈": r"⌈ \lceil",
        "⌉": r"⌉ \rceil",
        "⟨": r"⟨ \langle",
        "⟩": r"⟩ \rangle",
        "|": r"| \vert \lvert \rvert",
        "∣": r"∣ \mid",
        "‖": r"‖ \| \Vert \lVert \rVert",
        "…": r"… ⋯ .. ... .... ..... \dots \ldots \cdots \dotsb \dotsc \dotsm \dotso \hdots",
        "∞": r"∞ \infty",
        "∂": r"∂ \partial",
        "∑": r"∑ \sum",
        "∏": r"∏ \prod",
        "∫": r"∫ \int \intop",
        "⋃": r"\bigcup",
        "⋂": r"\bigcap",
        "∧": r"∧ \wedge \land",
        "∨": r"∨ \vee \lor",
        "∘": r"∘ \circ",
        "⋆": r"⋆ \star \otimes",
        "∪": r"∪ \cup",
        "∩": r"∩ \cap",
        "∖": r"\setminus \backslash",
        "†": r"† \dagger",
        "←": r"← \leftarrow",
        "⊤": r"\top \intercal",
        "√": "√",
        "\\\\": r"\\ \cr \newline",
    }
)

PAIRS = {"(": ")", "[": "]", r"\{": r"\}", "⌊": "⌋", "⌈": "⌉", "⟨": "⟩", "{": "}", "⟦": "⟧"}

# Functions of one argument, which may stand without brackets.
FUNCTIONS = names(
    "exp log ln lg sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan sgn sign "
    "erf erfc"
)
# Operators that may bind a variable in a subscript.
BINDERS = names("lim limsup liminf sup inf max min argmax argmin")
# Operators of probability, which may stand without brackets too.
MOMENTS = names("E Var var Cov cov")
WORDS = FUNCTIONS | BINDERS | MOMENTS - {"E"} | names("Pr Exp VaR TVaR CTE Sk Corr det Re Im")

NUMBER_SETS = {"R": "ℝ", "N": "ℕ", "Z": "ℤ", "Q": "ℚ", "C": "ℂ"}

FRACTIONS = commands("frac dfrac tfrac cfrac nicefrac sfrac")
BINOMIALS = commands("binom dbinom tbinom")
ACCENTS = _spellings(
    {
        "bar": r"\bar \overline \widebar",
        "hat": r"\hat \widehat",
        "tilde": r"\tilde \widetilde",
        "dot": r"\dot",
        "ddot": r"\ddot",
        "underline": r"\underline",
        "vec": r"\vec \overrightarrow",
        "check": r"\check \breve \mathring",
    }
)
TEXTS = commands("text textrm textit textbf textsf textnormal textup textsc mbox hbox emph")
UPRIGHT = commands("mathrm operatorname mathit mathsf mathtt mathop")
BOLD = commands("mathbf boldsymbol bm pmb symbf")
BLACKBOARD = commands("mathbb mathds mathbbm symbb Bbb")
SCRIPT = commands("mathcal mathscr mathfrak")
SIZES = commands("middle") | {
    f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
}

THIN_SPACES = frozenset({" ", "\n\n", r"\,", r"\!", r"\thinspace"})
WIDE_SPACES = frozenset({r"\;", r"\:", r"\>", "\\ ", "\\\n", "~", r"\enspace", r"\space"})
GAPS = commands("quad qquad hfill")

# Commands that show their last argument as it is, with the number of arguments before it.
WRAPPERS = {
    **dict.fromkeys(commands("boxed ensuremath smash lefteqn substack fbox"), 0),
    **dict.fromkeys(commands("mathrel mathbin mathord mathopen mathclose mathclap mathllap"), 0),
    **dict.fromkeys(commands("mathrlap shoveleft shoveright num Aboxed"), 0),
    **dict.fromkeys(commands("alert structure uncover visible onslide"), 0),
    **dict.fromkeys(commands("textcolor colorbox cancelto href class"), 1),
}
CANCELS = commands("cancel bcancel xcancel")

# Commands that show nothing of the mathematics, with the number of their arguments.
SILENT = {
    **dict.fromkeys(commands("displaystyle textstyle scriptstyle scriptscriptstyle limits"), 0),
    **dict.fromkeys(commands("nolimits nonumber notag qedhere qed square blacksquare"), 0),
    **dict.fromkeys(commands("allowbreak displaybreak relax xspace strut mathstrut pause"), 0),
    **dict.fromkeys(commands("rm it bf sf small footnotesize scriptsize tiny large Large"), 0),
    **dict.fromkeys(commands("normalsize protect fi checkmark $ pounds euro EUR / -"), 0),
    **dict.fromkeys("€£¥\u200b\u2061\u2062\ufeff", 0),
    **dict.fromkeys(commands("' ` \""), 0),  # accents of text
    **dict.fromkeys(commands("label tag color phantom hphantom vphantom vspace mspace"), 1),
    **dict.fromkeys(commands("ref eqref cite footnote stepcounter refstepcounter"), 1),
    **dict.fromkeys(commands("addtocounter setlength"), 2),
}

# What well-known packages and MathJax define, with the brackets that each puts round its argument.
ENCLOSING = {r"\abs": "||", r"\norm": "‖‖", r"\floor": "⌊⌋", r"\ceil": "⌈⌉"}

ROW_ENVIRONMENTS = names(
    "equation displaymath math align alignat flalign gather multline eqnarray dmath "
    "IEEEeqnarray xalignat split aligned alignedat gathered multlined array subarray"
)
WITH_COLUMNS = names("alignat xalignat alignedat array subarray IEEEeqnarray")
