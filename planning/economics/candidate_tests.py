"""The tests that could be made on an assessment's variables, and how much of its uncertainty each would remove."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from core.assumption import Overrides
from inspections.measurement.methods import QUANTITIES
from planning.assumptions import next_tests as assumed
from reliability.engine.updating import revealed_share

CAMPAIGN_SIZES = (3, 8, 25)


@dataclass(frozen=True)
class Uncertain:
    """A variable as it is known now, with its sensitivity factor."""

    mean: float
    std: float
    alpha: float
    tests_made: int = 0


@dataclass(frozen=True)
class Candidate:
    """A campaign. `variables` says of each whether it varies from place to place; errors are shares of the value."""

    test: str
    variables: Mapping[str, bool]
    readings: int
    systematic: float
    random: float
    cost: float

    def share(self, known: Mapping[str, Uncertain]) -> float:
        """The share of the safety margin's variance that it is expected to remove."""
        total = 0.0
        for name, varies in self.variables.items():
            now = known[name]
            errors = self.systematic * abs(now.mean), self.random * abs(now.mean)
            total += now.alpha**2 * revealed_share(
                now.std, self.readings, *errors, varies=varies, tests_made=now.tests_made
            )
        return total


def usual_candidates(known: Mapping[str, Uncertain], overrides: Overrides) -> Iterator[Candidate]:
    """Each test on offer, in each size, that measures a variable with one of the usual names."""
    for test, offer in assumed.OFFERS.items():
        quantities = [QUANTITIES[key] for key in offer.quantities]
        variables = {name: each.varies for each in quantities for name in each.symbols if name in known}
        errors = assumed.SYSTEMATIC_ERROR(overrides)[test], assumed.RANDOM_ERROR(overrides)[test]
        for size in CAMPAIGN_SIZES if variables else ():
            cost = assumed.SET_UP_COST(overrides)[test] + size * assumed.READING_COST(overrides)[test]
            yield Candidate(test, variables, size, *errors, cost)
