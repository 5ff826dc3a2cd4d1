"""One pass over a document, which gives each chain its scene."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from symrisk.kernel.chance.variables import Trait
from symrisk.latex import tree as t
from symrisk.notes.scene import shapes
from symrisk.notes.scene.equations import Equations
from symrisk.notes.scene.phrases import Keyword, Role, Tag
from symrisk.notes.scene.premises import EVERY_VARIABLE, Premise, Result, Scene, Usage
from symrisk.notes.scene.prose import Telling
from symrisk.notes.scene.tables import Table
from symrisk.notes.text.chains import Chain
from symrisk.notes.text.cues import LANGUAGES, Cue
from symrisk.notes.text.facts import LAW, Fact, listed_after, listed_before
from symrisk.notes.text.passage import Passage
from symrisk.notes.text.sentences import Sentence, Word

_SQUARE = t.Number("2")
_OPPOSITES = {Trait.CONTINUOUS: Trait.DISCRETE, Trait.NONNEGATIVE: Trait.SIGNED}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}


def scenes_of(
    passage: Passage, facts: Sequence[Sequence[Fact]], silenced: Container[Chain]
) -> tuple[dict[Chain, Scene], set[Chain]]:
    """And the chains that set up something new. `facts` has those of each sentence."""
    scenes, scene, new, table = {}, Scene(), set(), Table()
    for sentence in passage.sentences:
        chains = [item for item in sentence.items if isinstance(item, Chain) and item.steps]
        reader = _Reader(scene, sentence, facts[sentence.number])
        if not (sentence.mood | sentence.cues()) & {Cue.MISTAKE, Cue.QUIZ}:
            reader.take_words(telling := Telling.of(sentence, passage.languages or LANGUAGES))
            if listed := table.take(telling.tokens):
                reader.take_table(*listed)
        taken = [chain for chain in chains if chain not in silenced and not _is_doubted(chain)]
        trailing = [chain for chain in taken if _qualifies(chain)][:8]
        lasting = reader.scene
        for chain in chains:
            later = [each for each in trailing if each.position > chain.position]
            ahead = replace(reader) if later else reader
            for each in later:
                ahead.take_chain(each)
            scenes[chain] = ahead.scene
            if chain in taken:
                reader.take_chain(chain)
                made = (*reader.scene.names.values(), *reader.scene.usages.values())
                new.update([chain] * any(each.chain is chain for each in made))
        scene = _without_special_cases(reader.scene, lasting, sentence)
    return scenes, new


def with_assumptions(scene: Scene, assumed: Sequence[Fact], sentence: Sentence) -> Scene:
    """As if the laws and the definitions of a directive stood in the step's own sentence."""
    reader = _Reader(scene, sentence, assumed)
    for chain in dict.fromkeys(fact.chain for fact in assumed if fact.sign in ("=", LAW)):
        if chain.steps[0].relation == "∼" and (variable := chain.members[0].tree):
            reader.forget(variable)
        reader.take_chain(chain)
    return reader.scene


def _is_doubted(chain: Chain) -> bool:
    cues = chain.sentence.mood | chain.sentence.cues(0, chain.position)
    return bool(cues & {Cue.MISTAKE, Cue.QUIZ})


def _qualifies(chain: Chain) -> bool:
    """Whether it is in a "where …" or a "since …", and so bears on what comes before it."""
    before = chain.sentence.items[max(0, chain.position - 2) : chain.position]
    is_a_reason = any(isinstance(item, Word) and item.text in _REASONS for item in before)
    opens_a_clause = Cue.THEN in chain.sentence.cues(chain.position)
    return (chain.mood is not None or is_a_reason) and not opens_a_clause


_REASONS = ("since", "because", "car", "puisque", "weil", "da", "denn", "pues", "porque")


