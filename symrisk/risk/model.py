"""What a model brings to a derivation."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from symrisk.language import Statement, as_written
from symrisk.latex.notebook import Block, Displayed, Sentence, listed


@dataclass(frozen=True)
class Setting:
    """Statements by name. The `definitions` say what the `names` mean, and are taken on trust.

    The `example` has explicit formulas for which all of it holds, for spot checks and witnesses.
    """

    assumptions: Mapping[str, Statement] = field(default_factory=dict)
    names: tuple[Any, ...] = ()
    definitions: Mapping[str, Statement] = field(default_factory=dict)
    example: Mapping[Any, sp.Basic] = field(default_factory=dict)
    summary: tuple[Statement, ...] = ()  # all of it in brief, for a formula sheet

    def extended(self, more: "Setting") -> "Setting":
        return Setting(
            {**self.assumptions, **more.assumptions},
            (*self.names, *more.names),
            {**self.definitions, **more.definitions},
            {**self.example, **more.example},
            (*self.summary, *more.summary),
        )


class Model(Displayed, ABC):
    @abstractmethod
    def _setting(self) -> Setting: ...

    def _meaning(self) -> Mapping[Any, sp.Basic]:
        """What the letters of a general result stand for in this model."""
        return {}

    def _blocks(self) -> Iterator[Block]:
        with as_written():
            setting = self._setting()
        said = setting.summary or (*setting.assumptions.values(), *setting.definitions.values())
        yield Sentence(f"{type(self).__name__}:", listed(said))
