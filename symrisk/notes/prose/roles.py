"""Whether a step claims anything."""

from symrisk.latex import tree as t
from symrisk.latex.cursor import HOLDS_CODE
from symrisk.notes.prose.chains import ARROWS, INEQUALITIES, Chain, Step
from symrisk.notes.prose.conditions import is_condition
from symrisk.notes.prose.cues import Cue
from symrisk.notes.prose.formulas import is_a_head
from symrisk.notes.prose.sentences import Word
from symrisk.notes.scope.goals import Confirm, Purpose, Role
from symrisk.notes.scope.patterns import call_in, is_explicit, law_in, operands_in
from symrisk.notes.scope.scope import stem_of

QUOTED = Role(Purpose.QUOTED, "the text presents it as wrong, or as a question")
CLAIM = Role(Purpose.CLAIM, confirm=Confirm.IN_CONTEXT)
_CONVENTIONAL_VALUES = (t.Number("0"), t.Number("1"), t.INFINITY)  # as in "we set 0/0 = 0"
_GOVERNS = 12  # words between a word of error and the formula that it is about


def _definition(confirm: Confirm, reason: str = "a definition") -> Role:
    return Role(Purpose.DEFINITION, reason, confirm)


def role_of(step: Step, variables: frozenset[str]) -> Role:
    """`variables` are those of e and π that the text uses as symbols."""
    if is_quoted(step):
        return QUOTED
    if any(str(member.problem) == HOLDS_CODE for member in (step.left, step.right)):
        return Role(Purpose.CONDITION, HOLDS_CODE)
    if step.relation in (":=", "=:"):
        return _definition(Confirm.IN_CONTEXT if step.sign.note else Confirm.NEVER)
    if _refers_to_equations(step.left.tree) or _refers_to_equations(step.right.tree):
        return Role(Purpose.CONDITION, "it refers to equations by their numbers")
    if step.relation == "≡":
        return _definition(Confirm.IN_CONTEXT if law_in(step.right.tree) else Confirm.IF_IDENTITY)
    if step.relation in ("=!", "=?"):
        return Role(Purpose.EQUATION, "an equation to solve")
    if step.relation in INEQUALITIES:
        return _role_of_an_inequality(step)
    if step.relation in ARROWS and step.left.name and "_" not in step.left.name:
        return Role(Purpose.CONDITION, "it names a limit")
    if step.relation.startswith("∼") and _names_a_law(step.right.tree):
        is_conditional = not step.is_first and isinstance(step.chain.members[0].tree, t.Joined)
        if step.chain.mood or is_conditional:
            return _definition(Confirm.NEVER, "it names a distribution")
        return Role(Purpose.STATED, "it names a distribution", Confirm.IN_CONTEXT)
    if step.relation != "=":
        return CLAIM
    if any(s.relation[0] == "∼" for s in step.chain.steps) and isinstance(step.left.tree, t.Joined):
        return Role(Purpose.CONDITION, "a condition")
    return _role_of_an_equation(step, variables)


def _role_of_an_equation(step: Step, variables: frozenset[str]) -> Role:
    chain, mood, name = step.chain, step.chain.mood, step.left.name
    is_named = name and (name not in ("e", "pi") or name in variables)
    if is_named and (step.is_first or name not in step.right.names):
        if name not in step.right.names:
            reason = f"it gives {step.left.text} a value"
            if mood and step.is_first:
                return _definition(
                    Confirm.NEVER
                    if not step.right.names or mood is not Cue.DEFINE
                    else Confirm.IN_CONTEXT,
                    reason,
                )
            return Role(Purpose.STATED, reason, Confirm.IN_CONTEXT)
        return Role(
            Purpose.EQUATION,
            "an equation to solve",
            Confirm.IF_IDENTITY if mood else Confirm.IN_CONTEXT,
        )
    can_define = step.names or step.right.tree in _CONVENTIONAL_VALUES
    if (
        step.is_first
        and can_define
        and (mood is Cue.DEFINE or Cue.DEFINITION in chain.sentence.mood)
    ):
        return _definition(Confirm.IN_CONTEXT)
    if mood in (Cue.SUPPOSE, Cue.FOR) and (step.names or step.stands_alone):
        is_worked_out = chain.displayed or not step.stands_alone or _speaks_of_chance(step)
        if step.is_first or not chain.displayed:
            reason = "a supposition" if mood is Cue.SUPPOSE else "a condition"
            return Role(
                Purpose.SUPPOSITION,
                reason,
                Confirm.IN_CONTEXT if is_worked_out else Confirm.IF_IDENTITY,
            )
    left = step.left.tree
    is_a_function = step.is_first and left and call_in(left) and is_a_head(left)
    if is_a_function and step.right.tree and stem_of(left) not in step.right.names:
        return Role(Purpose.STATED, "a definition", Confirm.IN_CONTEXT)
    if step.names and step.stands_alone and _is_sought(chain):
        return Role(Purpose.EQUATION, "an equation to solve", Confirm.IN_CONTEXT)
    return CLAIM


