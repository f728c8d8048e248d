"""The search for cut sets by design sensitivity analysis.

One path is the published procedure: take a check near its limit, damage the member that the sensitivities
say harms it most, analyse again, and repeat until a limit is passed. The search branches to every other
member, and every other check, from which the sensitivities say that a limit can still be reached, and
follows the likeliest branch first.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from core.arrays import BoolArray, FloatArray, IntArray
from reliability.structures.deck.margins import Deck, Limit, Margins

Members = frozenset[int]

MAX_CHECKS = 1000
# Harm below this fraction of a capacity is rounding.
_LEAST_HARM = 1e-9
_CHECKS_AT_ONCE = 1000
# A load case is set aside if this many times the most harm to be expected would still pass no limit.
_CASE_ALLOWANCE = 2.0


@dataclass(frozen=True)
class Reach:
    """The checks that damage might bring to their limits, by the sensitivities of the undamaged deck."""

    deck: Deck  # under only the load cases that could matter
    checks: IntArray
    margins: FloatArray
    harm: FloatArray  # (checks, members); zero for a member that cannot deteriorate
    # Members together can do more harm than the sum of their sensitivities; this factor allows for it.
    allowance: float
    passed_over: int  # further such checks, beyond MAX_CHECKS


@dataclass(frozen=True)
class Search:
    """The minimal cut sets that a search found, and what it left."""

    cut_sets: dict[Members, Limit]
    reach: Reach
    analyses: int
    open_branches: int  # zero when the search ran to its end
    undecided: Members  # members in no cut set so far, which an open branch might yet put in one


def find_cut_sets(deck: Deck, probabilities: FloatArray, max_sets: int, max_analyses: int) -> Search:
    """Minimal sets of members whose damage fails the deck, each confirmed by a full analysis.

    `probabilities` of damage steer the search towards likely sets; a member at zero is never damaged.
    The undamaged deck must not fail.
    """
    tree = _Tree(_reach(deck, probabilities > 0), probabilities)
    tree.visit(frozenset())
    while tree.queue and len(tree.found) < max_sets and tree.analyses < max_analyses:
        tree.visit(heapq.heappop(tree.queue)[-1])

    open_branches = len({damaged for *_, damaged in tree.queue} - tree.visited) + tree.reach.passed_over
    harmful = np.flatnonzero((tree.reach.harm > _LEAST_HARM).any(axis=0)).tolist() if open_branches else []
    undecided = frozenset(harmful).difference(*tree.found)
    return Search(tree.found, tree.reach, tree.analyses, open_branches, undecided)


def _reach(whole: Deck, can_deteriorate: BoolArray) -> Reach:
    allowance = 1.1 + whole.damage.flexibility_gain / 2
    undamaged = whole.analyse()
    batches = np.array_split(np.arange(len(undamaged.values)), len(undamaged.values) // _CHECKS_AT_ONCE + 1)
    most_harm = np.concatenate([np.maximum(undamaged.harm(batch), 0) @ can_deteriorate for batch in batches])

    # Most positions of a vehicle are far from any limit, and leaving them out makes every analysis quicker.
    case_of = np.tile(whole.responses.case, 2)
    within_sight = _CASE_ALLOWANCE * allowance * most_harm >= undamaged.values
    cases = np.union1d(case_of[within_sight], case_of[undamaged.values.argmin()])
    deck, most_harm = whole.under(cases), most_harm[np.isin(case_of, cases)]
    undamaged = deck.analyse()
    margins = undamaged.values

    reachable = np.flatnonzero(allowance * most_harm >= margins)
    nearest = reachable[np.argsort(margins[reachable] / most_harm[reachable], kind="stable")]
    # If there are too many, each member's nearest check is kept, and then the nearest of the rest.
    firsts = np.unique(deck.check_members[nearest], return_index=True)[1]
    kept = np.sort(np.concatenate([nearest[firsts], np.delete(nearest, firsts)])[:MAX_CHECKS])
    harm = undamaged.harm(kept) * can_deteriorate
    return Reach(deck, kept, margins[kept], harm, allowance, len(reachable) - len(kept))


class _Tree:
    """The state of one search.

    For each check the members are ranked by their harm to it, and a set grows only by members ranked after
    all of its own. So each set has one path for each check, and the first path is the greedy one.
    """

    def __init__(self, reach: Reach, probabilities: FloatArray) -> None:
        self.reach = reach
        self.can_deteriorate = probabilities > 0
        self.rarity = -np.log(np.where(self.can_deteriorate, probabilities, 1.0))
        self.order = np.argsort(-reach.harm, axis=1, kind="stable")
        self.rank = np.argsort(self.order, axis=1)
        ranked = np.maximum(np.take_along_axis(reach.harm, self.order, axis=1), 0)
        self.harm_after = np.cumsum(ranked[:, ::-1], axis=1)[:, ::-1] - ranked

        self.queue: list[tuple[float, int, Members]] = []
        self.found: dict[Members, Limit] = {}
        self.visited: set[Members] = set()
        self.analyses = 0
        self._verdicts: dict[Members, Limit | None] = {}
        self._arrivals = count()

    def visit(self, damaged: Members) -> None:
        """Analyses a set, then records a cut set within it or queues the sets that grow from it."""
        if damaged in self.visited:
            return
        self.visited.add(damaged)
        if any(cut_set <= damaged for cut_set in self.found):
            return
        margins = self._analyse(damaged)
        if margins.fails:
            self._record(damaged, margins.nearest_limit())
        else:
            self._branch(damaged, margins)

    def _branch(self, damaged: Members, margins: Margins) -> None:
        """Queues `damaged` plus each member that could start the rest of a cut set."""
        left = margins.values[self.reach.checks]
        last = self.rank[:, list(damaged)].max(axis=1, initial=-1)
        live = np.arange(len(left))
        if damaged:
            # The damage so far has changed the sensitivities, the more so the more margin it has taken.
            doubt = (self.reach.allowance - 1) * np.abs(self.reach.margins - left)
            live = live[self.reach.allowance * self.harm_after[live, last] + doubt >= left]
        if not live.size:
            return
        harm = margins.harm(self.reach.checks[live]) * self.can_deteriorate
        rarity = np.full(len(self.rarity), np.inf)
        for check, member_harm in zip(live, harm, strict=True):
            later = self.order[check, last[check] + 1 :]
            later = later[member_harm[later] > _LEAST_HARM]
            completion = self._completion_rarity(member_harm[later], self.rarity[later], left[check])
            rarity[later] = np.minimum(rarity[later], completion)

        so_far = self.rarity[list(damaged)].sum()
        for member in np.flatnonzero(np.isfinite(rarity)).tolist():
            # Among equally likely branches the newest goes first, so that paths are followed to their end.
            priority = round(float(so_far + rarity[member]), 9)
            heapq.heappush(self.queue, (priority, -next(self._arrivals), damaged | {member}))

    def _completion_rarity(self, harm: FloatArray, rarity: FloatArray, margin: float) -> FloatArray:
        """−ln P of the greedy path from each member on that uses up `margin`; infinite if none can."""
        harm_before = np.concatenate([[0.0], np.cumsum(harm)])
        rarity_before = np.concatenate([[0.0], np.cumsum(rarity)])
        end = np.minimum(np.searchsorted(harm_before, harm_before[:-1] + margin), len(harm))
        possible = self.reach.allowance * (harm_before[-1] - harm_before[:-1]) >= margin
        return np.where(possible, rarity_before[end] - rarity_before[:-1], np.inf)

    def _record(self, damaged: Members, limit: Limit) -> None:
        """Reduces a failing set to a minimal one, which replaces any cut set that contains it."""
        for smaller in self._parts(damaged):
            if smaller not in self._verdicts:
                self._analyse(smaller)
            if smaller_limit := self._verdicts[smaller]:
                self._record(smaller, smaller_limit)
                return
        self.found = {cut_set: known for cut_set, known in self.found.items() if not damaged < cut_set}
        self.found[damaged] = limit

    def _parts(self, damaged: Members) -> Iterator[Members]:
        """The subsets that could fail too: all but one member, and those that harm some one check.

        The second kind matters because a damaged member sheds load, so it can relieve a check as well.
        """
        members = np.array(sorted(damaged))
        harm = self.reach.harm[:, members]
        near = self.reach.allowance * np.maximum(harm, 0).sum(axis=1) >= self.reach.margins
        for harmful in np.unique(harm[near] > 0, axis=0):
            if not harmful.all():
                yield frozenset(members[harmful].tolist())
        for member in members.tolist():
            yield damaged - {member}

    def _analyse(self, damaged: Members) -> Margins:
        self.analyses += 1
        margins = self.reach.deck.analyse(damaged)
        self._verdicts[damaged] = margins.nearest_limit() if margins.fails else None
        return margins
