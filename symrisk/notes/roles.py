"""Whether a step claims anything."""

from dataclasses import dataclass

from symrisk.latex import tree as t
from symrisk.notes.context import Context
from symrisk.notes.scene.shapes import call_in, has_operands
from symrisk.notes.text.chains import ARROWS, INEQUALITIES, Chain, Step
from symrisk.notes.text.cues import Cue
from symrisk.notes.text.facts import is_condition, is_explicit
from symrisk.notes.text.sentences import Word

DEFINITION = "a definition"
CONDITION = "a condition"
EQUATION = "an equation to solve"
SUPPOSITION = "a supposition"
MISTAKE = "the text presents it as wrong, or as a question"


_CONVENTIONAL_VALUES = (t.Number("0"), t.Number("1"), t.INFINITY)  # as in "we set 0/0 = 0"


@dataclass(frozen=True)
class Role:
    """A step with no `instead` is a claim."""

    instead: str = ""  # what it is, if it is no claim
    unless_identity: bool = False  # "Γ satisfies the equation Γ(x+1) = xΓ(x)" is a claim after all
    unless_derived: bool = False  # f(x) = … is a claim where the text has given the law already


def role_of(step: Step, context: Context) -> Role:
    chain, mood = step.chain, step.chain.mood
    if step.relation in (":=", "=:"):
        return Role(DEFINITION)
    if _is_doubted(step):
        return Role(MISTAKE)
    if _refers_to_equations(step.left.tree) or _refers_to_equations(step.right.tree):
        return Role("it refers to equations by their numbers")
    if step.relation == "≡":
        return Role(DEFINITION, unless_identity=True)
    if step.relation in ("=!", "=?"):
        return Role(EQUATION)
    if step.relation in INEQUALITIES:
        may_be_derived = mood is not Cue.FOR and _speaks_of_chance(step)
        return (
            Role(CONDITION, unless_derived=may_be_derived) if _is_condition(step, mood) else Role()
        )
    if step.relation in ARROWS and step.left.name:
        return Role("it names a limit")
    if step.relation.startswith("∼") and _names_a_law(step.right.tree):
        return Role("it names a distribution", unless_derived=step.relation == "∼")
    if step.relation != "=":
        return Role()
    if step.left.name and step.left.name not in ("e", "pi") and not _recalls(step):
        if step.left.name not in step.right.names:
            return Role(
                f"it gives {step.left.text} a value", unless_derived=not mood or not step.is_first
            )
        if step.is_first:
            return Role(EQUATION, unless_identity=True, unless_derived=not mood)
    if step.left.name in ("e", "pi") and step.left.name in context.notation(step, ()).variables:
        return Role(f"it gives {step.left.text} a value")
    if step.is_first and _defines_a_function(step):
        if mood is Cue.DEFINE:
            return Role(DEFINITION, unless_derived=True)
        if step.stands_alone and step.right.tree and is_explicit(step.right.tree):
            return Role(DEFINITION, unless_identity=True, unless_derived=not mood)
    can_define = step.names or step.right.tree in _CONVENTIONAL_VALUES
    if (
        step.is_first
        and can_define
        and (mood is Cue.DEFINE or Cue.DEFINITION in chain.sentence.mood)
    ):
        return Role(DEFINITION, unless_identity=True, unless_derived=step.relation == "=")
    if mood in (Cue.SUPPOSE, Cue.FOR) and (step.names or step.stands_alone):
        is_worked_out = chain.displayed or not step.stands_alone or _speaks_of_chance(step)
        instead = SUPPOSITION if mood is Cue.SUPPOSE else CONDITION
        return Role(instead, unless_identity=True, unless_derived=is_worked_out)
    if step.names and step.stands_alone and _is_sought(chain):
        return Role(EQUATION, unless_identity=True, unless_derived=True)
    return Role()


def _speaks_of_chance(step: Step) -> bool:
    trees = [member.tree for member in (step.left, step.right) if member.tree]
    return any(map(has_operands, trees))


def _defines_a_function(step: Step) -> bool:
    """Whether the step has the form f(x, y) = … with no f on the right."""
    call = call_in(step.left.tree)
    if not call or not step.right.tree or not all(map(t.name_of, call[1])):
        return False
    return call[0].is_bare and call[0].name not in ("Gamma", "E", "P", *step.right.names)


def _refers_to_equations(tree: t.Node | None) -> bool:
    """As (3) does, or (2.1) + (2.4)."""
    terms = tree.terms if isinstance(tree, t.Terms) else (tree,)
    brackets = [x.content for x in terms if isinstance(x, t.Bracket) and x.pair == "()"]
    return len(brackets) == len(terms) and all(isinstance(x, t.Number) for x in brackets)


def _recalls(step: Step) -> bool:
    """Whether a lone symbol within a chain is a result, as the λ of "… = λ = 2λ/2" is."""
    return not step.is_first and step.left.name in step.right.names


def _is_doubted(step: Step) -> bool:
    """Whether the sentence, or a heading over it, says that the formula may be wrong."""
    sentences = step.chain.sentence, step.sentence
    cues = {cue for sentence in sentences for cue in sentence.mood}
    cues |= sentences[0].cues(0, step.chain.position)
    following = step.sentence.items[step.position : step.position + 1]
    asks = any(isinstance(item, Word) and item.text == "?" for item in following)
    return asks or bool(cues & {Cue.MISTAKE, Cue.QUIZ})


def _is_condition(step: Step, mood: Cue | None) -> bool:
    if is_condition(step.chain) or mood is Cue.SUPPOSE:
        return True
    if not step.names:
        return _is_beside(step.chain, Cue.IMPLIES)
    bounds_a_letter = step.left.name is not None and not step.right.names
    sought = step.stands_alone and _is_sought(step.chain)
    return bounds_a_letter or sought or step.relation == "≠"


def _is_sought(chain: Chain) -> bool:
    sentence = chain.sentence
    before, after = sentence.cues(0, chain.position), sentence.cues(chain.position + 1)
    return bool(
        before & {Cue.SEEK, Cue.EQUATION, Cue.IMPLIES} or after & {Cue.EQUATION, Cue.IMPLIES}
    )


def _is_beside(chain: Chain, cue: Cue) -> bool:
    return cue in chain.sentence.cues(max(0, chain.position - 1), chain.position + 2)


def _names_a_law(tree: t.Node | None) -> bool:
    head = tree.factors[0] if isinstance(tree, t.Adjacent) else tree
    if isinstance(head, t.Apply):
        return head.function == t.Word("Exp")
    return isinstance(head, t.Word) or (t.name_of(head) or "").partition("_")[0][:1].isupper()