def _is_a_case(chain: Chain) -> bool:
    """As "if n = 1" is, where "suppose that n = 1" lasts."""
    before = chain.sentence.items[: chain.position]
    return any(isinstance(item, Word) and item.text in _CASES for item in before[-3:])


_CASES = ("if", "when", "si", "lorsque", "quand", "wenn", "falls", "cuando")


def _without_special_cases(scene: Scene, before: Scene, sentence: Sentence) -> Scene:
    """The n = 0 of "for n = 0" ends with its sentence."""
    ended = [
        key
        for key, premise in (scene.names.items() if scene.names is not before.names else ())
        if premise.sentence is sentence
        and premise.chain
        and (premise.chain.mood is Cue.FOR or _is_a_case(premise.chain))
        and getattr(premise, "is_value", False)
    ]
    names = {key: premise for key, premise in scene.names.items() if key not in ended}
    names |= {key: before.names[key] for key in ended if key in before.names}
    return replace(scene, names=names) if ended else scene


@dataclass
class _Reader(Equations):
    keywords: Mapping[t.Node, Keyword] = field(default_factory=dict)  # as in "with the scale β"

    def take_words(self, telling: Telling) -> None:
        said, self.keywords = Premise(sentence=self.sentence), telling.keywords()
        for letter, role, variable in telling.usages():
            self.set_usage(letter, Usage(sentence=self.sentence, role=role, variable=variable))
            if isinstance(variable, t.Subscript) and variable.label in ("i", "j", "k", "n"):
                self._set_trait(Trait.ALIKE, [str(shapes.stem_of(variable))], said)  # one F for all
        variables = telling.variables()
        if telling.says(Tag.VARIABLE, Tag.IID, Tag.INDEPENDENT, Tag.LAW):
            self.know_random(map(shapes.stem_of, variables))
        if telling.says(Tag.VARIABLE) and self.sentence.cues() & {
            Cue.DEFINE,
            Cue.SUPPOSE,
            Cue.EVERY,
        }:
            for variable in variables[:1]:
                self.introduce(variable, afresh=not telling.says(Tag.SUCH))
        stems = [stem for variable in variables if (stem := shapes.stem_of(variable))]
        if telling.says(Tag.DEPENDENT) or (
            telling.says(Tag.GIVEN) and telling.says(Tag.IID, Tag.INDEPENDENT)
        ):
            self._forget(
                Trait.INDEPENDENT,
                [*stems, EVERY_VARIABLE] if stems else [s for s, _ in self.scene.traits],
            )
        for trait in telling.traits():
            self._set_trait(trait, stems or [EVERY_VARIABLE], said)
        laws = list(telling.laws())
        for law in laws:
            self.set_named_law(law.variables, law.law, law.parameters)
        for bearers, formula, ends in telling.densities():
            self.take_density(bearers[-1] if bearers else self.subject(), formula, ends)
        parameters = [value for law in laws for _, value in law.parameters]
        for owner, word, value in telling.moments():
            if value not in parameters:
                self._set_moment(owner or self.claim_size(), word, value)
        cautions = [tag for tag in (Tag.SPECIAL, Tag.ALTERED, Tag.DEPENDENT) if telling.says(tag)]
        cautions += [Tag.LAW] * any(law.variables and not law.parameters for law in laws)
        cautions += [Tag.ANY] * (
            telling.says(Tag.ANY) and not telling.says(Tag.CONTINUOUS, Role.DENSITY)
        )
        if cautions:
            caveats = {**self.scene.caveats, **dict.fromkeys(cautions, self.sentence)}
            self.scene = replace(self.scene, caveats=caveats)

    def _set_trait(self, trait: Trait, stems: Iterable[str], said: Premise) -> None:
        stems = list(stems)
        if trait in _OPPOSITES:
            self._forget(_OPPOSITES[trait], [*stems, EVERY_VARIABLE])
        traits = {**self.scene.traits, **{(stem, trait): said for stem in stems}}
        self.scene = replace(self.scene, traits=traits)

    def _forget(self, trait: Trait, stems: Sequence[str]) -> None:
        gone = {(stem, trait) for stem in stems}
        traits = {key: said for key, said in self.scene.traits.items() if key not in gone}
        self.scene = replace(self.scene, traits=traits)

    def _set_moment(self, variable: t.Node, word: Keyword | Tag, value: t.Node) -> None:
        if isinstance(variable, t.Subscript) and not t.free_names(value) & t.free_names(variable):
            first = t.Subscript(variable.base, "1", t.Number("1"))
            variable = first if t.name_of(variable.index) in tuple("ijk") else variable
        if word is Tag.MOMENT:
            if isinstance(value, t.Subscript) and value.index:  # m_2, and with it every m_k
                moment = shapes.operated("E", t.Power(variable, t.Letter("k")))
                self.define(t.Subscript(value.base, "k", t.Letter("k")), [moment], None)
            return
        term = shapes.operated("E" if word is Keyword.MEAN else "Var", variable)
        if word is Keyword.DEVIATION:
            term = t.Root(term)
        elif isinstance(value, t.Power) and value.exponent == _SQUARE and t.name_of(value.base):
            term, value = t.Root(term), value.base
        if t.name_of(value) and t.name_of(value) not in self.parameters_of(variable):
            self.define(value, [term], None)
        else:
            self.add_result(Result(sentence=self.sentence, term=term, value=value))

    def take_chain(self, chain: Chain) -> None:
        trees = [member.tree for member in chain.members if member.tree]
        self.know_random(
            stem for tree in trees for stem in shapes.randoms_in(tree) if shapes.may_be_random(stem)
        )
        step = chain.steps[0]
        if (
            step.relation.startswith("∼")
            and step.left.tree
            and (law := shapes.law_in(step.right.tree))
        ):
            variables = [*reversed(listed_before(chain)), step.left.tree]
            if before := _first_of_a_sequence(chain):
                variables = [before, *variables]
            parameters = tuple(
                (self.keywords.get(each, Keyword.PARAMETER), each) for each in law[1]
            )
            self.set_named_law(variables, law[0], parameters, chain)
            if step.relation != "∼":
                stems = [stem for variable in variables if (stem := shapes.stem_of(variable))]
                for trait in (Trait.INDEPENDENT, Trait.ALIKE):
                    self._set_trait(trait, stems, Premise(sentence=self.sentence, chain=chain))
        elif self._is_conditioning(chain):
            self.scene = replace(
                self.scene, caveats={**self.scene.caveats, Tag.ALTERED: self.sentence}
            )
        elif step.relation in ("=", ":=", "≡", "=:") and not _enumerates(chain):
            self.take_equation(chain)

    def _is_conditioning(self, chain: Chain) -> bool:
        """As "given N = n" is."""
        left, right = chain.members[0], chain.members[1]
        stems = {name.partition("_")[0] for name in right.names}
        is_random = bool(left.name) and shapes.stem_of(left.tree) in self.scene.randoms
        is_a_value = not any(map(shapes.may_be_random, stems))
        return (
            is_random
            and (is_a_value or chain.steps[0].relation != "=")
            and chain.mood in (Cue.SUPPOSE, Cue.FOR)
        )


def _enumerates(chain: Chain) -> bool:
    """As k = 0, 1, 2, … does."""
    return bool(chain.members[0].name and len(chain.steps) == 1 and listed_after(chain))


def _first_of_a_sequence(chain: Chain) -> t.Node | None:
    """The X_1 of "X_1, …, X_n ∼ …"."""
    before = chain.sentence.items[max(0, chain.position - 6) : chain.position]
    trees = [x.members[0].tree for x in before if isinstance(x, Chain) and x.is_mention]
    stem = shapes.stem_of(chain.members[0].tree)
    return next((x for x in trees if shapes.stem_of(x) == stem), None) if t.DOTS in trees else None
