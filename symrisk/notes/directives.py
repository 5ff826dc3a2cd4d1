"""What an author tells symrisk in comments: assume, ignore, off and on."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from difflib import get_close_matches

from symrisk.errors import SymriskError
from symrisk.latex.tokens import scanned
from symrisk.notes.documents.pieces import Directive, Document, Formula
from symrisk.notes.documents.source import Source
from symrisk.notes.scene.shapes import law_in
from symrisk.notes.text import facts as f
from symrisk.notes.text.chains import Chain, Step
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.passage import Passage, read_passage

_VERBS = ("assume", "ignore", "off", "on")
_EXAMPLES = 'such as "0 < p < 1", "q = 1 - p", "n \\in \\mathbb{N}" or "X \\sim Exp(1/2)"'


def conditions_in(text: str) -> list[Fact]:
    """The facts in the text of an assumption. All of it must be read."""
    plain = text.replace("$", " ").replace("!=", " ≠ ")
    document = Document("")
    document.pieces = [
        "assume ",
        Formula(Source("", plain), 0, scanned(plain), False),
    ]
    sentences = read_passage(document).sentences
    chains = [item for s in sentences for item in s.items if isinstance(item, Chain)]
    facts = [fact for sentence in sentences for fact in f.facts_in(sentence)]
    usable = [fact for fact in facts if fact.is_range or fact.sign == "=" or _is_a_law(fact)]
    problems = [str(m.problem) for chain in chains for m in chain.members if m.problem]
    covered = frozenset().union(*(fact.names for fact in usable))
    names = frozenset().union(*(member.names for chain in chains for member in chain.members))
    laws = {fact.chain for fact in usable if fact.sign == f.LAW}
    restricted = any(fact.sign == f.RESTRICTED and fact.chain not in laws for fact in facts)
    if problems or not usable or restricted or not names <= covered:
        cause = f" ({problems[0]})" if problems else ""
        raise SymriskError(f'cannot assume "{text}"{cause}; give conditions {_EXAMPLES}')
    return usable


def _is_a_law(fact: Fact) -> bool:
    return fact.sign == f.LAW and bool((law := law_in(fact.right)) and law[0])


@dataclass
class Ignored:
    directive: Directive
    reason: str
    steps: list[Step]


@dataclass
class Instructions:
    """The directives of one document, applied to its steps."""

    passage: Passage
    assumed: dict[Step, list[Fact]] = field(default_factory=dict)
    ignored: list[Ignored] = field(default_factory=list)
    switched_off: set[Step] = field(default_factory=set)
    _assumptions: dict[int, list[tuple[int, list[Fact]]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        off: tuple[Directive, int] | None = None
        for directive, first, section in self.passage.directives:
            verb, _, rest = directive.text.replace("\n", " ").partition(" ")
            verb, rest = verb.rstrip(":").lower(), rest.strip()
            if verb == "assume":
                self.assume(directive, rest, first, section)
            elif verb == "ignore":
                self.ignore(directive, rest, first)
            elif verb == "off" and off:
                self.warn(directive, "checking is off already")
            elif verb == "off":
                off = directive, first
            elif verb == "on" and off:
                self.switch_off(*off, first)
                off = None
            elif verb == "on":
                self.warn(directive, 'there is no "symrisk: off" before this "on"')
            else:
                close = get_close_matches(verb, _VERBS, n=1)
                hint = f'did you mean "{close[0]}"?' if close else f"they are {', '.join(_VERBS)}"
                self.warn(directive, f'unknown directive "{verb[:40]}"; {hint}')
        if off:
            self.switch_off(*off, len(self.passage.steps))
        self._spread_assumptions()

    def warn(self, directive: Directive, message: str) -> None:
        self.passage.document.warn(directive.source, directive.start, message)

    def assume(self, directive: Directive, text: str, first: int, section: int) -> None:
        try:
            facts = conditions_in(text)
        except SymriskError as error:
            return self.warn(directive, str(error))
        self._assumptions.setdefault(first, []).append((section, facts))

    def _spread_assumptions(self) -> None:
        """Each holds to the end of its section. Before the first heading, it holds throughout."""
        in_force: dict[Hashable, tuple[int, Fact]] = {}
        for index, step in enumerate(self.passage.steps):
            in_force = {k: v for k, v in in_force.items() if v[0] in (0, step.sentence.section)}
            for section, facts in self._assumptions.get(index, ()):
                for fact in facts if section in (0, step.sentence.section) else ():
                    in_force.setdefault((fact.left, fact.sign, fact.right), (section, fact))
            if in_force:
                self.assumed[step] = [fact for _, fact in in_force.values()]

    def ignore(self, directive: Directive, reason: str, first: int) -> None:
        if not reason:
            self.warn(directive, 'say why: "symrisk: ignore REASON"')
        steps = self.passage.steps
        end = first
        while end < len(steps) and steps[end].formula is steps[first].formula:
            end += 1
        covered = [step for step in steps[first:end] if step.formula.source is directive.source]
        if covered and covered[0].formula.start < directive.start:  # within a formula: one line
            line = directive.source.place(directive.start).line
            line = min((s.place.line for s in covered if s.place.line >= line), default=0)
            covered = [step for step in covered if step.place.line == line]
        self.ignored.append(Ignored(directive, reason, covered))

    def switch_off(self, directive: Directive, first: int, end: int) -> None:
        steps = self.passage.steps[first:end]
        if not steps:
            self.warn(directive, 'this "off" silences nothing')
        self.switched_off.update(steps)
