"""Generated decks, and the answers that analysing every state of damage gives for them."""

from typing import NamedTuple

import numpy as np

from reliability.engine.cut_sets import CutSets, common_cause
from reliability.structures.deck.building import build_deck
from reliability.structures.deck.description import DeckDescription
from reliability.structures.deck.published import FOUR_BEAM_DECK

GIRDER = {"ei_knm2": 4e6, "gj_knm2": 2e5, "sagging_knm": 4000, "shear_kn": 1200, "dead_kn_m": 20}
CROSS_BEAM = {"ei_knm2": 8e5, "gj_knm2": 5e4, "sagging_knm": 900, "shear_kn": 600, "dead_kn_m": 3}
TRUCK = {"axles_kn": [35, 145, 145], "axle_spacings_m": [4.3, 4.3], "lanes_y_m": [1.2], "positions": 3}
QUICK_DECK = FOUR_BEAM_DECK | {"max_cut_sets": 12}
TYPED = {
    "kind": "system",
    "cut_sets": [["Girder, left", "Bearing <b>"], ["Bearing <b>", "Hinge"]],
    "components": {
        "Girder, left": {"state": "3"},
        "Bearing <b>": {"beta": 2.5},
        "Hinge": {"element": "deck"},
    },
    "correlation": 0.3,
}


def deck_data(layout=None, **changes):
    """A deck's description: three girders and three cross-beams (12 members) under a truck."""
    shape = {"spans_m": [20], "girders": 3, "spacing_m": 2.5, "cross_beams": 3}
    sections = {"girder": GIRDER, "cross_beam": CROSS_BEAM}
    return {"layout": shape | sections | (layout or {}), "vehicle": TRUCK} | changes


def near_its_limits(data, girders=0.5, cross_beams=0.5, deflection=0.5):
    """The same deck, with each limit this share of the way from its undamaged demand to its worst."""
    deck = build_deck(DeckDescription(**data | {"deflection_limit_mm": 1000}))
    responses, solution = deck.responses, deck.analyse().solution
    change = solution.sensitivities(np.arange(len(solution.values))) * np.sign(solution.values)[:, None]
    step = 1 - 1 / (1 + deck.damage.flexibility_gain)
    sound = np.abs(solution.values)
    worst = (sound + step * np.maximum(-change, 0).sum(axis=1)) / (1 - deck.strength_loss)

    def limit(where, share):
        return (1 - share) * sound[where].max() + share * worst[where].max()

    in_girder = np.array([name.startswith("G") for name in deck.members])[responses.member]
    layout = dict(data["layout"])
    for section, where, share in (("girder", in_girder, girders), ("cross_beam", ~in_girder, cross_beams)):
        moment, shear = (limit(where & (responses.kind == kind), share) for kind in (0, 1))
        layout[section] = layout[section] | {"sagging_knm": moment, "shear_kn": shear}
    return data | {"layout": layout, "deflection_limit_mm": 1000 * limit(responses.kind == 2, deflection)}


def random_small_deck(rng, shapes=((2, 3), (2, 4), (3, 3))):
    """A deck of few members, near enough to its limits for damage to matter."""
    girders, cross_beams = shapes[rng.integers(len(shapes))]
    layout = {
        "spans_m": [rng.uniform(14, 30)],
        "girders": girders,
        "cross_beams": cross_beams,
        "skew_deg": rng.choice([0, rng.uniform(-35, 35)]),
        "cross_beam": CROSS_BEAM | {"ei_knm2": 10 ** rng.uniform(4.5, 6.3)},
    }
    gain, loss = rng.choice([0.1, 0.1, 0.3, 1.0]), rng.choice([0, 0, 0.03, 0.1])
    data = deck_data(
        layout,
        vehicle=TRUCK | {"lanes_y_m": [rng.uniform(0.9, 1.2)]},
        flexibility_gain=gain,
        strength_loss=loss,
    )
    return DeckDescription(**near_its_limits(data, *(rng.uniform(0.35, 0.8) + rng.uniform(0, 0.15, 3))))


class Enumeration(NamedTuple):
    """Every state of damage (row i has member j damaged if bit j of i is set), and whether the deck fails."""

    states: np.ndarray
    fails: np.ndarray

    @classmethod
    def of(cls, deck):
        states = every_state(len(deck.members))
        return cls(states, np.array([deck.analyse(np.flatnonzero(state)).fails for state in states]))

    def is_minimal(self, cut_set):
        bits = sum(1 << member for member in cut_set)
        within = np.flatnonzero(np.arange(len(self.fails)) & ~bits == 0)
        return self.fails[within].tolist() == [False] * (len(within) - 1) + [True]

    def probability(self, probabilities, correlation=0.0, within=None):
        """Of failure; with `within`, of failure while one of those cut sets is complete."""
        counted = self.fails if within is None else self.fails & completes(self.states, within)
        return state_probabilities(self.states[counted], probabilities, correlation).sum()


def every_state(count):
    return (np.arange(2**count)[:, None] >> np.arange(count)) & 1 == 1


def completes(states, cut_sets):
    return (~states @ CutSets(list(cut_sets), states.shape[1]).incidence.T == 0).any(axis=1)


def state_probabilities(states, probabilities, correlation):
    scenarios = zip(*common_cause(probabilities, correlation), strict=True)
    return sum(weight * np.where(states, p, 1 - p).prod(axis=1) for weight, p in scenarios)


def pynite_model(grid, cases, factors):
    """The same grillage in PyNiteFEA, whose vertical axis is Y."""
    from Pynite import FEModel3D  # slow to import, and only one test needs it

    model = FEModel3D()
    model.add_material("unit", 1, 1, 0.3, 0)
    for name, (x, y), held in zip(grid.nodes, grid.xy, grid.held, strict=True):
        model.add_node(name, x, 0, y)
        model.def_support(name, True, bool(held[0]), True, bool(held[2]), True, bool(held[1]))
    for index, name in enumerate(grid.members):
        model.add_section(name, 1, 1, grid.ei[index] * factors[index], grid.gj[index] * factors[index])
        model.add_member(name, *(grid.nodes[end] for end in grid.ends[index]), "unit", name)
    for case in cases:
        model.add_load_combo(case.name, {case.name: 1})
        for member in np.flatnonzero(case.line):
            load = -case.line[member]
            model.add_member_dist_load(grid.members[member], "FY", load, load, case=case.name)
        for member, position, force in case.points:
            if 0 < position < 1:
                at = position * grid.lengths[member]
                model.add_member_pt_load(grid.members[member], "FY", -force, at, case.name)
            else:
                model.add_node_load(grid.nodes[grid.ends[member, int(position)]], "FY", -force, case.name)
    model.analyze_linear(check_stability=False)
    return model


def attach(bridge, document, run=True, **fields):
    """Gives the bridge a system model; with `run`, analyses it and returns the run."""
    from reliability.services.system_runs import run_system  # the benchmark has no Django
    from reliability.services.systems import save_system, system_of

    system = system_of(bridge)
    vars(system).update(document=document, **fields)
    save_system(system, None)
    return run_system(system, None) if run else None