def _role_of_an_inequality(step: Step) -> Role:
    mood = step.chain.mood
    is_finiteness = t.INFINITY in (step.left.tree, step.right.tree)
    if not is_finiteness and not _is_condition(step, mood):
        return CLAIM
    may_be_derived = (
        not mood and not is_finiteness and (_speaks_of_chance(step) or not is_condition(step.chain))
    )
    return Role(
        Purpose.CONDITION, "a condition", Confirm.IN_CONTEXT if may_be_derived else Confirm.NEVER
    )


def _speaks_of_chance(step: Step) -> bool:
    return any(
        member.tree and (operands_in(member.tree) or not is_explicit(member.tree))
        for member in (step.left, step.right)
    )


def _refers_to_equations(tree: t.Node | None) -> bool:
    """As (3) does, or (2.1) + (2.4)."""
    terms = tree.terms if isinstance(tree, t.Terms) else (tree,)
    brackets = [x.content for x in terms if isinstance(x, t.Bracket) and x.pair == "()"]
    return len(brackets) == len(terms) and all(isinstance(x, t.Number) for x in brackets)


def is_quoted(step: Step) -> bool:
    """Whether a word of error governs the formula, or a heading says that it may be wrong."""
    chain, last = step.chain, step.chain.steps[-1]
    if (chain.sentence.mood | step.sentence.mood) & {Cue.MISTAKE, Cue.QUIZ}:
        return True
    before = chain.sentence.items[max(0, chain.position - _GOVERNS) : chain.position]
    if any(isinstance(x, Word) and x.text == ":" for x in before[:-1]) or not before:
        before = []
    if Cue.QUIZ in chain.sentence.cues(0, chain.position) or any(
        isinstance(x, Word) and Cue.MISTAKE in x.cues for x in before
    ):
        return True
    after = [
        x for x in last.sentence.items[last.position : last.position + 4] if isinstance(x, Word)
    ]
    return any(x.text == "?" for x in after[:1]) or any(Cue.MISTAKE in x.cues for x in after)


def _is_condition(step: Step, mood: Cue | None) -> bool:
    if is_condition(step.chain) or mood is Cue.SUPPOSE:
        return True
    if not step.names:
        return Cue.IMPLIES in step.chain.sentence.cues(
            max(0, step.chain.position - 1), step.chain.position + 2
        )
    bounds_a_letter = step.left.name is not None and not step.right.names
    return bounds_a_letter or (step.stands_alone and _is_sought(step.chain)) or step.relation == "≠"


def _is_sought(chain: Chain) -> bool:
    sentence = chain.sentence
    before, after = sentence.cues(0, chain.position), sentence.cues(chain.position + 1)
    return bool(
        before & {Cue.SEEK, Cue.EQUATION, Cue.IMPLIES} or after & {Cue.EQUATION, Cue.IMPLIES}
    )


def _names_a_law(tree: t.Node | None) -> bool:
    head = tree.factors[0] if isinstance(tree, t.Adjacent) else tree
    is_a_capital = (t.name_of(head) or "").partition("_")[0][:1].isupper()
    return bool(law_in(tree)) or isinstance(head, t.Word) or is_a_capital
