"""Matrices that an engineer types or uploads."""

import re

from assets.models.elements import Element
from assets.vocabulary import COMPONENTS
from core.errors import InputError
from core.models.accounts import User
from core.tables import Source
from deterioration.markov.chain import MarkovChain
from deterioration.markov.drawing import graph_warnings
from deterioration.markov.files import read_observations
from deterioration.markov.learning import default_record, graph_record
from deterioration.markov.model_set import (
    ELEMENT_STATES,
    ChainRecord,
    ComponentRecord,
    ModelSet,
    matrix_fields,
)
from deterioration.markov.published import PUBLISHED_CHAINS
from deterioration.markov.ratings import entered_ratings, order_warnings
from deterioration.models.versions import ModelVersion
from deterioration.services.versions import add_to_active

NAME = re.compile(r"\w[\w .-]{0,29}")


def all_records(models: ModelSet) -> dict[str, ChainRecord]:
    """Every model that a version puts to use, by name, with the defaults that it falls back on."""
    components = {name: models.components.get(name) or default_record(name) for name in COMPONENTS}
    published = {
        name: ChainRecord(origin="default", **matrix_fields(each.chain))
        for name, each in PUBLISHED_CHAINS.items()
    }
    return {**components, **models.chains, **published}


def enter(
    name: str, chain: MarkovChain, user: User | None, observations: Source | None = None
) -> ModelVersion:
    """Store a matrix in a new active version, for a component, an element's code or a named damage graph.

    With `observations`, the matrix gives only the graph and the starting rates, which are fitted to them.
    """
    name = checked_name(name)
    if name in COMPONENTS:
        if observations:
            raise InputError(
                "A component is fitted to the stored inspections, not to a file of observations."
            )
        chain = entered_ratings(chain).chain
        component = ComponentRecord(origin="entered", **matrix_fields(chain), warnings=order_warnings(chain))
        return add_to_active(ModelSet(components={name: component}), f"Matrix entered for {name}", user)

    if chain.states != ELEMENT_STATES and Element.objects.filter(code=name).exists():
        raise InputError(
            f"'{name}' is the code of an element, so its states must be 1, 2, 3 and 4, in that order."
        )
    record = ChainRecord(origin="entered", **matrix_fields(chain))
    if observations:
        pairs, warnings = read_observations(observations, chain)
        record = graph_record(chain, pairs, "observed")
        record.warnings += warnings
    record.warnings += graph_warnings(chain.graph())
    note = f"Graph {name} fitted to {observations.name}" if observations else f"Matrix entered for {name}"
    return add_to_active(ModelSet(chains={name: record}), note, user)


def checked_name(name: str) -> str:
    name = name.strip()
    if not NAME.fullmatch(name):
        raise InputError("A model's name has 1 to 30 letters, digits, spaces, points or hyphens.")
    if name in PUBLISHED_CHAINS:
        raise InputError(
            f"'{name}' is a published model and cannot be changed. Give your matrix another name."
        )
    return name.lower() if name.lower() in COMPONENTS else name
