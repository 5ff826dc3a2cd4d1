"""The grammar of a member. It reads all of a member or none of it.

    listing    = expression {("," | ";" | "|" | relation) expression}     only inside brackets
    expression = [sign] meet {sign meet}
    meet       = term {("∧" | "∨" | "∘" | …) term}
    term       = run {("·" | "/") run}
    run        = factor {factor}
    factor     = primary {script | "!" | "%" | "'"}

Where print leaves a scope open, as in `1/2x` or `\\log 2x`, each natural scope is a reading.
"""

from bisect import bisect_left
from collections.abc import Sequence

from symrisk.latex import limits, operators
from symrisk.latex import tree as t
from symrisk.latex import vocabulary as v
from symrisk.latex.cursor import Cursor
from symrisk.latex.lexemes import Kind, Lexeme
from symrisk.latex.limits import Refused, Unreadable
from symrisk.latex.readings import Choices, Readings, all_readings

_SIGNS = ("+", "-", "±", "∓")
_MEETS = ("∧", "∨", "∘", "⋆", "∪", "∩", "∖")
_MARKS = ("+", "-", "*", "⋆", "†", "⊤", "∘", "←")
_VARIABLES, _LABELS = tuple("NSWXYZ"), tuple("ILPR")  # Y^L is the payment per loss, and no power
_OPENINGS = (*v.PAIRS, r"\frac", r"\binom", r"\sqrt", "√", "∞", "…", "#", "∂", *operators.BIG)
_FACTORS = (Kind.NUMBER, Kind.LETTER, Kind.WORD, Kind.TEXT, Kind.ACCENT, Kind.BEGIN)


def parse(lexemes: Sequence[Lexeme]) -> Readings[t.Node]:
    """The readings of a member. Raises Unreadable, with the reason, if there is none."""
    visible = [x for x in lexemes if not x.is_blank]
    as_printed = [x for x in visible if not x.is_sign("⟦", "⟧")]

    def read(choices: Choices) -> t.Node:
        grouped = len(as_printed) < len(visible) and choices.choose("braces group")
        tree = Parser(visible if grouped else as_printed, choices).whole()
        # A bracket is a node, with a sum and a product. No lexeme makes more than two nodes.
        if 2 * len(visible) > 3 * limits.NESTING < t.depth_of(tree):
            raise Refused(limits.TOO_DEEP)
        return tree

    return all_readings(read)


