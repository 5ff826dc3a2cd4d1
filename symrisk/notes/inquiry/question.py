"""A step as the kernel's claims, when its terms mean what the text has said they do."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from symrisk.kernel.chance.explicit import has_operators
from symrisk.kernel.chance.variables import Drawn, changed, randoms
from symrisk.language import (
    Expectation,
    Probability,
    Variance,
    free_symbols,
    fresh,
    heads,
    rebuild,
    substitute,
    subterms,
    together,
)
from symrisk.latex import tree as t
from symrisk.latex.limits import Unreadable
from symrisk.latex.readings import Choices
from symrisk.notes.claims import Question, Reading
from symrisk.notes.documents.source import Source
from symrisk.notes.meaning import chance, variables
from symrisk.notes.meaning.in_context import VALUES_LAPSE, InContext, Setting
from symrisk.notes.meaning.translation import Translation
from symrisk.notes.scene import shapes
from symrisk.notes.scene.phrases import Keyword
from symrisk.notes.scene.premises import Result, Scene
from symrisk.notes.text.chains import Member, Step

_MOST_RECALLED = 12


def setting_of(step: Step, scene: Scene) -> Setting:
    trees = [member.tree for member in step.chain.members if member.tree]
    stems = [stem for tree in trees for stem in shapes.randoms_in(tree)]
    stems += [
        str(stem) for tree in trees for stem in _counts_in(tree) if scene.is_random(str(stem))
    ]
    return Setting(
        scene,
        step.sentence,
        tuple(dict.fromkeys(stems)),
        step.left.names & step.right.names,
        frozenset().union(*map(shapes.events_in, trees)),
    )


def _counts_in(tree: t.Node) -> Iterator[str | None]:
    """The N and the X of a random sum."""
    for node in t.walk(tree):
        if isinstance(node, t.Operator) and shapes.may_be_random(shapes.stem_of(node.upper)):
            yield shapes.stem_of(node.upper)
            yield from (shapes.stem_of(x) for x in t.walk(node.body) if isinstance(x, t.Subscript))


@dataclass(frozen=True, kw_only=True)
class InItsContext(Question):
    setting: Setting

    def reader(self, choices: Choices, source: Source) -> InContext:
        return InContext(self.notation, choices, source, self.setting)

    def recalling(self) -> "InItsContext":
        return replace(self, setting=replace(self.setting, recalls=True))

    def sides(self, of: Translation, trees: Sequence[t.Node]) -> tuple[sp.Expr, sp.Expr]:
        assert isinstance(of, InContext)
        law = shapes.law_in(trees[1]) if self.limit is None and self.step.relation == "∼" else None
        sides = _in_law(of, trees[0], *law) if law else super().sides(of, trees)
        left, right = self._recalled(of, sides) if self.setting.recalls else sides
        return left, right

    def is_plain(self, reading: Reading) -> bool:
        return super().is_plain(reading) and not self.setting.recalls

    def member_like(self, reading: Reading, member: Member) -> sp.Expr:
        known = {v.name: v.family for v in randoms(reading.claim.statement) if v.is_arbitrary}

        def as_known(variable: Drawn) -> sp.Expr:
            if variable.is_arbitrary and variable.name not in known:
                raise Unreadable("it has a new variable")
            is_known = variable.is_arbitrary
            return (
                Drawn.of(variable.name, known[variable.name], index=variable.index)
                if is_known
                else variable
            )

        return changed(super().member_like(reading, member), as_known)

    def _results(self, of: InContext, stems: set[str]) -> list[Result]:
        """Those that stand near and speak of these, the latest first; but not the step itself."""
        own = {self.step.left.tree, self.step.right.tree}
        return [
            result
            for result in of.scene.results_about(frozenset(stems), self.step.sentence)
            if result.chain is not self.step.chain and {result.term, result.value} != own
        ][:_MOST_RECALLED]

    def _aside(self, of: InContext, result: Result, tree: t.Node) -> sp.Expr | None:
        """A member of a result. Its own ambiguities add no readings."""
        setting = replace(self.setting, recalls=False)
        aside = InContext(of.notation, of.choices.again(), of.source, setting)
        aside.traits = of.traits
        with suppress(Unreadable), aside.reading(result, [result.term, result.value]):
            return aside(tree)
        return None

    def _recalled(self, of: InContext, sides: Sequence[sp.Expr]) -> Sequence[sp.Expr]:
        """With what the text has found for each term."""
        whole = together(*sides)
        stems = {name.partition("_")[0] for name in self.step.names} - {"E", "P"}
        stems |= {variable.name for variable in randoms(whole)}
        for result in self._results(of, stems):
            term = self._aside(of, result, result.term)
            if term is None or term.is_Atom or all(part != term for part in subterms(whole)):
                continue
            if (value := self._aside(of, result, result.value)) is not None:
                whole, of.used[result] = substitute(whole, {term: value}), None
        return whole.args

    def _known_moments(self, of: InContext, statement: sp.Basic) -> Iterator[sp.Basic]:
        """E[X] = 100, of an X whose law is not given."""
        names = {variable.name for variable in randoms(statement) if variable.is_arbitrary}
        for result in self._results(of, names):
            is_a_moment = isinstance(result.term, t.Apply | t.Root)
            if not is_a_moment or shapes.has_operands(result.value):
                continue
            term = self._aside(of, result, result.term)
            if term is None or not _is_a_moment(term, names):
                continue
            value = self._aside(of, result, result.value)
            if value is None or has_operators(value) or randoms(value):
                continue
            if {term, value} != set(statement.args) and not of.choices.choose(VALUES_LAPSE):
                of.used[result] = None
                yield rebuild(sp.Eq, [term, value])

    def completed(self, of: Translation, reading: Reading) -> Reading:
        assert isinstance(of, InContext)
        claim = reading.claim
        known = tuple(self._known_moments(of, claim.statement))
        statement, *assumptions = variables.settled(
            of, together(claim.statement, *claim.assumptions, *known)
        )
        claim = replace(
            claim,
            statement=statement,
            assumptions=tuple(assumptions),
            unstated=claim.unstated
            | free_symbols(together(*known))
            - free_symbols(together(claim.statement, *claim.assumptions)),
            in_general=bool(randoms(statement) or heads(statement) or has_operators(statement)),
        )
        rounded, carried = (
            bound
            and replace(claim, statement=variables.settled(of, bound.statement), tolerance=None)
            for bound in (reading.rounded, reading.carried)
        )
        return replace(
            reading,
            claim=claim,
            rounded=rounded,
            carried=carried,
            doubts=(*of.doubts, *filter(None, [variables.caveat(of, statement)])),
            premises=tuple(of.used),
            conventions=dict(of.conventions),
            provisos=tuple(map(variables.has_mass_one, of.by_formula)),
        )


def _is_a_moment(term: sp.Expr, names: set[str]) -> bool:
    moment = term.base if term.is_Pow else term
    if not isinstance(moment, Expectation | Variance) or len(moment.args) > 1:
        return False
    operand = moment.args[0].base if moment.args[0].is_Pow else moment.args[0]
    return isinstance(operand, Drawn) and operand.is_arbitrary and operand.name in names


def _in_law(
    of: InContext, left: t.Node, law: str | None, arguments: Sequence[t.Node]
) -> tuple[sp.Expr, sp.Expr]:
    """X ∼ a law says that the two have the same masses, or the same distribution function."""
    with chance.operand(of) as given:
        variable = of(left)
        parameters = [(Keyword.PARAMETER, argument) for argument in arguments]
        other = variables.named(of, law or "", parameters, "that law", ())
    is_named = isinstance(variable, Drawn) and not of.by_formula
    if (
        other is None
        or is_named
        or not randoms(variable)
        or any(v.is_arbitrary for v in randoms(variable))
    ):
        raise Unreadable("it names a distribution")
    taken = together(variable, other).atoms(sp.Symbol)
    if all(each.family.discrete for each in randoms(other)):
        kind, x = sp.Eq, fresh(sp.Symbol("k"), taken, integer=True)
    else:
        kind, x = sp.Le, fresh(sp.Symbol("x"), taken)
    return Probability(rebuild(kind, [variable, x]), *given), Probability(rebuild(kind, [other, x]))
