"""Why a step that fails as it stands may still be no mistake. One doubt prevents a refutation."""

import re
from collections.abc import Iterator
from itertools import product

import sympy as sp

from symrisk.language import At, Functional, free_symbols, over, subterms
from symrisk.latex import tree as t
from symrisk.latex.lexemes import Kind
from symrisk.latex.printer import plain
from symrisk.notes.claims import Reading
from symrisk.notes.context import Context
from symrisk.notes.meaning.estimates import estimate
from symrisk.notes.meaning.orders import has_orders
from symrisk.notes.meaning.rounding import numbers_in
from symrisk.notes.scene.shapes import call_in, has_operands
from symrisk.notes.text import facts as f
from symrisk.notes.text.chains import INEQUALITIES, MARGIN, Chain, Step
from symrisk.notes.text.cues import Cue
from symrisk.notes.text.ranges import Ranges
from symrisk.notes.text.sentences import Word

_CALCULUS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, At)
_BY_CASES = (sp.Min, sp.Max, sp.Abs, sp.Piecewise, sp.floor, sp.ceiling, sp.sign)
_WHERE_PI_IS_AT_HOME = (*_CALCULUS, sp.gamma, sp.sin, sp.cos, sp.tan, sp.atan, sp.asin, sp.acos)
_PAIR = re.compile(r"[(\[]\d+,\d{1,2}[)\]]")
_CURRENCY = re.compile(r"\\\$|[€£¥]|\\euro|\\EUR|\\pounds")
_SIGNIFICANT = re.compile(r".{0,20}?\d\W{0,3}(s\.? ?f\b|sig)")
_NEARBY, _SOON = 8, 4  # sentences before a step, and after it


def doubts(step: Step, reading: Reading, ranges: Ranges, context: Context) -> Iterator[str]:
    """The reasons that need no calculation."""
    names = frozenset(symbol.name for symbol in reading.symbols)
    yield from step.doubts
    yield from reading.doubts
    yield from _from_the_words(step, reading, context)
    yield from _from_the_form(step, reading, names - ranges.stated)
    if free := names - ranges.universal:
        yield from _from_the_symbols(step, reading, free, context)
        yield from _from_being_an_equation(step, reading, free, ranges, context)


def doubts_of_a_consequence(step: Step, reading: Reading, context: Context) -> Iterator[str]:
    """It is known to be an equation, and so the doubts of that kind do not arise."""
    yield from (*step.doubts, *reading.doubts)
    yield from _from_the_words(step, reading, context)
    yield from _from_the_form(step, reading, frozenset(x.name for x in reading.symbols))


def holds_only_in_part(reading: Reading) -> bool:
    """Whether the claim could hold on a natural range, and yet be no identity."""
    return _has(reading, (*_BY_CASES, sp.sin, sp.cos, sp.tan)) and bool(reading.symbols)


def shown(name: str) -> str:
    """The name of a symbol or of an unknown term, as a terminal shows it."""
    return plain(sp.Symbol(name)) if re.fullmatch(r"\w+", name) else name.strip()


def _has(reading: Reading, kinds: tuple[type, ...]) -> bool:
    return any(isinstance(node, kinds) for node in subterms(reading.claim.statement))


def _outside_operators(node: sp.Basic) -> Iterator[sp.Basic]:
    yield node
    for part in () if isinstance(node, Functional) else node.args:
        yield from _outside_operators(part)


def _from_the_words(step: Step, reading: Reading, context: Context) -> Iterator[str]:
    chain, last, names = step.chain, step.chain.steps[-1], reading.symbols
    before, after = chain.sentence.cues(0, chain.position), last.sentence.cues(last.position)
    if reading.claim.statement.has(sp.E) and context.mentions("e", step):
        yield "e may be a symbol of the text"
    if not context.languages():
        yield "the text is in a language that symrisk does not know, and may explain it"
    around = [*context.neighbours(step, 1, 2), step.sentence, last.sentence]
    if any(sentence.cues() & {Cue.MISTAKE, Cue.QUIZ} for sentence in around):
        yield "the text around it speaks of a mistake"
    denials = context.neighbours(step, 0, 1)
    if Cue.NOT in before | last.sentence.cues(last.position, last.position + 6) or any(
        Cue.NOT in sentence.cues(0, 6) for sentence in denials
    ):
        yield "the text may deny it"
    if last.sentence.has_word("?", last.position):
        yield "it stands in a question"
    in_the_limit = context.has_limit_in_sentence(step) and not has_orders(step.right.tree)
    if Cue.LOOSE in before | after | step.sentence.cues() or in_the_limit:
        yield "the text may not mean it exactly"
    if step.relation == "≈" and any(Cue.LOOSE in sentence.cues() for sentence in around):
        yield "the text gives it as a rough approximation"
    if not names and step.sentence.cues(step.position, step.position + 1) & {Cue.UNIT, Cue.SCALE}:
        yield "a unit follows it"
    in_other_units = any(Cue.SCALE in sentence.cues() for sentence in [chain.sentence, *around])
    in_other_units |= context.has_changed_units(step)
    if in_other_units and _differ_by_a_power_of_ten(reading):
        yield "one member may be in thousands, or in per cent"
    if _SIGNIFICANT.match(step.right.source.text, step.right.end, step.right.end + MARGIN):
        yield "it is rounded to a few significant figures"
    if context.languages() == ("en",) and _PAIR.search(step.left.text + step.right.text):
        yield "a comma in it may separate two numbers"
    if len(set(_CURRENCY.findall(step.left.text + step.with_margin(9)))) > 1:
        yield "it may convert one currency into another"
    if any(x.kind is Kind.RELATION for x in step.sign.note) and step.relation == "=":
        yield "the note on the sign may be a condition"
    if step is last and _is_qualified_in_words(step):
        yield "it is claimed under a condition in words"