class Parser(Cursor):
    def inside(self, lexemes: Sequence[Lexeme]) -> "Parser":
        return Parser(lexemes, self.choices, self.depth + 1)

    def whole(self) -> t.Node:
        node = self.listing()
        if not self.done:
            raise self.unexpected()
        return node

    def argument(self) -> t.Node:
        return self.inside(self.enclosed()).whole()

    def listing(self) -> t.Node:
        start, joints, items = self.index, [], [self.expression()]
        while self.next.kind is Kind.RELATION or self.sign in (",", ";", ":", "|", "∣", "\\\\"):
            joints.append(self.take().text.replace("∣", "|").replace("\\\\", ","))
            items.append(self.expression())
        return self.placed(t.Joined(tuple(joints), tuple(items)), start) if joints else items[0]

    def expression(self) -> t.Node:
        start = self.index
        signs = [self.take().text if self.sign in _SIGNS else ""]
        terms = [self.meet()]
        while True:
            if self.at_evaluation_bar():
                self.evaluate(signs, terms)
            elif self.sign not in _SIGNS:
                break
            elif self.index + 1 == len(self.lexemes) and self.depth:  # F(x-), a one-sided limit
                terms[-1] = t.Marked(terms[-1], "side" + self.take().text)
            else:
                signs.append(self.take().text)
                terms.append(self.signed(self.meet))
        return self.placed(operators.summed(signs, terms), start)

    def evaluate(self, signs: list[str], terms: list[t.Node]) -> None:
        """A bar with no opening covers the last term, or all since the last bar or integral."""
        self.take()
        lower, upper = self.bounds()
        if lower is None:
            raise Unreadable("an evaluation bar has no lower point")
        first = len(terms) - 1
        while first and not operators.is_evaluated(terms[first - 1]):
            first -= 1
        if first < len(terms) - 1 and not self.choices.choose("the bar covers the sum"):
            first = len(terms) - 1
        terms[first:] = [t.Evaluation(operators.summed(signs[first:], terms[first:]), lower, upper)]
        signs[first:] = ["+" if first else ""]

    def meet(self) -> t.Node:
        start, joints, items = self.index, [], [self.term()]
        while self.sign in _MEETS:
            joints.append(self.take().text)
            items.append(self.term())
        return self.placed(t.Joined(tuple(joints), tuple(items)), start) if joints else items[0]

    def term(self) -> t.Node:
        start, runs, divisions = self.index, [self.run()], 0
        while self.sign in ("·", "*", "/"):
            if self.take().text != "/":
                runs.append(self.signed(self.run))
                continue
            if (divisions := divisions + 1) > limits.NESTING:
                raise Refused(limits.TOO_DEEP)
            quotient = t.Fraction(runs[-1], self.signed(self.open_scope))
            runs[-1] = self.run([self.placed(quotient, start)])
        return self.placed(t.Times(tuple(runs)), start) if len(runs) > 1 else runs[0]

    def run(self, factors: list[t.Node] | None = None) -> t.Node:
        start, factors = self.index, factors or [self.factor()]
        while self.at_factor():
            if self.next.kind is Kind.NUMBER and self.before.kind is Kind.NUMBER:
                raise Unreadable("two numbers stand side by side")
            factors.append(self.factor())
        return self.placed(t.Adjacent(tuple(factors)), start) if len(factors) > 1 else factors[0]

    def open_scope(self) -> t.Node:
        """What a slash or a function without brackets covers: all of a run, or its start."""
        start, factors, ends = self.index, [self.factor()], [self.index]
        while self.at_factor() and not self.at_operator():
            factors.append(self.factor())
            ends.append(self.index)
        cuts = [n for n in range(len(factors), 0, -1) if not operators.splits_a_call(factors, n)]
        if len(cuts) > 1:
            cuts = cuts[self.choices.choose(("scope", *factors), len(cuts)) :]
        self.move_to(ends[cuts[0] - 1])
        kept = factors[: cuts[0]]
        return self.placed(t.Adjacent(tuple(kept)), start) if len(kept) > 1 else kept[0]

    def at_factor(self) -> bool:
        if self.sign in ("|", "‖"):
            return self.opens_bars()
        return self.next.kind in _FACTORS or self.sign in _OPENINGS

    def at_operator(self) -> bool:
        named = self.next.kind is Kind.WORD and self.next.text in v.WORDS | v.MOMENTS
        return named or self.sign in (*operators.BIG, "…")

    def at_evaluation_bar(self) -> bool:
        return self.sign == "|" and self.ahead(1).is_sign("_", "^") and not self.open_bars

    def opens_bars(self) -> bool:
        """After a factor, a bar opens an absolute value only if the bars that remain pair up."""
        if self.open_bars or self.ahead(1).is_sign("_", "^"):
            return False
        bars = self.bars_of(self.next.text)
        return (len(bars) - bisect_left(bars, self.index)) % 2 == 0

    def factor(self) -> t.Node:
        start = self.index
        self.depth += 1
        if self.depth > 2 * limits.NESTING:  # a bracket counts once as a factor, and once inside
            raise Refused(limits.TOO_DEEP)
        try:
            return self.postfix(self.placed(self.primary(), start), start)
        finally:
            self.depth -= 1

    def postfix(self, node: t.Node, start: int) -> t.Node:
        for _ in range(limits.NESTING):
            if self.sign not in ("!", "%", "'", "_", "^"):
                return node
            if self.sign in ("!", "%", "'"):
                node = t.Marked(node, self.take().text)
            elif self.at_points(node):
                lower, upper = self.bounds()
                assert isinstance(node, t.Bracket) and lower
                node = t.Evaluation(node.content, lower, upper)
            elif self.accept("_"):
                node = self.subscript(node)
            elif self.accept("^"):
                node = self.superscript(node)
            node = self.placed(node, start)
        raise Refused(limits.TOO_DEEP)

    def at_points(self, node: t.Node) -> bool:
        """Whether the scripts of a bracket are points at which to evaluate, as in [x²]₀¹."""
        if not isinstance(node, t.Bracket) or node.pair not in ("[]", "()"):
            return False
        if self.sign not in ("_", "^") or self.index + 1 not in self.pairs:
            return False
        after = self.pairs[self.index + 1] + 1
        script = [x.text for x in self.lexemes[self.index + 2 : after - 1]]
        second = [x.text for x in self.lexemes[after : after + 3]]
        if (["+"] in (script, second[2:]) and second[:1] != ["^"]) or script == ["+"]:
            return False
        both = {self.next.text, *second[:1]} == {"_", "^"}
        return both or (self.next.text == "_" and "=" in script)

    def subscript(self, base: t.Node) -> t.Node:
        lexemes = self.enclosed()
        label = "".join(x.text for x in lexemes if not x.is_sign("{", "}"))
        if label in ("+", "-") and not isinstance(base, t.Word):
            return t.Marked(base, label)
        try:
            index = self.inside(lexemes).whole()
        except Refused:
            raise
        except Unreadable:  # any label makes a name, as in the symbols of annuities
            index = None
        if isinstance(base, t.Power) and t.name_of(base.base):  # σ^2_X is σ_X^2
            return t.Power(t.Subscript(base.base, label, index), base.exponent)
        return t.Subscript(base, label, index)

    def superscript(self, base: t.Node) -> t.Node:
        lexemes = self.enclosed()
        texts = [x.text for x in lexemes]
        if texts and set(texts) == {"'"} and len(texts) < limits.NESTING:
            for _ in texts:
                base = t.Marked(base, "'")
            return base
        convolution = texts[:1] in (["*"], ["⋆"]) or texts[-1:] in (["*"], ["⋆"])
        if convolution or (len(texts) == 1 and texts[0] in _MARKS):
            return t.Marked(base, "".join(texts).replace("⋆", "*"))
        if t.name_of(base) in _VARIABLES and len(texts) == 1 and texts[0] in _LABELS:
            return t.Marked(base, "^" + texts[0])
        digit = len(lexemes) == 1 and lexemes[0].kind is Kind.NUMBER
        if digit and self.next.kind is Kind.NUMBER and self.next.start == lexemes[0].end:
            raise Unreadable("an exponent of several digits has no braces")
        return t.Power(base, self.inside(lexemes).whole())

    def bounds(self) -> tuple[t.Node | None, t.Node | None]:
        scripts: dict[str, t.Node] = {}
        while self.sign in ("_", "^") and self.next.text not in scripts:
            place = self.take().text
            scripts[place] = self.argument()
        return scripts.get("_"), scripts.get("^")

    def primary(self) -> t.Node:
        first = self.next
        if first.is_sign(*v.PAIRS) and first.text != "{":
            return self.bracket()
        if first.kind is Kind.BEGIN:
            return operators.environment(self)
        if first.is_sign("_", "^") and self.index == 0:  # a script on the left
            return t.Word("")
        if not (
            self.at_factor() or (first.is_sign("|", "‖", "·") and not self.ahead(1).is_operator)
        ):
            raise self.unexpected()
        self.take()
        if first.kind is Kind.NUMBER:
            return t.Number(first.text)
        if first.text == "E" and self.at_factor():
            return self.function(t.Word("E"))
        if first.kind is Kind.LETTER:
            return t.Letter(first.text)
        if first.kind is Kind.ACCENT:
            return t.Marked(self.argument(), first.text)
        if first.kind is Kind.TEXT:
            return t.Word(first.text)
        match first.text:
            case r"\frac":
                return operators.fraction(self)
            case r"\binom":
                return t.Binomial(self.argument(), self.argument())
            case r"\sqrt":
                degree = self.enclosed()
                return t.Root(self.argument(), self.inside(degree).whole() if degree else None)
            case "√":
                return t.Root(self.bracket() if self.sign == "(" else self.open_scope())
            case "|" | "‖":
                return self.bars(first.text)
            case "∫":
                return operators.integral(self)
            case name if name in operators.BIG or (name in v.BINDERS and self.sign == "_"):
                return operators.big_operator(self, name)
            case name if name in v.FUNCTIONS | v.BINDERS | v.MOMENTS | {"Exp"}:
                return self.function(t.Word(name))
            case "·" if not (self.done or self.sign in (",", "|")) or not self.depth:
                raise Unreadable("a product has no first factor")
            case "{":
                raise Unreadable("a command is not known")
        return t.Word(first.text)

    def bracket(self) -> t.Node:
        opening = self.next.text
        content = self.argument()
        pair = (opening + self.before.text).replace("\\", "").replace("⟦⟧", "()")
        return t.Bracket(pair, content)

    def bars(self, bar: str) -> t.Node:
        self.open_bars += 1
        content = self.expression()
        self.open_bars -= 1
        if not self.accept(bar):
            raise Unreadable(f"a {bar} is not closed")
        return t.Bracket(bar + bar, content)

    def function(self, word: t.Word) -> t.Node:
        start = self.index - 1
        function = self.postfix(word, start)
        if self.sign not in ("(", "[", r"\{"):
            if not (self.at_factor() or self.sign in ("-", "|")):
                return function
            argument = self.signed(self.open_scope)
            divided = self.sign == "/" and self.ahead(1).text not in v.WORDS
            if divided and self.choices.choose(("covers the quotient", argument)):
                self.take()
                argument = t.Fraction(argument, self.open_scope())
            return t.Apply(function, argument)
        opening = self.index
        argument = self.placed(self.bracket(), opening)
        scripted = word.name in v.FUNCTIONS and self.sign in ("^", "!")
        if scripted and self.choices.choose(("the script is inside", argument)):  # log(x)^2
            argument = self.postfix(argument, opening)
        return t.Apply(function, argument)
