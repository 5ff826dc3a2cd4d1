"""The `d` of a derivation. It only records; the kernel checks afterwards."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from symrisk import theorems
from symrisk.derive.chain import Chain, caller, statement, statements
from symrisk.derive.reasons import Fact, Reason, expression, unpacked
from symrisk.errors import SymriskError
from symrisk.kernel.proofs import moves
from symrisk.kernel.proofs.arguments import hypothesis_of
from symrisk.kernel.proofs.ledger import Ledger
from symrisk.kernel.proofs.moves import Theorem
from symrisk.kernel.proofs.obligations import entered
from symrisk.language import Asymptotic, Statement, names, plus, rebuild, substitute
from symrisk.latex.printer import plain
from symrisk.risk.laws import Law
from symrisk.risk.model import Model, Setting
from symrisk.risk.variables import drawn_from

CITABLE = tuple(getattr(theorems, name) for name in theorems.__all__)


class Induction(Fact):
    """Write the chains `base` and `step`; in the step, `hypothesis` is a reason."""

    def __init__(
        self,
        label: str,
        conclude: Callable[[], Mapping[str, Statement]],
        base: Chain,
        step: Chain,
        hypothesis: Fact,
    ) -> None:
        super().__init__(label, {})
        self._conclude = conclude
        self.base, self.step, self.hypothesis = base, step, hypothesis

    def _statements(self) -> Mapping[str, Statement]:
        return self._conclude()


class Derivation:
    """A symbol of which nothing is assumed is arbitrary: what is shown holds for all its values,
    subject to the conditions `where`."""

    def __init__(self, place: moves.Place, result_of: Callable[[str], Theorem]) -> None:
        self._proof = moves.Proof(place)
        self._result_of = result_of
        self._labels: dict[moves.Move, str] = {}
        self._settings: list[Setting] = []
        self._ledger, self._lines = Ledger(), 0

    def assume(self, *conditions: Statement) -> Fact:
        return self._fact(moves.Assume(caller(), statements(conditions)), "assumption")

    def model(self, model: Model) -> Fact:
        """Take over the assumptions and the definitions of a law or a process."""
        if not isinstance(model, Model) or not type(model).__module__.startswith("symrisk.risk."):
            raise SymriskError(
                f"only symrisk's own laws and processes define things on trust, and {model!r} is "
                "not one"
            )
        self._settings.append(setting := model._setting())
        self._add(moves.Assume(caller(), statements(tuple(setting.assumptions.values()))))
        self._add(
            moves.Introduce(
                caller(), setting.names, tuple(setting.definitions.values()), setting.example
            )
        )
        return Fact(
            "the tail" if isinstance(model, Law) and setting.names else "model",
            {**setting.assumptions, **setting.definitions},
        )

    def example(self, values: Mapping[Any, Any]) -> None:
        """Explicit values that meet the assumptions, for names that are otherwise arbitrary."""
        named = {name.func if _is_variable(name) else name: value for name, value in values.items()}
        if not all(isinstance(name, sp.Symbol | UndefinedFunction) for name in named):
            raise SymriskError("an example gives values to symbols and to functions")
        for name, value in named.items():
            is_law = isinstance(value, Law) and getattr(name, "random", False)
            named[name] = _value_for(name, drawn_from(value) if is_law else value)
        self._add(moves.Example(caller(), named))

    def define(self, name: sp.Expr, value: Any, *, where: Any = (), by: Reason = ()) -> Fact:
        """Give a meaning to a fresh symbol, or to a fresh function, as in `define(K(u), ...)`."""
        move = moves.Define(
            caller(), expression(name), expression(value), statements(where), unpacked(by)[0]
        )
        return self._fact(
            move, f"definition of {plain(sp.Symbol(name.name)) if hasattr(name, 'name') else name}"
        )

    def cite(
        self,
        theorem: Theorem,
        model: Model | None = None,
        /,
        *,
        where: Any = (),
        by: Reason = (),
        **values: Any,
    ) -> Fact:
        """An instance of one of `symrisk.theorems`: `cite(FUBINI, g=Lambda(x, exp(s*x)), h=f)`.

        Its letters take their values from the keywords and the model, or else stand for themselves.
        """
        if theorem not in CITABLE:
            raise SymriskError("only the theorems in symrisk.theorems can be cited")
        return self._apply(theorem, model, values, where, by, None)

    def use(
        self,
        id: str,
        model: Model | None = None,
        /,
        *,
        where: Any = (),
        by: Reason = (),
        **values: Any,
    ) -> Fact:
        """An instance of the results of another derivation, whose assumptions must hold here."""
        return self._apply(self._result_of(id), model, values, where, by, id)

    def chain(self, start: Any, *, where: Any = ()) -> Chain:
        return self._chain(moves.Chain(caller(), statements(where)), expression(start))

    def limit(
        self, start: Any, x: sp.Symbol, point: Any, side: str = "+-", *, where: Any = ()
    ) -> Chain:
        """A chain as x tends to a point, from the side "+" or "-", or from both."""
        if not isinstance(x, sp.Symbol):
            raise SymriskError(f"the variable of a limit is a symbol, not {x!r}")
        approach = sp.Limit(expression(start), x, expression(point), side)
        return self._chain(moves.Chain(caller(), statements(where), approach), approach.args[0])

    def show(self, claim: Statement, *, where: Any = (), by: Reason = ()) -> Fact:
        """A statement in one step."""
        return self._chain(moves.Chain(caller(), statements(where)), None).then(claim, by=by)

    def induction(
        self, n: sp.Symbol, claim: Statement, *, start: int = 0, where: Any = ()
    ) -> Induction:
        """Prove the claim for all integers n from `start` on."""
        claim = statement(claim)
        if not isinstance(n, sp.Symbol) or not isinstance(start, int):
            raise SymriskError("induction is over a symbol, from a whole number")
        goals = [substitute(claim, {n: value}) for value in (start, plus(n, 1))]
        openings = [_opening(goal) for goal in goals]
        cases = [moves.Chain(caller(), (), approach) for _, approach in openings]
        move = moves.Induction(caller(), n, start, claim, statements(where), *cases)
        hypothesis = Fact(
            "induction hypothesis", {"": hypothesis_of(move, self._through(len(self._proof.moves)))}
        )
        base, step = (
            Chain(case, first, "", dict, goal)
            for case, (first, _), goal in zip(cases, openings, goals, strict=True)
        )
        self._add(move)
        return Induction(
            self._numbered(move), partial(self._given_by, move), base, step, hypothesis
        )

    def cases(self, claim: Statement, *cases: Fact, where: Any = ()) -> Fact:
        """The claim follows from each of the cases, whose conditions leave no gap."""
        move = moves.Cases(
            caller(), statement(claim), statements(where), statements(unpacked(cases)[0])
        )
        return self._fact(move, self._numbered(move))

    def result(self, claim: Statement, *, where: Any = (), name: str = "") -> None:
        """What the derivation sets out to show. Some chain has to end in exactly this."""
        self._add(moves.Result(caller(), statement(claim), statements(where), name))

    def pitfall(self, wrong: Any, why: str, *, where: Any = None) -> None:
        """A plausible wrong statement, or a wrong right member for the latest result."""
        latest = next((m for m in reversed(self._proof.moves) if isinstance(m, moves.Result)), None)
        if isinstance(wrong, sp.Expr | int):
            if latest is None or not isinstance(latest.statement, sp.Rel | Asymptotic):
                raise SymriskError("state the result before a wrong right member of it")
            left, _, *rest = latest.statement.args
            wrong = rebuild(type(latest.statement), (left, expression(wrong), *rest))
        inherited = latest.where if latest else ()
        self._add(
            moves.Pitfall(
                caller(),
                statement(wrong),
                inherited if where is None else statements(where),
                str(why),
            )
        )

    def _add(self, move: moves.Move) -> None:
        self._proof.moves.append(move)

    def _numbered(self, move: moves.Move) -> str:
        return self._labels.setdefault(move, f"({len(self._labels) + 1})")

    def _given_by(self, move: moves.Move) -> Mapping[str, Statement]:
        return self._through(self._proof.moves.index(move) + 1).gives[move]

    def _through(self, count: int) -> Ledger:
        """A ledger of at least so many moves. It starts afresh if a chain in it has grown."""
        if self._lines != _lines(self._ledger.gives):
            self._ledger = Ledger()
        entered(self._proof.moves[len(self._ledger.gives) : count], self._ledger)
        self._lines = _lines(self._ledger.gives)
        return self._ledger

    def _fact(self, move: moves.Move, label: str) -> Fact:
        self._add(move)
        return Fact(label, self._given_by(move))

    def _chain(self, move: moves.Chain, start: sp.Expr | None) -> Chain:
        self._add(move)
        return Chain(move, start, self._numbered(move), partial(self._given_by, move))

    def _apply(
        self,
        theorem: Theorem,
        model: Model | None,
        keywords: Mapping[str, Any],
        where: Any,
        by: Reason,
        source: str | None,
    ) -> Fact:
        letters = names(sp.Tuple(*theorem.hypotheses, *theorem.conclusions.values()))
        values = {
            k: v for k, v in (model._meaning() if model else {}).items() if k in letters and k != v
        }
        by_keyword = {
            _KEYWORDS.get(letter.name, letter.name.replace("_", "")): letter for letter in letters
        }
        for keyword, value in keywords.items():
            if keyword not in by_keyword:
                raise SymriskError(
                    f"{theorem.name} has no letter {keyword}; it has "
                    f"{', '.join(sorted(by_keyword))}"
                )
            values[by_keyword[keyword]] = _value_for(by_keyword[keyword], value)
        move = moves.Apply(caller(), theorem, values, statements(where), unpacked(by)[0], source)
        return self._fact(move, self._numbered(move))


_KEYWORDS = {"lambda": "lam", "ell": "l"}  # as in `symrisk.notation`


def _is_variable(name: Any) -> bool:
    return isinstance(name, AppliedUndef) and not name.args


def _lines(made: Iterable[moves.Move]) -> int:
    """How much has been written in the chains among these moves."""
    chains = (
        part
        for m in made
        for part in ((m.base, m.step) if isinstance(m, moves.Induction) else (m,))
    )
    return sum(len(c.steps) + len(c.near) for c in chains if isinstance(c, moves.Chain))


def _value_for(letter: Any, value: Any) -> Any:
    """A random variable is a function of no arguments."""
    if isinstance(value, UndefinedFunction):
        return value
    value = expression(value)
    if getattr(letter, "random", False) and not isinstance(value, sp.Lambda):
        return rebuild(sp.Lambda, (sp.Tuple(), value))
    return value


def _opening(goal: Statement) -> tuple[sp.Expr | None, sp.Limit | None]:
    """Where a chain towards this statement starts, and the limit that it takes."""
    if isinstance(goal, Asymptotic):
        return goal.args[0], sp.Limit(goal.args[0], *goal.args[2:], "+-")
    if not isinstance(goal, sp.Rel):
        return None, None
    return (goal.lhs.args[0], goal.lhs) if isinstance(goal.lhs, sp.Limit) else (goal.lhs, None)