def _differ_by_a_power_of_ten(reading: Reading) -> bool:
    ratio = estimate(over(reading.left, reading.right))
    return ratio is not None and any(abs(ratio / 10**k - 1) < 0.05 for k in range(-9, 10) if k)


def _is_qualified_in_words(step: Step) -> bool:
    """ "… = x if the market is complete", where "if x > 0" would have been read."""
    items = step.sentence.items[step.position : step.position + 5]
    for index, item in enumerate(items[:3]):
        if not isinstance(item, Word):
            continue
        narrows = Cue.FOR in item.cues and item.text != "as" and index == 0 and step.names
        if narrows or item.cues & {Cue.SUPPOSE, Cue.IMPLIES}:
            if any(isinstance(x, Word) and Cue.EVERY in x.cues for x in items[index : index + 2]):
                return False
            conditions = [x for x in items[index + 1 : index + 4] if isinstance(x, Chain)]
            return Cue.IMPLIES in item.cues or not any(x.steps for x in conditions)
    return False


def _from_the_form(step: Step, reading: Reading, unstated: frozenset[str]) -> Iterator[str]:
    if step.relation == "∼":
        yield "∼ may only mean that the orders agree"
    if step.relation in INEQUALITIES and unstated:
        yield "it may be a condition on its symbols, or rest on one"
    if unstated and any(
        isinstance(n, _BY_CASES) for n in _outside_operators(reading.claim.statement)
    ):
        yield f"it depends on the range of {shown(min(unstated))}, which is not stated"
    if not all(member.readings and member.readings.complete for member in (step.left, step.right)):
        yield "it has too many readings to try"
    if any(re.search(r"\d[eE][-+]?\d", member.text) for member in (step.left, step.right)):
        yield "its e may mark a power of ten"
    if any(re.search(r"\s\(\d+(\.\d+)*\)$", m.text) for m in (step.left, step.right)):
        yield "the number in brackets may be the number of the equation"
    for side in (reading.left, reading.right):
        operands = (
            n for n in subterms(side) if isinstance(n, sp.Add | sp.Mul | sp.Pow | sp.Function)
        )
        if any(sp.oo in node.args for node in operands):
            yield "it calculates with ∞"
    at_home = _has(reading, _WHERE_PI_IS_AT_HOME) or reading.claim.statement.has(sp.S.Half)
    if reading.left.has(sp.pi) != reading.right.has(sp.pi) and not at_home:
        yield "π may be a premium or a probability"


def _from_the_symbols(
    step: Step, reading: Reading, free: frozenset[str], context: Context
) -> Iterator[str]:
    around = [*context.neighbours(step, 2, 0), step.chain.sentence]
    if len(free) > 1 and any(Cue.REST in sentence.cues() for sentence in around):
        yield "the text may say in words that its symbols add up to a whole"
    others = (o for o in _other_steps(step) if not (reading.premises and _speaks_of_a_law(o)))
    if any(_may_be_a_premise(other, step) for other in others):
        yield "it may rest on another equation in its sentence"
    for name in sorted(free):
        index = name.partition("_")[2].strip("{}")
        if any(re.search(rf"(?<![a-z]){re.escape(other)}(?![a-z])", index) for other in free):
            yield f"{shown(name)} may be a sequence that the text defines"
    trees = filter(None, (step.left.tree, step.right.tree))
    nodes = [node for tree in trees for node in t.walk(tree)]
    bound = {t.bound_name(node) for node in nodes}
    bound |= {t.name_of(node.variable) for node in nodes if isinstance(node, t.Derivative)}
    for name in sorted(free):
        for fact in context.definitions(name, step) if bound - {None} else ():
            if depends := sorted(fact.names & bound - {name}):
                yield f"{shown(name)} depends on {shown(depends[0])} (line {fact.line})"


def _speaks_of_a_law(step: Step) -> bool:
    return bool(step.left.tree and (has_operands(step.left.tree) or call_in(step.left.tree)))


