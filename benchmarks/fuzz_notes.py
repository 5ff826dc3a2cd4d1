"""Seeded fuzzing of the formula parser and the document readers: no traceback, and no hang.

    python benchmarks/fuzz_notes.py --cases 20000

Each case runs in a worker, under a cap on processor time and on memory. Its first steps are
examined and judged.
"""

import argparse
import json
import pickle
import random
import re
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

from symrisk import SymriskError
from symrisk.notes.directives import Instructions
from symrisk.notes.documents.pieces import Document
from symrisk.notes.documents.shelf import Shelf
from symrisk.notes.examine.chain import examine
from symrisk.notes.judging import Job, judged
from symrisk.notes.notices import outcomes_of
from symrisk.notes.prose.passage import read_passage
from symrisk.notes.prose.reader import Reader
from symrisk.notes.scheduler import key_of
from symrisk.runtime.pool import Failure, Pool

SECONDS_PER_CASE, MOST_STEPS = 60, 12
EXAMPLE = Path(__file__).parents[1] / "examples" / "ruin-notes.md"
ATOMS = r"""x y n k t \lambda \mu e \pi i 0 1 2 10 0.5 1,000 0,25 5\% 1e9 \infty X N S X_i a_n
\dots \cdots f(x) F(x) \bar{F}(x) x' \hat\theta α ½ ² \Gamma E P d dx""".split()  # noqa: SIM905
FORMS = r"""@+@ @-@ -@ @\cdot~@ @~@ @/@ (@) [@] {@} |@| @! @^{@} @_{@} \frac{@}{@} \sqrt[@]{@} e^{@}
\binom{@}{@} \log(@) \log_{@}@ \sin~@ \max(@,@) (@)_+ \lfloor~@\rfloor \Gamma(@) f(@) f'(@) E[@]
E[@|@] P(@>@) P(@=@) \operatorname{Var}(@) \int_{@}^{@}@\,dx \int~@\,dF(x) \sum_{k=@}^{@}@ \sum_{@}@
\prod_{k=@}^{@}@ \lim_{x\to~@}@ \frac{d}{dx}@ [@]_{@}^{@} @\Big|_{x=@} 1_{\{@<@\}} @+@+\cdots+@
@\cdot~@\cdots~@ o(@) \underbrace{@}_{=@} \begin{cases}@&@<@\\@&\text{else}\end{cases}
P(@,\dots,@) P(@<@,@) P(@\cap~@|@) F_{@}(@) M_{@}^{(@)}(@) Cov(@,@)
VaR_{@}(@) \max(@,\dots,@)""".split()  # noqa: SIM905
RELATIONS = r"= = = = = < \le \ge \ne \approx \to \sim := \in \stackrel{d}{=}".split()  # noqa: SIM905
PROSE = ["So ", "Let ", "For every ", "If ", " and then ", ". Define ", ", where ", ".\n\n", " as "]
PROSE += [r". Let $X \sim \mathrm{Exp}(\lambda)$. ", r". Let $N$ be Poisson with mean $\mu$. "]
PROSE += [r". Let $X_1, X_2, \dots$ be i.i.d. with density ", ". The claims are independent, so "]
MARKUP = r"""$ $$ \[ \] \( \) { } [ ] ( ) & \\ % # ^ _ ~ \ ` ``` ~~~ --- ::: <!-- --> <pre> > | "
\left \right. \text{ \begin{ \end{ \begin{align} \end{align} \begin{document} \end{document}
\begin{verbatim} \verb| \iffalse \fi \section{ \item \input{a} \input{b} \include{ \usepackage{b}
\def\a{\a\a} \def\a#1{ \a \let\b\a \b \newcommand{\b}[9]{#9#1} \newcommand \renewcommand* #1 ##
\newenvironment{e}{\begin{e}}{} \begin{e} \NewDocumentCommand\a{O{ \DeclareMathOperator{ \over
\DeclarePairedDelimiter\a \documentclass[b]{subfiles} <<>>= @ symrisk: assume ignore off""".split()  # noqa: SIM905
MARKUP += ["\n", "\n\n", "\r", "\t", "    ", "\0", "\ufeff", "\u202e", "٣", "9" * 400, "\n# "]


def formula(chance: random.Random, depth: int) -> str:
    if depth == 0 or chance.random() < 0.25:
        return chance.choice(ATOMS) + " "
    form = chance.choice(FORMS).replace("~", " ")
    return re.sub("@", lambda _: formula(chance, depth - 1), form)


