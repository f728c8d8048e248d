"""The probability that each component of a system is damaged, year by year."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from core.arrays import FloatArray
from core.errors import InputError
from deterioration.markov.chain import MarkovChain
from deterioration.markov.published import italian_highway_chain, steel_girder_chain
from reliability.engine.probability import convert_period, pf_from_beta
from reliability.engine.schema import at
from reliability.structures.deck.description import Deterioration, Source

# Each ready-made chain, and the states that count as damaged unless the model names others.
CHAINS = {
    "italian-highway": (italian_highway_chain, [str(state) for state in range(9, 18)]),
    "steel-girder": (steel_girder_chain, ["3", "4"]),
}


class Outlook(NamedTuple):
    """A component's probability of damage in each year asked for, if left alone and if renewed now."""

    source: str
    unrepaired: FloatArray
    repaired: FloatArray
    element: str | None = None


def no_inspections(element: str, years: FloatArray) -> Outlook:
    """The element forecast of a model that belongs to no bridge."""
    raise InputError(
        f"The model is linked to the inspected element '{element}', which needs a bridge. "
        "Attach it to one, or give a state, a beta or a probability in place of the element."
    )


@dataclass(frozen=True)
class Context:
    """What a bridge adds to a model."""

    # The outlook of one of its inspected elements, for these years from now.
    forecast: Callable[[str, FloatArray], Outlook] = no_inspections
    # The years that have passed since the states in the model were seen.
    elapsed: float = 0.0
    more_years: Sequence[float] = ()
    # The chains that the authority has stored, by name.
    chains: Mapping[str, MarkovChain] = field(default_factory=dict)

    def years(self, model: Deterioration) -> FloatArray:
        return np.unique([*model.reported_years(), *self.more_years]).astype(float)


NO_BRIDGE = Context()


def outlooks(model: Deterioration, sources: Sequence[Source | None], context: Context) -> list[Outlook]:
    """The outlook from each source; None is the chain's first state, which is also the state after repair."""
    chain, damaged_states = _chain(model, context)
    years = context.years(model)
    with at("damaged_states"):
        as_new = chain.reach_probability(chain.states[0], damaged_states, years)

    def outlook(source: Source) -> Outlook:
        if source.element is not None:
            return context.forecast(source.element, years)
        if source.state is not None:
            damaged = chain.reach_probability(source.state, damaged_states, context.elapsed + years)
            return Outlook(f"state {source.state}", damaged, as_new)
        return _stated(source, model.reference_period_years, context.elapsed + years)

    # Many members share a source, and each is worked out once.
    sound = Source(state=chain.states[0])
    distinct = {id(source): source or sound for source in sources}
    known = {key: outlook(source) for key, source in distinct.items()}
    return [known[id(source)] for source in sources]


def _chain(model: Deterioration, context: Context) -> tuple[MarkovChain, list[str]]:
    """The model's chain, and the states of it that count as damaged."""
    if model.chain in CHAINS:
        make_chain, usual_states = CHAINS[model.chain]
        return make_chain(), model.damaged_states or usual_states
    if not model.transitions and model.chain not in context.chains:
        raise InputError(
            f"chain: '{model.chain}' is not one of {', '.join([*CHAINS, *context.chains])}, own."
        )
    if not model.damaged_states:
        raise InputError("damaged_states: name the states of this chain that count as damaged.")
    if not model.transitions:
        return context.chains[model.chain], model.damaged_states
    with at("transitions"):
        return MarkovChain.from_transitions(model.transitions), model.damaged_states


def _stated(source: Source, period: float, years: FloatArray) -> Outlook:
    """A constant rate of damage. Nothing says what a repair would leave, so it is taken to leave none."""
    if source.beta is not None:
        probability, label = float(pf_from_beta(source.beta)), f"β {source.beta:g}"
    else:
        probability, label = source.probability or 0.0, f"probability {source.probability:g}"
    damaged = np.array([convert_period(probability, period, year) if year else 0.0 for year in years])
    within = "a year" if period == 1 else f"in {period:g} years"
    return Outlook(f"{label} {within}", damaged, np.zeros(len(years)))
