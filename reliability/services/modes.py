"""How a finer model of one failure mode takes its place in a bridge's chain."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from core.arrays import FloatArray, IntArray
from core.assumption import Overrides
from core.discovery import Hook

LEVELS = ("screening", "assessed", "system")


@dataclass(frozen=True)
class Outlook:
    """A network and its forecast condition. Rating probabilities are (bridges, years, 10), indexed by rating."""

    network: pd.DataFrame
    years: IntArray
    overrides: Overrides
    component_states: dict[str, FloatArray]
    """All zeros for a component that a bridge does not have."""
    states: FloatArray
    """Of the rating that governs collapse."""

    def rows(self, bridges: Sequence[int]) -> IntArray:
        """The position of each primary key in the arrays, or −1 for a bridge that is not among them."""
        return self.network.index.get_indexer(list(bridges))


@dataclass(frozen=True)
class Step:
    """One bar of the waterfall: the annual probability once `label` has been taken into account."""

    label: str
    pf: float


@dataclass(frozen=True)
class ModeEstimate:
    bridge: int
    mode: str
    replaces: str | None
    """The screening mode that it stands in for: "traffic", "scour", or None for a mode that screening lacks."""
    level: str
    label: str
    url: str
    pf: FloatArray
    """Annual, for each year of the outlook."""
    steps: tuple[Step, ...] = ()
    target_beta: float | None = None
    """Annual, where an engineer has set one."""
    covers: tuple[str, ...] = ()
    """Modes whose estimates at a lower level it makes redundant."""


refiners: Hook[Callable[[Outlook], Iterable[ModeEstimate]]] = Hook()


def finest_estimates(outlook: Outlook) -> dict[int, list[ModeEstimate]]:
    """By bridge, the estimates that no finer one covers."""
    by_bridge: dict[int, list[ModeEstimate]] = {}
    for refine in refiners:
        for estimate in refine(outlook):
            by_bridge.setdefault(estimate.bridge, []).append(estimate)
    return {
        bridge: [one for one in estimates if not any(_covers(other, one) for other in estimates)]
        for bridge, estimates in by_bridge.items()
    }


def _covers(finer: ModeEstimate, coarser: ModeEstimate) -> bool:
    return coarser.mode in finer.covers and LEVELS.index(finer.level) > LEVELS.index(coarser.level)
