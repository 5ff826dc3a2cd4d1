"""What an equation sets up: a definition, a law, a letter for a function of a law, or a result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from symrisk.latex import tree as t
from symrisk.notes.scene import shapes
from symrisk.notes.scene.phrases import Role
from symrisk.notes.scene.premises import (
    Definition,
    LawByAtoms,
    LawByFormula,
    NamedLaw,
    Result,
    Usage,
)
from symrisk.notes.scene.stage import Stage, definition_of, meaning_of, pattern_of
from symrisk.notes.text.chains import Chain
from symrisk.notes.text.cues import Cue
from symrisk.notes.text.facts import INTEGER, REAL

_DETERMINING = (Role.CDF, Role.TAIL, Role.DENSITY, Role.MASS)
_EQUALITIES = ("=", ":=", "≡", "=:")


@dataclass
class Equations(Stage):
    def take_equation(self, chain: Chain) -> None:
        trees = [chain.members[0].tree]
        for step in chain.steps:
            if step.relation not in _EQUALITIES or step.left is not chain.members[len(trees) - 1]:
                break
            trees.append(step.right.tree)
        head, *rest = trees
        bodies = [tree for tree in rest if tree and not _mentions(tree, head)]
        is_new = chain.mood in (Cue.DEFINE, Cue.SUPPOSE, Cue.FOR) or chain.steps[0].relation != "="
        last = trees[-1]
        for term in trees[:-1]:
            if term and last and _is_a_term(term) and not _mentions(last, term):
                self.add_result(Result(sentence=self.sentence, chain=chain, term=term, value=last))
        if head and bodies and not self._gives_a_law(head, bodies, chain, is_new):
            self._define(head, bodies, chain, is_new)
        if (
            head
            and last
            and len(trees) > 1
            and _names_the_rest(last, head)
            and (not self.is_near(meaning_of(self.scene, last)) or is_new)
        ):
            self._define_backwards(last, [tree for tree in trees[:-1] if tree], chain)

    def _define(self, left: t.Node, bodies: Sequence[t.Node], chain: Chain, is_new: bool) -> None:
        if isinstance(left, t.Power) and left.exponent == t.Number("2") and t.name_of(left.base):
            left, bodies = left.base, [t.Root(body) for body in bodies]
        if not (pattern := pattern_of(left)):
            return
        latest = definition_of(pattern, bodies[::-1], self.sentence, chain)
        self.scene = replace(self.scene, formulas={**self.scene.formulas, pattern.key: latest})
        call = shapes.call_in(left)
        if call and (described := _described_by(bodies[0], call[1])) and not call[0].subscript:
            role, variable = described
            usage = Usage(sentence=self.sentence, chain=chain, role=role, variable=variable)
            names = {key: old for key, old in self.scene.names.items() if key != pattern.key}
            self.scene = replace(self.scene, names=names)
            return self.set_usage(call[0].letter, usage)
        if call and (owner := self.owner(call[0])):
            is_custom = not (call[0].subscript or call[0].letter in self.scene.usages)
            if not is_custom or (self.is_determined(owner[1]) and not is_new):
                return None  # the letter keeps its meaning
        old = self.scene.names.get(pattern.key)
        has_meaning = isinstance(old, Definition) and shapes.has_operands(old.bodies[0])
        if has_meaning and self.is_near(old) and not shapes.has_operands(bodies[0]):
            return self.add_result(
                Result(sentence=self.sentence, chain=chain, term=left, value=bodies[-1])
            )
        return self.define(left, bodies, chain)

    def _define_backwards(self, name: t.Node, bodies: Sequence[t.Node], chain: Chain) -> None:
        """As in E[X^k] = m_k. A parameter of a law is not defined so: E[N] = λ is a result."""
        stems = shapes.randoms_in(bodies[0])
        if shapes.stem_of(name) in self.scene.randoms:
            return
        if any(t.name_of(name) in self.parameters_of(t.Letter(stem)) for stem in stems):
            return
        if shapes.has_operands(bodies[0]) or chain.steps[-1].relation == "=:" or len(bodies) > 1:
            self._define(name, bodies, chain, is_new=False)

    # Laws

    def _gives_a_law(
        self, left: t.Node, bodies: Sequence[t.Node], chain: Chain, is_new: bool
    ) -> bool:
        formula = next((body for body in bodies if self._is_explicit(body)), None)
        if formula is None or not (subject := self._subject_of(left)):
            return False
        role, variable, point = subject
        if not (letter := t.name_of(point)):
            return self._add_atom(variable, point, formula, chain) if role is Role.MASS else False
        low, high = self._range_of(letter, chain.position)
        is_stated = shapes.has_operands(left) or low or shapes.stem_of(left) in self.scene.usages
        if role not in _DETERMINING or (letter not in t.free_names(formula) and not (low and high)):
            return False
        law = LawByFormula(
            sentence=self.sentence,
            chain=chain,
            role=role,
            point=letter,
            formula=formula,
            low=low,
            high=high,
        )
        old = meaning_of(self.scene, variable)
        # A formula that follows the name of a law in its sentence says which convention is meant.
        is_a_second = (isinstance(old, LawByFormula) and old.role is role) or (
            isinstance(old, NamedLaw) and old.sentence is self.sentence and old.chain is None
        )
        known = self.parameters_of(variable) | {letter, "e", "pi", "Gamma", "B", "Phi", "phi", "q"}
        is_foreign = (
            not {n for n in t.free_names(formula) if (n, 0) not in self.scene.names} <= known
        )
        is_derived = formula is not bodies[0] and self.is_near(old) and isinstance(old, Definition)
        is_new &= old is None or old.sentence is not self.sentence
        if is_derived or (
            self.is_determined(variable) and not (is_new or is_a_second or is_foreign)
        ):
            return False
        self.set_law(variable, law)
        if (pattern := pattern_of(left)) and not (law.has_a_range and is_stated):
            self.put(pattern, definition_of(pattern, [formula], self.sentence, chain))
        self._forget_other_formulas(left)
        return True

    def _forget_other_formulas(self, left: t.Node) -> None:
        """A new density ends the old distribution function."""
        stale = [
            key
            for key, old in self.scene.names.items()
            if key[1] == 1 and old.sentence is not self.sentence and key[0] in ("F", "f", "Fbar")
        ]
        if stale and shapes.stem_of(left) in ("F", "f", "Fbar", "P", "Pr"):
            names = {key: old for key, old in self.scene.names.items() if key not in stale}
            self.scene = replace(self.scene, names=names)

    def _is_explicit(self, formula: t.Node) -> bool:
        heads = (shapes.head_in(node) for node in t.walk(formula) if isinstance(node, t.Letter))
        is_a_role = any(
            head and head.letter in ("F", "f", "Fbar") and (head.letter, 1) not in self.scene.names
            for head in heads
        )
        return not (shapes.has_operands(formula) or is_a_role)

    def _subject_of(self, left: t.Node) -> tuple[Role, t.Node, t.Node] | None:
        """The role, the variable and the point, in f_X(x) or P(X = k)."""
        if not (call := shapes.call_in(left)) or len(call[1]) != 1 or not call[0].is_bare:
            return None
        head, (point,) = call
        if shapes.OPERATORS.get(head.letter) == "P" and isinstance(point, t.Joined):
            role = {"=": Role.MASS, "≤": Role.CDF, ">": Role.TAIL}.get(" ".join(point.joints))
            is_one = role and shapes.may_be_random(shapes.stem_of(point.items[0]))
            return (role, point.items[0], point.items[1]) if role and is_one else None
        owner = self.owner(head)
        return owner and (*owner, point)

    def _add_atom(self, variable: t.Node, value: t.Node, mass: t.Node, chain: Chain) -> bool:
        old = meaning_of(self.scene, variable)
        if t.free_names(value) or (
            self.is_determined(variable) and not isinstance(old, LawByAtoms)
        ):
            return False
        atoms = dict(old.atoms) if isinstance(old, LawByAtoms) and self.is_near(old) else {}
        for member in chain.members:  # P(X = 2) = P(X = 5) = 1/6
            subject = self._subject_of(member.tree) if member.tree else None
            if subject and subject[:2] == (Role.MASS, variable) and not t.free_names(subject[2]):
                atoms[subject[2]] = mass
        law = LawByAtoms(sentence=self.sentence, chain=chain, atoms=tuple(atoms.items()))
        results = self.scene.results
        self.set_law(variable, law)
        self.scene = replace(self.scene, results=results)
        return True

    def take_density(self, variable: t.Node, formula: t.Node, ends: Sequence[t.Node]) -> None:
        old = meaning_of(self.scene, variable)
        is_derived = isinstance(old, Definition) and self.is_near(old)
        if self._is_explicit(formula) and not (
            is_derived or (old and old.sentence is self.sentence)
        ):
            low, high = ends if len(ends) == 2 else self._range_of("x", 0)
            law = LawByFormula(
                sentence=self.sentence,
                role=Role.DENSITY,
                point="x",
                formula=formula,
                low=low,
                high=high,
            )
            self.set_law(variable, law)

    def take_table(self, heading: t.Node, atoms: tuple[tuple[t.Node, t.Node], ...]) -> None:
        subject = self._subject_of(heading)
        if (
            subject
            and subject[0] in (Role.MASS, Role.DENSITY)
            and (
                not isinstance(old := meaning_of(self.scene, subject[1]), Definition)
                or not (self.is_near(old) and self.is_determined(subject[1]))
            )
        ):
            self.set_law(subject[1], LawByAtoms(sentence=self.sentence, atoms=atoms))

    def _range_of(self, letter: str, position: int) -> tuple[t.Node | None, t.Node | None]:
        """From the conditions of the sentence. A strict bound of an integer is not used."""
        low = high = None
        point = t.Letter(letter)
        for fact in sorted(self.facts, key=lambda fact: fact.chain.position < position):
            if fact.left == point and fact.sign in (">", "≥"):
                low = low or fact.right
            elif fact.left == point and fact.sign in ("<", "≤"):
                high = high or fact.right
            elif fact.right == point and fact.sign in ("<", "≤"):
                low = low or fact.left
            elif fact.right == point and fact.sign in (">", "≥"):
                high = high or fact.left
        kinds = {fact.sign for fact in self.facts if fact.left == point}
        if low is None and high is None and kinds & {REAL, INTEGER}:
            low = t.Terms(("-",), (t.INFINITY,))
        return low, high


def _mentions(tree: t.Node, term: t.Node | None) -> bool:
    """Whether a formula holds the term that it is for, as a recursion does."""
    name = t.name_of(term)
    call = shapes.call_in(term)
    if call and not shapes.has_operands(term or tree):
        name = call[0].name
    return name in t.free_names(tree) if name else any(node == term for node in t.walk(tree))


def _is_a_term(tree: t.Node) -> bool:
    """Whether it is one expectation, probability or value of a function."""
    is_operated = isinstance(tree, t.Apply) and shapes.has_operands(tree)
    return is_operated or shapes.call_in(tree) is not None


def _names_the_rest(last: t.Node, head: t.Node) -> bool:
    name = t.name_of(
        last.base if isinstance(last, t.Power) and last.exponent == t.Number("2") else last
    )
    return name is not None and name not in (*t.free_names(head), "e", "pi") and not t.name_of(head)


def _described_by(body: t.Node, arguments: Sequence[t.Node]) -> tuple[Role, t.Node] | None:
    """The role and the variable, if the body is P(X ≤ x), P(X > x), E e^(xX) or E x^X."""
    operand = next(shapes.operands(body), None)
    if operand is None or len(arguments) != 1 or not _is_a_term(body):
        return None
    match shapes.unbracketed(operand):
        case t.Joined(("≤" | ">" as sign,), (variable, point)) if point == arguments[0]:
            return Role.CDF if sign == "≤" else Role.TAIL, variable
        case t.Power(t.Letter("e"), t.Adjacent((point, variable))) if point == arguments[0]:
            return Role.MGF, variable
        case t.Power(point, variable) if point == arguments[0]:
            return Role.PGF, variable
    return None
