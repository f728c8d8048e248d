"""A model in words and rounded figures, for pages and the terminal."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from rich.table import Column, Table

from assets.vocabulary import COMPONENTS, MATERIALS
from core.formatting import significant
from core.terminal import rendered
from deterioration.markov.model_set import ELEMENT_STATES, ChainRecord, Interval
from deterioration.markov.published import PUBLISHED_CHAINS
from deterioration.markov.scoring import MIN_IN_BIN, Score

EFFECT_LABELS = {
    "fresh": "Has just fallen to its rating",
    "young": "New, beside a bridge in middle age",
    "old": "Each doubling of age past 50 years",
    "other_ratings": "Each point lower on the other components",
    "traffic": "Each doubling of traffic",
}
# These covariates are natural logarithms, and are shown for a doubling.
LOGARITHMIC = ("old", "traffic")

two_figures = partial(significant, digits=2)


class Effect(NamedTuple):
    label: str
    factor: str
    clear: bool
    """Whether the interval excludes "no effect"."""


def model_label(name: str, record: ChainRecord) -> str:
    if name in PUBLISHED_CHAINS:
        return PUBLISHED_CHAINS[name].label
    if name in COMPONENTS:
        return name.capitalize()
    return f"Element {name}" if tuple(record.states) == ELEMENT_STATES else name


def with_range(interval: Interval, shown: Callable[[float], str] = two_figures) -> str:
    """As in "19 (17 to 21)"."""
    if interval.lower is None or interval.upper is None:
        return shown(interval.value)
    return f"{shown(interval.value)} ({shown(interval.lower)} to {shown(interval.upper)})"


def effects(factors: dict[str, Interval]) -> list[Effect]:
    return [
        Effect(
            _label(name),
            with_range(factor, _per_doubling if name in LOGARITHMIC else "{:.2f}".format),
            clear=(factor.lower or 1) > 1 or (factor.upper or 1) < 1,
        )
        for name, factor in factors.items()
    ]


def verdict(scores: Mapping[str, Score]) -> str:
    """How the model stands to the counted matrix. A difference is clear if it passes two standard errors."""
    findings: dict[str, list[str]] = {}
    for component, score in scores.items():
        gain = score.counted - score.model
        clear = abs(gain) > 2 * score.gain_error and score.pairs >= MIN_IN_BIN
        finding = (
            ("Clearly better than" if gain > 0 else "Clearly worse than")
            if clear
            else "No clear difference from"
        )
        findings.setdefault(finding, []).append(component)
    return " ".join(
        f"{finding} the counted matrix: {', '.join(names)}." for finding, names in findings.items()
    )


def text_table(title: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table for the terminal."""
    table = Table(
        headers[0], *(Column(header, justify="right") for header in headers[1:]), box=None, pad_edge=False
    )
    for row in rows:
        table.add_row(*row)
    return f"{title}\n{rendered(table)}"


def _per_doubling(factor: float) -> str:
    return f"{factor ** math.log(2):.2f}"


def _label(name: str) -> str:
    group, _, level = name.partition("=")
    if group == "material":
        return f"Material: {MATERIALS.get(level, level).lower()}"
    return f"Region: {level}" if group == "region" else EFFECT_LABELS[name]
