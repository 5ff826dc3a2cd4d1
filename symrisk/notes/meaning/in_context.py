"""A syntax tree to an expression, with the meanings that the text has given to its names."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp

from symrisk.kernel.chance.variables import Drawn, Trait, randoms
from symrisk.language import Statement, minus, rebuild, substitute
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.latex.readings import Choices
from symrisk.notes.documents.source import Source
from symrisk.notes.meaning import chance, descriptors, sequences, variables
from symrisk.notes.meaning.notation import Notation, Usage, bracket_of
from symrisk.notes.meaning.translation import Translation, symbol_named
from symrisk.notes.scene import shapes
from symrisk.notes.scene.premises import Definition, Law, Premise, Scene, Template, is_near
from symrisk.notes.scene.stage import meaning_of, names_in
from symrisk.notes.text.sentences import Sentence

Function = Callable[[Sequence[sp.Expr]], sp.Expr]

VALUES_LAPSE = "the values that the text has given do not apply"

_DEEPEST = 8  # definitions within definitions
_MOST_USES = 200
_FROM_ONE = t.Joined(("=",), (t.Letter("i"), t.Number("1")))
_TOTAL = t.Operator("∑", _FROM_ONE, t.Letter("N"), shapes.indexed("X", "i"))


@dataclass(frozen=True)
class Setting:
    """The place of a step in its document."""

    scene: Scene
    sentence: Sentence
    randoms: tuple[str, ...]  # the stems that its own chain uses for random variables
    shared: frozenset[str]  # the names that stand on both its sides
    events: frozenset[str]  # the letters that its chain uses for events
    recalls: bool = False  # whether a name stands for the latest formula that was derived for it


class InContext(Translation):
    def __init__(
        self, notation: Notation, choices: Choices, source: Source, setting: Setting
    ) -> None:
        super().__init__(notation, choices, source)
        self.setting, self.scene = setting, setting.scene
        self.used: dict[Premise, None] = {}
        self.traits: dict[str, set[Trait]] = defaultdict(set)  # of the arbitrary variables
        self.conventions: dict[str, int] = {}  # for each law that has several, the one chosen
        self.by_formula: dict[Drawn, None] = {}
        self.processes: dict[str, bool] = {}  # whether each has independent increments
        self.conditions: list[Statement] | None = None  # those of the operator that is being read
        self._active: list[Premise] = []
        self._uses = 0

    def __call__(self, node: t.Node) -> sp.Expr:
        if isinstance(node, t.Number):
            return self.number(node)
        for meaning in (InContext._name, chance.meaning, sequences.meaning):
            if (value := meaning(self, node)) is not None:
                return value
        return super().__call__(node)

    # Premises

    def admits(self, premise: Definition | Law | None, name: str = "") -> bool:
        """Whether it bears on the step. Where that is in doubt, each case is a reading."""
        if premise is None or premise in self._active or len(self._active) > _DEEPEST:
            return False
        near = is_near(premise, self.setting.sentence)
        if isinstance(premise, Definition) and premise.is_value:
            if not near or name in self.setting.shared:  # λ = 1 would confirm 2/λ² = 2/λ
                return False
            return not self.choices.choose(VALUES_LAPSE)
        if near:
            return True
        if (
            name in self.setting.shared - {"q"}
            and not (premise.arguments or premise.indices)
            and not self.is_random(name)
        ):
            return False  # it is a variable of this step, whatever it once stood for
        here, there = self.setting.sentence, premise.sentence
        is_a_process = premise.arguments or set(premise.indices) & set("st")  # a chapter's model
        if isinstance(premise, Definition) or is_a_process:
            lapses = self.choices.choose(
                ("a distant definition lapses", shapes.may_be_random(name))
            )
            if not lapses and here.section != there.section:
                self.doubts.append("a definition that it was checked with is in another section")
            return not lapses
        if here.section != there.section:
            return False
        if applies := bool(self.choices.choose("distant laws apply")):
            self.doubts.append("the law that it was checked with stands in another example")
        return applies

    @contextmanager
    def reading(self, premise: Premise, trees: Sequence[t.Node]) -> Iterator[None]:
        """Within this, the formulas of a premise are read as at their own place."""
        if (uses := self._uses + 1) > _MOST_USES:
            raise Unreadable("its definitions are nested too deeply")
        saved = self.notation, self.source, self.bound
        self._uses = uses
        usage = _usage_in(*trees) if len(trees) == 1 else Usage().observe(trees)
        self.notation = replace(self.notation, in_chain=usage)
        self.source = premise.source or self.source
        self.bound = {name: x for name, x in self.bound.items() if name == getattr(x, "name", "")}
        self._active.append(premise)
        try:
            yield
        finally:
            self.notation, self.source, self.bound = saved
            self._active.pop()

    def instance(
        self,
        premise: Template,
        trees: Sequence[t.Node],
        values: Sequence[sp.Expr],
        read: Callable[[], sp.Expr],
    ) -> sp.Expr:
        """What `read` makes of a premise, with values for its indices and its arguments."""
        letters = (*premise.indices, *premise.arguments)
        places: dict[sp.Expr, sp.Expr] = {}
        with self.reading(premise, trees):
            for letter, value in zip(letters, values, strict=True):
                place = symbol_named(f"{letter}#{len(self._active)}", letter in premise.indices)
                is_a_variable = shapes.may_be_random(letter) and randoms(value)
                self.bound[letter] = value if is_a_variable else place
                places[place] = value
            body = read()
        self.used[premise] = None
        for place, value in places.items():
            body = (
                descriptors.at(body, place, value)
                if not place.is_integer
                else substitute(body, {place: value})
            )
        return body

    def defined(self, definition: Definition, values: Sequence[sp.Expr]) -> sp.Expr | None:
        """By the first of its formulas that is understood."""
        for body in definition.bodies:
            opaque, used, doubts = self.opaque.copy(), dict(self.used), list(self.doubts)
            try:
                value = self.instance(definition, [body], values, partial(self._given, body))
                if not any(
                    name.endswith(" ") or not name.isalnum() for name in self.opaque - opaque
                ):
                    return value
            except Unreadable:
                pass
            self.opaque, self.used, self.doubts = opaque, used, doubts
        return None

    def _given(self, body: t.Node) -> sp.Expr:
        """The condition of W = X − M | X > M goes to the operator in which W stands."""
        value, *conditions = shapes.split(shapes.unbracketed(body), "|")
        if conditions and self.conditions is not None:
            self.conditions += (chance.event(self, condition) for condition in conditions)
            return self(value)
        return self(body)

    def premise_for(self, node: t.Node, head: shapes.Head, count: int) -> Definition | Law | None:
        names = (head.name, head.letter + "_")[: 1 + bool(head.subscript)]
        for name in names if self.setting.recalls else ():
            formula = self.scene.formula(name, count)
            is_new = (
                formula and formula not in self._active and head.name not in self.setting.shared
            )
            if (
                formula
                and is_new
                and is_near(formula, self.setting.sentence)
                and self._fits(formula, head)
                and not self.is_random(head.letter)
            ):
                return formula
        premise = meaning_of(self.scene, node)
        if premise and premise.indices and head.subscript and not self._fits(premise, head):
            premise = self.scene.named(head.name, count)
        return premise if self.admits(premise, head.name) else None

    def _fits(self, premise: Template, head: shapes.Head) -> bool:
        """The X of m_X is a label, and no value for the index of m_k."""
        indices = shapes.listed(head.index)
        return not premise.indices or (
            len(indices) == len(premise.indices) and all(map(sequences.is_an_index, indices))
        )

    def indices(self, premise: Template | None, head: shapes.Head) -> list[sp.Expr]:
        if premise and premise.indices and not head.subscript:  # Y stands for any one of the Y_i
            return [sp.S.One] * len(premise.indices)
        return [self.count(index, if_customary=True) for index in shapes.listed(head.index)]

    def is_random(self, stem: str) -> bool:
        return stem in self.setting.randoms or (
            self.conditions is not None
            and (stem in shapes.CUSTOMARY_VARIABLES or self.scene.is_random(stem))
        )

    # Names

    def _name(self, node: t.Node) -> sp.Expr | None:
        name = t.name_of(node)
        if name is None or name in self.bound:
            return self.bound.get(name or "")
        head = shapes.head_in(node)
        head = head if head and head.is_bare else shapes.Head(name)
        premise = self.premise_for(node, head, 0)
        if isinstance(premise, Definition):
            values = self.indices(premise, head) if premise.indices else []
            if (value := self.defined(premise, values)) is not None:
                return value
        elif premise:
            return variables.with_law(self, premise, head, [])
        if name == "S" and self._is_about_claims() and not self.choices.choose("S is no total"):
            return self(_TOTAL)
        if self.is_random(head.letter):
            return variables.arbitrary(self, head, [])
        if name == "q" and "p" in self.mentioned() and not self.choices.choose("q is not 1 - p"):
            self.doubts.append("q is taken for 1 - p")
            return minus(1, self(t.Letter("p")))
        by_custom = (descriptors.moment_named, descriptors.quantile_named, sequences.term)
        meanings = (meaning(self, head) for meaning in by_custom)
        return next((value for value in meanings if value is not None), None)

    def _is_about_claims(self) -> bool:
        has_a_count = "N" in self.setting.randoms or self.admits(self.scene.named("N", 0))
        return self.is_random("S") and has_a_count

    def may_be_a_label(self, exponent: t.Node) -> bool:
        return not self.is_random(t.name_of(exponent) or "")

    def mentioned(self) -> set[str]:
        """The names in the step's chain, and in the laws that are near it."""
        laws = self.scene.named_near(self.setting.sentence)
        return self.notation.in_chain.alone.union(*map(names_in, laws))

    # Calls

    def call(self, factor: t.Node, following: t.Node) -> sp.Expr | None:
        head, bracket = shapes.head_in(factor), bracket_of(following)
        if head is None or bracket is None:
            return super().call(factor, following)
        if head.letter in shapes.OPERATORS and head.letter not in self.bound:
            whole = t.Adjacent((factor, following), span=(factor.span[0], following.span[1]))
            if (value := chance.operated(self, head, following, whole)) is not None:
                return value
        if (value := self._applied(head, bracket)) is not None:
            return self.with_scripts(value, bracket, following)
        is_a_number = head.name in self.bound or self.scene.gives_a_value(head.name)
        if is_a_number and isinstance(bracket.content, t.Terms | t.Adjacent | t.Fraction):
            return None if not head.primes else super().call(factor, following)
        return super().call(factor, following)

    def _applied(self, head: shapes.Head, bracket: t.Bracket) -> sp.Expr | None:
        arguments = shapes.listed(bracket.content)
        if head.letter in shapes.RISK_MEASURES:
            return descriptors.risk_measure(self, head, arguments)
        if head.name in self.bound or any(isinstance(each, t.Joined) for each in arguments):
            return None
        plain = replace(head, primes=0, exponent=None, convolution="")
        node = t.Adjacent((_tree_of(plain), replace(bracket, pair="()")))
        premise = self.premise_for(node, plain, len(arguments))
        is_distant = premise and not is_near(premise, self.setting.sentence)
        if (not premise or is_distant or head.convolution or descriptors.is_inverse(head)) and (
            value := descriptors.applied(self, head, arguments)
        ) is not None:
            return value
        if head.convolution or not (function := self._function(premise, plain, bracket)):
            return None
        try:
            return descriptors.modified(self, head, function, [self(each) for each in arguments])
        except _NotUnderstood:
            return None

    def _function(
        self, premise: Definition | Law | None, head: shapes.Head, bracket: t.Bracket
    ) -> Function | None:
        if isinstance(premise, Definition):
            indices = self.indices(premise, head) if premise.indices else []

            def by_definition(values: Sequence[sp.Expr]) -> sp.Expr:
                if (value := self.defined(premise, [*indices, *values])) is None:
                    raise _NotUnderstood
                return value

            return by_definition
        if premise:
            return lambda values: variables.with_law(self, premise, head, values)
        is_a_product = self.notation.multiplies(head.name, bracket)
        has_a_variable = t.free_names(bracket.content) & {head.name, *self.setting.randoms}
        if self.is_random(head.letter) and not (is_a_product or has_a_variable):
            return lambda values: variables.arbitrary(self, head, values)
        if head.name in ("B", "Beta") and len(shapes.listed(bracket.content)) == 2:
            return lambda values: rebuild(sp.beta, values)
        return None


class _NotUnderstood(Exception):
    pass


@t.remembered
def _usage_in(tree: t.Node) -> Usage:
    return Usage().observe([tree])


def _tree_of(head: shapes.Head) -> t.Node:
    letter = t.Letter(head.letter)
    return replace(head.subscript, base=letter) if head.subscript else letter
