"""A document as tasks: for each chain its members, its roles and the bindings that it sees."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from symrisk.latex import tree as t
from symrisk.latex.lexemes import Kind
from symrisk.latex.limits import Unreadable
from symrisk.latex.numerals import decimal_marks
from symrisk.latex.parser import parse
from symrisk.notes.elaborate.notation import Notation, Usage, usage_of_chance
from symrisk.notes.elaborate.rounding import figure_of, numbers_in
from symrisk.notes.prose import conditions as c
from symrisk.notes.prose.binder import Binder, Entry
from symrisk.notes.prose.cautions import Cautions
from symrisk.notes.prose.chains import ARROWS, MEMBERSHIPS, Chain, Member, Step
from symrisk.notes.prose.cues import Cue
from symrisk.notes.prose.index import Index
from symrisk.notes.prose.passage import Passage
from symrisk.notes.prose.ranges import RangeFinder
from symrisk.notes.prose.roles import CLAIM, role_of
from symrisk.notes.prose.sentences import Sentence
from symrisk.notes.scope import bindings as b
from symrisk.notes.scope.bindings import Binding, Reach
from symrisk.notes.scope.goals import Confirm, Goal, Limit, Purpose, Role, Task, Written
from symrisk.notes.scope.patterns import letters_in
from symrisk.notes.scope.scope import bound


@dataclass(frozen=True)
class Prepared:
    """A task, with the step behind each goal and the entry behind each binding, if it has one."""

    task: Task
    steps: tuple[Step, ...]
    members: tuple[Member, ...]
    entries: tuple[Entry | None, ...]


class Reader:
    def __init__(self, passage: Passage, hidden: Container[Chain] = ()) -> None:
        self._languages = passage.languages
        self._index = Index(passage, hidden)
        self._ranges = RangeFinder(self._index)
        self._binder = Binder(passage, self._index, self._ranges, hidden)
        self.cautions = Cautions(passage.sentences, self._index, passage.languages)
        self._applied: dict[int, Usage] = defaultdict(Usage)  # by section
        self._variables: dict[int, set[str]] = defaultdict(set)
        self._marks: set[str] = set()
        self._results: set[str] = set()  # numbers that the text has worked out
        self._natural = any(Cue.NATURAL_LOGARITHM in each.cues() for each in passage.sentences)
        for sentence in passage.sentences:
            self._observe(sentence)

    def _observe(self, sentence: Sentence) -> None:
        usage, variables = self._applied[sentence.section], self._variables[sentence.section]
        for condition in self._index.conditions_in(sentence):
            name = t.name_of(condition.left)
            if name and condition.sign == c.FUNCTION:
                usage.applied.add(name)
            elif name in ("e", "pi") and condition.is_range:
                variables.add(str(name))
        for chain in (item for item in sentence.items if isinstance(item, Chain)):
            trees = [member.tree for member in chain.members if member.tree]
            usage.observe(trees)
            self._marks.update(decimal_marks(n.text) for tree in trees for n in numbers_in(tree))
            for step in chain.steps:
                figure = figure_of(step.right.tree)
                if figure and not (step.left.name and step.relation == "=") and not step.names:
                    self._results.add(figure.number.text)
                is_its_value = figure and figure.number.text[:3] in ("3.1", "2.7", "3,1", "2,7")
                if step.left.name in ("e", "pi", "i") and step.relation == "=" and not is_its_value:
                    is_a_constant = not figure and not step.right.names and step.left.name != "i"
                    is_a_constant |= step.left.name == "i" and step.right.text in (
                        "0",
                        "1",
                    )  # an index
                    variables.update(
                        [] if is_a_constant or not step.is_first else [str(step.left.name)]
                    )

    def prepared(
        self, chain: Chain, assumed: Sequence[b.Fact], roles: Mapping[Step, Role]
    ) -> Prepared:
        """`roles` are those that directives give."""
        steps = tuple(step for step in chain.steps if step.relation not in MEMBERSHIPS)
        members = tuple(
            dict.fromkeys(member for step in steps for member in (step.left, step.right))
        )
        ranges = [fact for fact in assumed if isinstance(fact, b.Range)]
        variables = frozenset(self._variables[chain.sentence.section])
        variables |= {"e", "pi", "i"} & set().union(*(t.free_names(r.left) for r in ranges))
        goals = tuple(
            self._goal(step, members, ranges, roles.get(step) or self._role(step, variables))
            for step in steps
        )
        visible = (
            self._binder.visible(chain)
            if any(g.role.confirm is Confirm.IN_CONTEXT for g in goals)
            else []
        )
        given = [
            bound(fact, Reach.ASSUMED, True) for fact in reversed(assumed) if fact not in ranges
        ]
        bindings = (*given, *(binding for _, binding in visible))
        task = Task(
            tuple(map(_written, members)),
            goals,
            bindings,
            self._notation(chain, members, bindings, variables),
            self._binder.law_given_by.get(chain),
            tuple(member.start for member in members),
        )
        return Prepared(
            task, steps, members, (*[None] * len(given), *(entry for entry, _ in visible))
        )

    def _role(self, step: Step, variables: frozenset[str]) -> Role:
        """In an unknown language a word may only look like "if"."""
        role = role_of(step, variables)
        is_a_sum = role.purpose is Purpose.SUPPOSITION and not step.names
        return CLAIM if is_a_sum and not self._languages else role

    def _goal(
        self, step: Step, members: Sequence[Member], assumed: Sequence[b.Range], role: Role
    ) -> Goal:
        goal = Goal(members.index(step.left), step.relation, members.index(step.right), role)
        if role.confirm is Confirm.NEVER:
            return goal
        ranges = self._ranges.ranges(step, assumed)
        return replace(goal, ranges=ranges.ranges, stated=ranges.stated, limit=self._limit(step))

    def has_prose_between(self, entry: Entry, step: Step) -> bool:
        return self._binder.has_prose_between(entry, step.chain)

    def is_universal(self, step: Step) -> bool:
        """Whether the text says that the step is meant for all values of its symbols."""
        ranges = self._ranges.ranges(step, ())
        head = step.chain.members[0].name
        if head and not step.is_first and head not in step.names:  # it works out a value
            return True
        return Cue.IDENTITY in step.chain.sentence.cues() or bool(step.names & ranges.universal)

    def _limit(self, step: Step) -> Limit | None:
        """On the sign, or as "as n → ∞" in the sentence."""
        if any(x.kind is Kind.RELATION for x in step.sign.note):
            try:
                note = parse(step.sign.note).found[0]
            except Unreadable:
                note = None
            if isinstance(note, t.Joined) and note.joints[0] in ARROWS:
                return note.items[0], note.joints[0], note.items[1]
        sentences = dict.fromkeys([step.chain.sentence, step.sentence])
        conditions = (x for each in sentences for x in self._index.conditions_in(each))
        limits = [x for x in conditions if x.sign in ARROWS and x.chain is not step.chain]
        found = {
            (x.left, x.sign, x.right) for x in limits if x.right and t.name_of(x.left) in step.names
        }
        return found.pop() if len(found) == 1 else None

    def _notation(
        self,
        chain: Chain,
        members: Iterable[Member],
        bindings: Sequence[Binding],
        variables: frozenset[str],
    ) -> Notation:
        trees = [member.tree for member in members if member.tree]
        nodes = [node for tree in trees for node in t.walk(tree)]
        numbers = [node.text for node in nodes if isinstance(node, t.Number)]
        english = self._languages == ("en",)
        has_commas = "," in self._marks and "." not in self._marks
        likely = ",." if has_commas and not english else ".,"
        letters = frozenset().union(*map(letters_in, trees), *(x.mentions for x in bindings))
        applied = self._applied[chain.sentence.section].applied
        integrals = (node for node in nodes if isinstance(node, t.Integral))
        plain = Notation(
            in_chain=Usage().observe(trees),
            applied_in_section=frozenset(x for x in applied if x.partition("_")[0] in letters),
            variables=variables,
            integration_variables=tuple(dict.fromkeys(filter(None, map(t.bound_name, integrals)))),
            decimal_marks="".join(m for m in likely if all(m in decimal_marks(n) for n in numbers))
            or likely,
            marks_in_doubt=not english or has_commas,
            logarithm_is_natural=self._natural,
            results=frozenset(self._results.intersection(numbers)),
        )
        return usage_of_chance(plain, trees)


def _written(member: Member) -> Written:
    if member.readings is None:
        return Written((), member.text, str(member.problem))
    return Written(member.readings.found, member.text, "", member.readings.complete)