def _other_steps(step: Step) -> Iterator[Step]:
    """The rest of its chain, and the chains before it in the sentence."""
    earlier = step.chain.sentence.items[: step.chain.position]
    for chain in (step.chain, *(item for item in earlier if isinstance(item, Chain))):
        yield from (other for other in chain.steps if other is not step)


def _may_be_a_premise(other: Step, step: Step) -> bool:
    """As a + b = 1 is at the end of a chain, or I² = I in "I² = I, and so (bI)² = b²I"."""
    if other.relation != "=" or not other.names or not other.names <= step.names:
        return False
    if other.chain is not step.chain:
        return other.stands_alone and not other.left.name and other.names < step.names
    terms = other.left.tree.terms if isinstance(other.left.tree, t.Terms) else ()
    return len(terms) > 1 and all(map(t.name_of, terms)) and not other.right.names


def _splits_a_range(reading: Reading) -> bool:
    """Whether an integral up to a symbol is set against one from it on, as for a median."""
    left, right = (
        [node.args[-1] for node in subterms(side) if isinstance(node, sp.Integral | sp.Sum)]
        for side in (reading.left, reading.right)
    )
    pairs = [*product(left, right), *product(right, left)]
    return any(len(a) == len(b) == 3 and free_symbols(a[2]) & free_symbols(b[1]) for a, b in pairs)


def _from_being_an_equation(
    step: Step, reading: Reading, free: frozenset[str], ranges: Ranges, context: Context
) -> Iterator[str]:
    chain = step.chain
    if chain.members[0].name and chain.members[0].name not in free and not step.is_first:
        return  # "R = … = …" works out a value
    closes = step is chain.steps[-1] or not chain.members[-1].names
    if not (closes or step.is_first):
        return
    around = [*context.neighbours(step, 1, 1), chain.sentence, step.sentence]
    if any(Cue.EQUATION in sentence.cues() for sentence in around):
        yield "the text around it speaks of an equation"
    if step.stands_alone and _splits_a_range(reading):
        yield "it may be the equation for the point at which the range is split"
    if Cue.IMPLIES in step.sentence.cues(step.position, step.position + 2):
        yield "it may be an equation that is being solved"
    facts = [x for name in sorted(free) for x in context.around(name, step, _NEARBY, _SOON)]
    for fact in facts:
        distance = fact.sentence.number - step.sentence.number
        later = 0 < distance <= _SOON or (distance == 0 and fact.chain.position > chain.position)
        solves = later and fact.mood is None and not _is_a_whole_value(fact)
        if solves and fact.defined and fact.defined in free:
            yield f"it may be an equation for {shown(fact.defined)}, which line {fact.line} solves"
        if step.stands_alone and -_NEARBY <= distance <= 0 and not _works_out_a_formula(reading):
            is_equation = fact.is_constraint
            is_unknown = not fact.is_range and fact.sentence.cues() & {Cue.SEEK, Cue.EQUATION}
            if is_equation or is_unknown:
                yield f"it may go on with the equation of line {fact.line}"
    if step.stands_alone and not _looks_like_an_identity(step, reading, free, ranges, context):
        yield "it may be an equation to solve; no range says for which values it is claimed"
    if (
        step.stands_alone
        and Cue.SUPPOSE in chain.sentence.cues(0, chain.position)
        and not ranges.facts
        and not any(premise.sentence is chain.sentence for premise in reading.premises)
    ):
        yield "it is claimed under a condition in words"


def _is_a_whole_value(fact: f.Fact) -> bool:
    """Whether the fact gives a symbol a small whole number, and so not a rounded root.

    Whether that number solves a step is tried as one of the ways out.
    """
    numbers = [*numbers_in(fact.right)] if fact.right else []
    whole = all(number.text.isdigit() and len(number.text) < 3 for number in numbers)
    return fact.is_value and fact.is_explicit and whole


def _works_out_a_formula(reading: Reading) -> bool:
    """An integral, a sum or a limit on one side, and the same several symbols on both."""
    symbols = free_symbols(reading.left)
    return _has(reading, _CALCULUS) and len(symbols) > 1 and symbols == free_symbols(reading.right)


def _looks_like_an_identity(
    step: Step, reading: Reading, free: frozenset[str], ranges: Ranges, context: Context
) -> bool:
    """An equation in one letter needs some sign that it is meant for all values of the letter."""
    if len(reading.symbols) > 1 or _has(reading, (*_CALCULUS, Functional)) or free <= ranges.stated:
        return True
    if Cue.IDENTITY in step.chain.sentence.cues():
        return True
    (name,) = free
    # Nobody rewrites 2x + 3, and nobody solves for a letter that was never introduced.
    rewritten = any(isinstance(node, t.Bracket) for node in t.walk(step.left.tree or t.DOTS))
    return rewritten and name in tuple("abnxyz") and not context.introduces(name, step)
