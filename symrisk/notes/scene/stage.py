"""How a definition or a law replaces what was there before."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from symrisk.latex import tree as t
from symrisk.notes.scene import shapes
from symrisk.notes.scene.phrases import Keyword, Role
from symrisk.notes.scene.premises import (
    Definition,
    Key,
    Law,
    LawByAtoms,
    LawByFormula,
    NamedLaw,
    Result,
    Scene,
    Usage,
    is_near,
)
from symrisk.notes.text.chains import Chain
from symrisk.notes.text.facts import Fact
from symrisk.notes.text.sentences import Sentence

_MOST_RESULTS = 40
_INDICES = frozenset("ijklmnrstN")
_COUNTS = ("Poisson", "binomial", "negative binomial", "geometric")
X, N = t.Letter("X"), t.Letter("N")


@dataclass(frozen=True)
class Pattern:
    """The left side of a definition: q, m_k, f(x) or λ_k(t)."""

    key: Key
    indices: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()


def pattern_of(node: t.Node) -> Pattern | None:
    call = shapes.call_in(node)
    head = call[0] if call else shapes.head_in(node)
    arguments = tuple(t.name_of(each) or "" for each in call[1]) if call else ()
    if name := t.name_of(node):
        head = head if head and head.is_bare else shapes.Head(name)
    elif not call or "" in arguments or len(set(arguments)) < len(arguments):
        return None
    if (
        not head
        or not head.is_bare
        or (head.letter in shapes.OPERATORS and call and not head.index)
    ):
        return None
    if head.letter in shapes.RISK_MEASURES:
        return None
    indices = tuple(t.name_of(each) or "" for each in shapes.listed(head.index))
    if (
        indices
        and set(indices) <= _INDICES
        and len(set(indices)) == len(indices)
        and not (call and indices == ("N",))
    ):
        return Pattern((head.letter + "_", len(arguments)), indices, arguments)
    return Pattern((head.name, len(arguments)), (), arguments)


def trees_of(premise: Definition | Law) -> list[t.Node]:
    match premise:
        case Definition():
            return list(premise.bodies[:1])
        case NamedLaw():
            return [tree for _, tree in premise.parameters]
        case LawByFormula():
            return [tree for tree in (premise.formula, premise.low, premise.high) if tree]
        case LawByAtoms():
            return [tree for atom in premise.atoms for tree in atom]


def _is_one_of_many(premise: Definition | Law, stem: str) -> bool:
    """Whether X may stand for any of the X_i that the premise is about."""
    if isinstance(premise, Definition):
        return shapes.may_be_random(stem) and set(premise.indices) <= set("ij")
    return not any(t.free_names(tree) & set(premise.indices) for tree in trees_of(premise))


def names_in(premise: Definition | Law) -> set[str]:
    trees = trees_of(premise)
    bound = {*premise.indices, *premise.arguments, getattr(premise, "point", ""), "e", "pi"}
    return {name for tree in trees for name in t.free_names(tree)} - bound


def meaning_of(scene: Scene, variable: t.Node) -> Definition | Law | None:
    """The latest of what was said of X_1 itself, of every X_i, and of X."""
    call = shapes.call_in(variable)
    head = call[0] if call else shapes.head_in(variable)
    if head is None:
        return None
    count = len(call[1]) if call else 0
    found = [scene.named(head.name, count), scene.named(head.letter + "_", count)]
    if not (head.subscript or found[1]):
        return found[0]
    if head.subscript is None and found[1] and not _is_one_of_many(found[1], head.letter):
        found[1] = None
    if head.subscript is None and isinstance(found[1], Definition) and found[0]:
        found[1] = None
    generic = scene.named(head.letter, count)
    found += [generic] if head.subscript and not isinstance(generic, Definition) else []
    return max(filter(None, found), key=lambda each: each.sentence.number, default=None)


@dataclass
class Stage:
    """The scene, as one sentence changes it."""

    scene: Scene
    sentence: Sentence
    facts: Sequence[Fact]

    def know_random(self, stems: Iterable[str | None]) -> None:
        if new := set(filter(None, stems)) - self.scene.randoms:
            self.scene = replace(self.scene, randoms=self.scene.randoms | new)

    def set_usage(self, letter: str, usage: Usage) -> None:
        old = self.scene.usages.get(letter)
        if usage.variable is None and old and old.role is usage.role and old.variable:
            usage = replace(old, sentence=old.sentence)
        names = {k: v for k, v in self.scene.names.items() if k != (letter, 1) or self.is_near(v)}
        self.scene = replace(self.scene, usages={**self.scene.usages, letter: usage}, names=names)

    def add_result(self, result: Result) -> None:
        kept = [each for each in self.scene.results if each.term != result.term]
        self.scene = replace(self.scene, results=(*kept[-_MOST_RESULTS:], result))

    def is_near(self, premise: Definition | Law | Usage | None) -> bool:
        return premise is not None and is_near(premise, self.sentence)

    # Variables

    def subject(self) -> t.Node:
        """The variable that the text is about."""
        for variable, sentence in self.scene.subjects[-1:]:
            if sentence.block == self.sentence.block:
                return variable
        return X

    def claim_size(self) -> t.Node:
        """The variable that is meant by "the claims", where the text names none."""
        totals = (x for x in self.scene.names.values() if isinstance(x, Definition))
        sums = [n for x in totals for n in t.walk(x.bodies[0]) if isinstance(n, t.Operator)]
        terms = (shapes.stem_of(n.body) for n in sums[::-1] if shapes.stem_of(n.upper) == "N")
        subject = self.subject()
        is_a_size = shapes.stem_of(subject) not in ("N", "S", "U") and not meaning_of(
            self.scene, subject
        )
        return (
            subject if is_a_size and subject is not X else t.Letter(next(filter(None, terms), "X"))
        )

    def introduce(self, variable: t.Node, afresh: bool = False) -> None:
        """ "Let X be a random variable" ends what an earlier example has said of X."""
        stem = shapes.stem_of(variable)
        names = {
            key: premise
            for key, premise in self.scene.names.items()
            if key[0].partition("_")[0] != stem
            or (isinstance(premise, Definition) and not self.is_near(premise))
            or (
                premise.sentence.paragraph == self.sentence.paragraph
                if afresh
                else self.is_near(premise)
            )
        }
        others = [each for each in self.scene.subjects if each[0] != variable]
        subjects = (*others[-1:], (variable, self.sentence))
        self.scene = replace(self.scene, names=names, subjects=subjects)
        self.know_random([stem])

    def forget(self, variable: t.Node) -> None:
        stem = shapes.stem_of(variable)
        names = {k: v for k, v in self.scene.names.items() if k[0].partition("_")[0] != stem}
        self.scene = replace(self.scene, names=names)

    def parameters_of(self, variable: t.Node, depth: int = 3) -> set[str]:
        """The names on which its law depends."""
        premise = meaning_of(self.scene, variable)
        names = names_in(premise) if premise else set()
        further = (self.parameters_of(_named(name), depth - 1) for name in names if depth)
        return names.union(*further)

    def is_determined(self, variable: t.Node, depth: int = 4) -> bool:
        """Whether the text nearby gives its law, directly or through other variables."""
        premise = meaning_of(self.scene, variable)
        if not isinstance(premise, Definition):
            return self.is_near(premise)
        stems = [name for name in names_in(premise) if self.scene.is_random(name.partition("_")[0])]
        return bool(stems and depth) and all(
            self.is_determined(_named(x), depth - 1) for x in stems
        )

    def put(self, pattern: Pattern, premise: Definition | Law) -> None:
        """With it go the results about what it replaces, and old values of its parameters."""
        name, _ = pattern.key
        stem, is_a_law = name.partition("_")[0], not isinstance(premise, Definition)
        shadowed = names_in(premise) if is_a_law or pattern.arguments else set()

        def is_replaced(key: Key, old: Definition | Law) -> bool:
            if key[0] in shadowed and key[1] == 0 and isinstance(old, Definition):
                return not self.is_near(old) and key[0] != "q"
            is_an_instance = name.endswith("_") and key[0].startswith(name)
            return is_an_instance and key[1] == pattern.key[1] and not self.is_near(old)

        names = {k: old for k, old in self.scene.names.items() if not is_replaced(k, old)}
        results = self.scene.results
        if pattern.key in self.scene.names or is_a_law:
            results = tuple(
                each
                for each in results
                if each.sentence is self.sentence
                or all(x.partition("_")[0] != stem for x in t.free_names(each.term))
            )
        self.scene = replace(self.scene, names={**names, pattern.key: premise}, results=results)

    def define(self, left: t.Node, bodies: Sequence[t.Node], chain: Chain | None) -> None:
        if not (pattern := pattern_of(left)):
            return
        definition = definition_of(pattern, bodies, self.sentence, chain)
        self.put(pattern, definition)
        stems = {name.partition("_")[0] for name in names_in(definition)}
        is_random = stems & self.scene.randoms and not shapes.has_operands(bodies[0])
        if is_random and shapes.may_be_random(shapes.stem_of(left)):
            self.introduce(left)

    def set_law(self, variable: t.Node, law: Law) -> None:
        if pattern := pattern_of(variable):
            self.introduce(variable)
            self.put(pattern, replace(law, indices=pattern.indices, arguments=pattern.arguments))

    def set_named_law(
        self,
        variables: Sequence[t.Node],
        name: str | None,
        parameters: tuple[tuple[Keyword, t.Node], ...],
        chain: Chain | None = None,
    ) -> None:
        if not parameters:
            return
        law = NamedLaw(sentence=self.sentence, chain=chain, law=name or "", parameters=parameters)
        if not variables:
            law = replace(law, is_guessed=True)
            default = N if name in _COUNTS or name == "Poisson process" else self.claim_size()
            variables = [t.Letter("S") if law.law.startswith("compound") else default]
            if self.is_near(old := meaning_of(self.scene, variables[0])) and not isinstance(
                old, Definition
            ):
                return  # a law that is only mentioned does not replace that of the example
        stems = {shapes.stem_of(variable) for variable in variables}
        if len(variables) > 1 and len(stems) == 1 and not all(map(_has_a_number, variables)):
            variables = [shapes.indexed(str(stems.pop()), "i")]  # X_1, …, X_n
        each_its_own = len(variables) > 1 and len(parameters) == len(variables) and not chain
        for number, variable in enumerate(variables):
            if each_its_own and name in ("Poisson", "exponential", "geometric", "Bernoulli"):
                self._set_named_law(variable, replace(law, parameters=(parameters[number],)))
            else:
                self._set_named_law(variable, law)

    def _set_named_law(self, variable: t.Node, law: NamedLaw) -> None:
        variable, *given = shapes.split(shapes.unbracketed(variable), "|")
        for condition in given:  # N | Λ = λ ∼ Poisson(λ)
            if isinstance(condition, t.Joined) and condition.joints == ("=",):
                parent, value = condition.items
                parameters = tuple((k, replaced(x, value, parent)) for k, x in law.parameters)
                law = replace(law, parameters=parameters)
        old = meaning_of(self.scene, variable)
        if isinstance(old, Definition) and self.is_near(old) and self.is_determined(variable):
            return  # it is a result
        if law.law.endswith("process"):
            variable, law = _at_a_time(variable, law)
        if law.law != "compound Poisson":
            return self.set_law(variable, law)
        count = _count_of(variable)
        severity = shapes.head_in(_without_argument(law.parameters[-1][1]))
        summand = shapes.stem_of(severity.index if severity else None) or ""
        summand = summand if shapes.may_be_random(summand) and len(law.parameters) > 1 else "X"
        self.set_law(count, replace(law, law="Poisson", parameters=law.parameters[:1]))
        self.know_random([summand])
        first = t.Joined(("=",), (t.Letter("i"), t.Number("1")))
        self.define(
            variable, [t.Operator("∑", first, count, shapes.indexed(summand, "i"))], law.chain
        )
        return None

    def owner(self, head: shapes.Head) -> tuple[Role, t.Node] | None:
        """The role of a letter that is applied to something, and the variable of which it is."""
        usage = self.scene.usages.get(head.letter)
        usage = usage if self.is_near(usage) or head.letter in shapes.PLAIN_LETTERS else None
        if head.index is not None:
            roles = (usage.role,) if usage else shapes.SUBSCRIPTED_LETTERS.get(head.letter, ())
            is_random = shapes.may_be_random(shapes.stem_of(head.index))
            return (roles[0], head.index) if roles and is_random else None
        is_a_tail = head.letter == "S" and "S" not in self.scene.randoms
        if not (usage or is_a_tail) and head.letter not in ("F", "f", "Fbar"):
            return None
        role = usage.role if usage else shapes.PLAIN_LETTERS[head.letter][0]
        newer = [
            v for v, s in self.scene.subjects[-1:] if usage and s.number > usage.sentence.number
        ]
        if (
            usage
            and usage.variable
            and not (
                newer
                and self.is_determined(self.subject())
                and shapes.stem_of(self.subject()) != "N"
            )
        ):
            return role, usage.variable
        is_a_count = shapes.stem_of(self.subject()) == "N"
        return role, X if is_a_count and role in (Role.CDF, Role.TAIL) else self.subject()


def definition_of(
    pattern: Pattern, bodies: Sequence[t.Node], sentence: Sentence, chain: Chain | None
) -> Definition:
    return Definition(
        sentence=sentence,
        chain=chain,
        indices=pattern.indices,
        arguments=pattern.arguments,
        bodies=tuple(bodies),
    )


def replaced(tree: t.Node, old: t.Node, new: t.Node) -> t.Node:
    if tree == old:
        return new
    if isinstance(tree, t.Subscript) and tree.index == old and isinstance(old, t.Subscript):
        return replace(tree, label=t.name_of(new) or "", index=new)  # M_{X_1}
    changes = {
        name: tuple(replaced(x, old, new) if isinstance(x, t.Node) else x for x in value)
        if isinstance(value, tuple)
        else replaced(value, old, new)
        for name, value in vars(tree).items()
        if isinstance(value, t.Node | tuple)
    }
    return replace(tree, **changes)  # type: ignore[arg-type]


def _named(name: str) -> t.Node:
    stem, _, label = name.partition("_")
    return t.Subscript(t.Letter(stem), label.strip("{}"), None) if label else t.Letter(stem)


def _has_a_number(variable: t.Node) -> bool:
    return isinstance(variable, t.Subscript) and isinstance(variable.index, t.Number)


def _without_argument(node: t.Node) -> t.Node:
    return node.factors[0] if isinstance(node, t.Adjacent) and shapes.call_in(node) else node


def _at_a_time(variable: t.Node, law: NamedLaw) -> tuple[t.Node, NamedLaw]:
    """The count of a Poisson process at time t is Poisson, with mean λt."""
    pattern = pattern_of(variable)
    times = (*pattern.indices, *pattern.arguments) if pattern else ()
    time = t.Letter(times[0] if times else "t")
    if not times:
        variable = t.Adjacent((variable, t.Bracket("()", time)))
    rate = law.parameters[0][1]
    name = "" if shapes.call_in(rate) else law.law.removesuffix(" process")
    mean = Keyword.MEAN, t.Times((rate, time))
    return variable, replace(law, law=name, parameters=(mean, *law.parameters[1:]))


def _count_of(total: t.Node) -> t.Node:
    """N for S, N(t) for S(t), and a count of its own for any other."""
    if shapes.stem_of(total) == "S" and not isinstance(total, t.Subscript):
        return replaced(total, t.Letter("S"), N)
    stem = shapes.stem_of(total) or ""
    return replaced(total, t.Letter(stem), t.Letter(f"N[{stem}]"))
