"""The published deck of four beams and four cross-beams, with its chain of 17 states."""

from betaspan.demo.context import Demo
from reliability.models.systems import SystemModel
from reliability.services.systems import save_system
from reliability.structures.deck.published import FOUR_BEAM_DECK


def add(demo: Demo) -> None:
    bridge = demo.bridge(
        "EX-DECK",
        "Example: four-beam deck",
        material="prestressed",
        structure_type="girder",
        spans=1,
        max_span_m=30.0,
        length_m=30.0,
        width_m=11.0,
    )
    save_system(SystemModel(bridge=bridge, document=FOUR_BEAM_DECK), demo.users["engineer"])