def sentences(chance: random.Random) -> str:
    """Well formed, and mostly nonsense."""
    chains = (
        f" {chance.choice(RELATIONS)} ".join(formula(chance, chance.randrange(4)) for _ in range(n))
        for n in chance.choices((2, 2, 3), k=3)
    )
    return "".join(f"{chance.choice(PROSE)}${chain.strip()}$" for chain in chains)


def damaged(chance: random.Random, text: str) -> str:
    for _ in range(chance.choice((1, 3, 10))):
        start = chance.randrange(len(text) + 1)
        end = start + chance.choice((0, 0, 1, 5, 40))
        piece = chance.choice((text[start:end], *chance.sample(MARKUP, 3)))
        text = text[:start] + piece * chance.choice((0, 1, 1, 1, 2, 2, 300)) + text[end:]
    return text


def damaged_sentences(chance: random.Random) -> str:
    return damaged(chance, sentences(chance))


def damaged_notes(chance: random.Random) -> str:
    text = EXAMPLE.read_text("utf-8")
    start = chance.randrange(len(text))
    return damaged(chance, text[start : start + 500])


def markup(chance: random.Random) -> str:
    return "".join(chance.choices([*MARKUP, *ATOMS, *RELATIONS, " "], k=chance.choice((8, 60))))


KINDS: tuple[Callable[[random.Random], str], ...]
KINDS = (sentences, damaged_sentences, damaged_notes, markup)


def files_of(seed: int) -> dict[str, bytes]:
    """A note, and a file that it may include."""
    chance = random.Random(seed)
    text = KINDS[seed % len(KINDS)](chance)
    suffix = chance.choice((".md", ".md", ".tex", ".tex", ".Rmd", ".qmd", ".Rnw", ".txt", ".ipynb"))
    if suffix == ".ipynb":
        source = chance.choice((text, text.splitlines(True), [text], None, [1], {"a": []}))
        text = json.dumps({"cells": [{"cell_type": "markdown", "source": source}]})
        text = damaged(chance, text) if chance.random() < 0.3 else text
    data = text.encode(chance.choice(("utf-8",) * 6 + ("utf-16", "utf-16-be", "cp1252")), "replace")
    if chance.random() < 0.1:
        cut = chance.randrange(len(data) + 1)
        data = data[:cut] + chance.randbytes(3) + data[cut:]
    return {"a" + suffix: data, "b.tex": markup(chance).encode()}


def check(document: Document) -> None:
    """As the scheduler does, but in this process, and with no guard against a fault."""
    told = Instructions(read_passage(document))
    reader, jobs = Reader(told.passage, told.hidden_chains), []
    for chain in dict.fromkeys(step.chain for step in told.passage.steps):
        prepared = reader.prepared(chain, (), told.roles)
        numbers = tuple(range(min(len(prepared.steps), MOST_STEPS)))
        key_of(prepared.task, numbers)
        if sum(len(job.results) for job in jobs) < MOST_STEPS:
            jobs.append(Job(prepared, examine(pickle.loads(pickle.dumps(prepared.task)), numbers)))
    for outcome in outcomes_of(list(judged(jobs, reader, None).values())):
        json.dumps([outcome.as_data(), *outcome.finding()])


def read(seed: int) -> bytes:
    """A traceback, or nothing."""
    with tempfile.TemporaryDirectory() as folder:
        for name, data in (files := files_of(seed)).items():
            Path(folder, name).write_bytes(data)
        try:
            for document in Shelf().documents([str(Path(folder, next(iter(files))))]):
                check(document)
        except SymriskError:
            pass
        except Exception:
            return traceback.format_exc(-4).encode("utf-8", "replace")
    return b""


def failures(seeds: range, jobs: int | None = None) -> Iterator[str]:
    from fuzz_notes import read  # by a name that the workers can import

    pool = Pool(read.__module__)
    answers = pool.run([pickle.dumps((read, seed)) for seed in seeds], SECONDS_PER_CASE, jobs)
    pool.close()
    for seed, answer in zip(seeds, answers, strict=True):
        if answer:
            cause = answer.name if isinstance(answer, Failure) else answer.decode()
            yield f"seed {seed}: {str(files_of(seed))[:600]}\n{cause}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=5000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    found = list(failures(range(options.first, options.first + options.cases), options.jobs))
    print(*found, f"{options.cases} cases, {len(found)} failures", sep="\n")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
