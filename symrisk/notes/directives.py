"""What an author tells symrisk in comments: assume, ignore, off and on."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from symrisk.errors import SymriskError
from symrisk.latex.limits import Unreadable
from symrisk.latex.tokens import scanned
from symrisk.notes import rules
from symrisk.notes.documents.pieces import Directive, Document, Formula
from symrisk.notes.documents.source import Source
from symrisk.notes.examine.evidence import Examined
from symrisk.notes.prose import conditions, formulas
from symrisk.notes.prose.chains import Chain, Step
from symrisk.notes.prose.passage import Passage, read_passage
from symrisk.notes.prose.roles import QUOTED
from symrisk.notes.results import Checked
from symrisk.notes.scope import language
from symrisk.notes.scope.bindings import Fact, NamedLaw
from symrisk.notes.scope.goals import Confirm, Purpose, Role
from symrisk.notes.scope.patterns import letters_in
from symrisk.notes.scope.scope import mentions_of

_VERBS = ("assume", "ignore", "off", "on", "this")
_EXAMPLES = (
    'such as "0 < p < 1", "q := 1 - p", "n \\in \\mathbb{N}" or "X \\sim Exponential(rate=2)"'
)
_DIRECTIVE = re.compile(r"([^\s\[:]*)(?:\[([^\]]*)\])?:?\s*(.*)", re.DOTALL)
_ROLES = {
    "is a claim": Role(Purpose.CLAIM, confirm=Confirm.IN_CONTEXT, is_given=True),
    "is a definition": Role(Purpose.CONDITION, "a definition"),
    "is an equation": Role(Purpose.CONDITION, "an equation to solve"),
    "is a quoted mistake": QUOTED,
}


def facts_assumed(text: str) -> list[Fact]:
    """The bindings in the text of an assumption. All of it must be read."""
    statements = language.statements_in(text.replace("$", " ").replace("!=", " ≠ "))
    try:
        if facts := [fact for each in statements for fact in language.facts_in(each, _in_formulas)]:
            return facts
        cause = ""
    except Unreadable as problem:
        cause = f" ({problem})" if str(problem) else ""
    raise SymriskError(f'cannot assume "{text}"{cause}; give conditions {_EXAMPLES}')


def _in_formulas(text: str) -> list[Fact]:
    document = Document("")
    document.pieces = ["assume ", Formula(Source("", text), 0, scanned(text), False)]
    sentences = read_passage(document).sentences
    chains = [item for s in sentences for item in s.items if isinstance(item, Chain)]
    found = [each for sentence in sentences for each in conditions.conditions_in(sentence)]
    facts: list[Fact] = [each.range for each in found if each.is_range]
    laws = set()
    for chain in chains:
        if own := list(formulas.laws_in(chain)):
            laws.add(chain)
        facts += own or formulas.definitions_in(chain, lambda name: False)
    for problem in (member.problem for chain in chains for member in chain.members):
        if problem:
            raise Unreadable(str(problem))
    if any(isinstance(fact, NamedLaw) and not fact.parameters for fact in facts):
        raise Unreadable("a law needs its parameters")
    letters = frozenset().union(
        *(letters_in(m.tree) for c in chains if c not in laws for m in c.members if m.tree)
    )
    is_restricted = any(
        each.sign == conditions.RESTRICTED and each.chain not in laws for each in found
    )
    unused = {x for x in letters if x.isascii()} - frozenset().union(*map(mentions_of, facts))
    if not facts or is_restricted or unused:
        raise Unreadable("")
    return facts


@dataclass(frozen=True)
class Ignored:
    directive: Directive
    reason: str
    steps: list[Step]
    codes: frozenset[str] | None  # only the findings of these rules


class Instructions:
    """The directives of one document, applied to its steps."""

    def __init__(self, passage: Passage) -> None:
        self.passage = passage
        self.numbers = {step: number for number, step in enumerate(passage.steps)}
        self.switched_off: set[Step] = set()
        self.roles: dict[Step, Role] = {}
        self._ignored: list[Ignored] = []
        self._assumptions: list[
            tuple[int, int, list[Fact]]
        ] = []  # from which step, in which section
        off: tuple[Directive, int] | None = None
        for directive, first, section in passage.directives:
            parts = _DIRECTIVE.fullmatch(directive.text.replace("\n", " "))
            assert parts
            verb, codes, rest = parts[1].lower(), parts[2], parts[3].strip()
            try:
                if verb == "assume":
                    self._assumptions.append((first, section, facts_assumed(rest)))
                elif verb == "ignore":
                    self._ignore(
                        directive,
                        rest,
                        first,
                        None if codes is None else rules.matching([codes or "?"]),
                    )
                elif verb == "this":
                    self._give_a_role(directive, rest, first)
                elif verb == "off" and off:
                    self._warn(directive, "checking is off already")
                elif verb == "off":
                    off = directive, first
                elif verb == "on" and off:
                    self._switch_off(*off, first)
                    off = None
                else:
                    raise SymriskError(_misuse(verb))
            except SymriskError as error:
                self._warn(directive, str(error))
        if off:
            self._switch_off(*off, len(passage.steps))

    @property
    def hidden_chains(self) -> set[Chain]:
        """Those that give no bindings."""
        ignored = (step for each in self._ignored if each.codes is None for step in each.steps)
        quoted = (step for step, role in self.roles.items() if role is QUOTED)
        return {step.chain for step in (*ignored, *quoted, *self.switched_off)}

    def assumed(self, step: Step) -> list[Fact]:
        """Each holds to the end of its section. Before the first heading, it holds throughout."""
        number, sections = self.numbers[step], (0, step.sentence.section)
        found = (
            facts
            for first, section, facts in self._assumptions
            if first <= number and section in sections
        )
        return list(dict.fromkeys(fact for facts in found for fact in facts))

    def applied(self, found: dict[Step, Checked]) -> list[Checked]:
        """All steps in order, without the findings that are silenced."""
        for step in self.switched_off:
            found[step] = Checked(step, Examined("skipped", "checking is off here"))
        for each in self._ignored:
            steps = [
                step for step in each.steps if each.codes is None or found[step].rule in each.codes
            ]
            if not any(_is_worth_ignoring(found[step]) for step in steps):
                self._warn(each.directive, 'this "ignore" silences nothing')
            for step in steps:
                found[step] = Checked(
                    step, Examined("skipped", f"ignored: {each.reason}".removesuffix(": "))
                )
        return [found[step] for step in self.passage.steps]

    def _warn(self, directive: Directive, message: str) -> None:
        self.passage.document.warn(directive.source, directive.start, message)

    def _covered(self, directive: Directive, first: int) -> list[Step]:
        """The steps of the next formula; from within a formula, those of one line."""
        steps, end = self.passage.steps, first
        while end < len(steps) and steps[end].formula is steps[first].formula:
            end += 1
        covered = [step for step in steps[first:end] if step.formula.source is directive.source]
        if covered and covered[0].formula.start < directive.start:
            line = directive.source.place(directive.start).line
            line = min((s.place.line for s in covered if s.place.line >= line), default=0)
            covered = [step for step in covered if step.place.line == line]
        return covered

    def _ignore(
        self, directive: Directive, reason: str, first: int, codes: frozenset[str] | None
    ) -> None:
        if not reason:
            self._warn(directive, 'say why: "symrisk: ignore REASON"')
        self._ignored.append(Ignored(directive, reason, self._covered(directive, first), codes))

    def _give_a_role(self, directive: Directive, text: str, first: int) -> None:
        if not (role := _ROLES.get(" ".join(text.lower().rstrip(".").split()))):
            raise SymriskError(f'write "this {", or ".join(_ROLES)}"'.replace(", or is", ", or"))
        if not (steps := self._covered(directive, first)):
            raise SymriskError("no step follows this directive")
        self.roles.update(dict.fromkeys(steps if role is QUOTED else steps[:1], role))

    def _switch_off(self, directive: Directive, first: int, end: int) -> None:
        steps = self.passage.steps[first:end]
        if not steps:
            self._warn(directive, 'this "off" silences nothing')
        self.switched_off.update(steps)


def _misuse(verb: str) -> str:
    if verb == "on":
        return 'there is no "symrisk: off" before this "on"'
    close = get_close_matches(verb, _VERBS, n=1)
    hint = f'did you mean "{close[0]}"?' if close else f"they are {', '.join(_VERBS)}"
    return f'unknown directive "{verb[:40]}"; {hint}'


def _is_worth_ignoring(checked: Checked) -> bool:
    return (
        bool(checked.severity) or checked.verdict == "undecided" or checked.reason == QUOTED.reason
    )
