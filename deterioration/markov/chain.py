"""A Markov chain on any graph of states, given by its yearly transition matrix."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm

from core.arrays import FloatArray
from core.errors import InputError, did_you_mean

if TYPE_CHECKING:
    import networkx as nx

MAX_STATES = 50
MAX_NAME_LENGTH = 40
MAX_YEARS = 1000
# Printed matrices are rounded to three places, so a row may miss 1 by a few thousandths.
ROUNDING = 0.005


@dataclass(frozen=True, eq=False)
class MarkovChain:
    """`matrix[i, j]` is the probability of being in `states[j]` one year after being in `states[i]`.

    Rows that miss 1 by no more than rounding (0.005) are rescaled; any other fault raises `InputError`.
    """

    states: tuple[str, ...]
    matrix: FloatArray

    def __post_init__(self) -> None:
        matrix = np.asarray(self.matrix, dtype=float)
        _check_states(self.states)
        _check_matrix(self.states, matrix)
        object.__setattr__(self, "states", tuple(self.states))
        object.__setattr__(self, "matrix", matrix / matrix.sum(axis=1, keepdims=True))

    @classmethod
    def from_transitions(cls, transitions: Mapping[str, Mapping[str, float]]) -> "MarkovChain":
        """The chain with `transitions[left][entered]` as its yearly probabilities; the rest are zero."""
        states = tuple(transitions)
        _check_states(states)
        matrix = np.zeros((len(states), len(states)))
        for row, entered in enumerate(transitions.values()):
            for state, probability in entered.items():
                matrix[row, _index(states, state)] = probability
        return cls(states, matrix)

    @classmethod
    def from_rates(cls, states: Sequence[str], generator: FloatArray) -> "MarkovChain":
        """The yearly chain of a continuous-time process whose generator is in 1/year."""
        return cls(tuple(states), np.clip(expm(generator), 0.0, 1.0))

    def index(self, state: str) -> int:
        """The position of a state in the matrix."""
        return _index(self.states, state)

    def transition(self, years: float) -> FloatArray:
        """The matrix over 0 to 1,000 years.

        Between whole years it is interpolated linearly, because a yearly matrix may have no valid root.
        """
        if not 0 <= years <= MAX_YEARS:
            raise InputError(f"A forecast covers 0 to {MAX_YEARS} years, not {years:g}.")
        whole, part = divmod(years, 1)
        before = np.linalg.matrix_power(self.matrix, int(whole))
        return (1 - part) * before + part * before @ self.matrix

    def probabilities(self, start: str | ArrayLike, years: Iterable[float]) -> FloatArray:
        """State probabilities after each of `years`, of shape (..., years, states).

        `start` is a state's name, or shares of the states with shape (..., states).
        """
        shares = np.eye(len(self.states))[self.index(start)] if isinstance(start, str) else np.asarray(start)
        return np.stack([shares @ self.transition(elapsed) for elapsed in years], axis=-2)

    def reach_probability(
        self, start: str | ArrayLike, targets: Iterable[str], years: Iterable[float]
    ) -> FloatArray:
        """The chance of having entered any of `targets` within each of `years`, of shape (..., years)."""
        columns = sorted({self.index(state) for state in targets})
        stopped = self.matrix.copy()
        stopped[columns] = np.eye(len(self.states))[columns]
        return MarkovChain(self.states, stopped).probabilities(start, years)[..., columns].sum(axis=-1)

    def graph(self) -> "nx.DiGraph":
        """The states, with an edge for each possible change and its yearly `probability`."""
        import networkx as nx  # slow to import, and a forecast does not need it

        graph = nx.DiGraph()
        graph.add_nodes_from(self.states)
        for left, entered in zip(*np.nonzero(self.matrix), strict=True):
            if left != entered:
                probability = float(self.matrix[left, entered])
                graph.add_edge(self.states[left], self.states[entered], probability=probability)
        return graph


def _index(states: tuple[str, ...], state: str) -> int:
    if state not in states:
        raise InputError(f"There is no state '{state}'.{did_you_mean(state, states)}")
    return states.index(state)


def _check_states(states: Sequence[str]) -> None:
    if not 2 <= len(states) <= MAX_STATES:
        raise InputError(f"A chain has 2 to {MAX_STATES} states, not {len(states)}.")
    for position, state in enumerate(states):
        if not (0 < len(state) <= MAX_NAME_LENGTH and state.isprintable()):
            raise InputError(
                f"State {position + 1} needs a name of 1 to {MAX_NAME_LENGTH} printable characters."
            )
        if state in states[:position]:
            raise InputError(f"State '{state}' is listed twice.")


def _check_matrix(states: Sequence[str], matrix: FloatArray) -> None:
    size = len(states)
    if matrix.shape != (size, size):
        raise InputError(f"{size} states need a matrix of {size} rows and {size} columns.")
    faults = []
    for state, row in zip(states, matrix, strict=True):
        if not np.all((row >= 0) & (row <= 1)):
            faults.append(f"The probabilities from state '{state}' must each lie between 0 and 1.")
        elif abs(row.sum() - 1) > ROUNDING + 1e-12:
            faults.append(f"The probabilities from state '{state}' sum to {row.sum():.4g}, not 1.")
    if faults and np.allclose(matrix.sum(axis=0), 1, atol=ROUNDING):
        faults.append("The columns sum to 1: swap rows and columns, so that each row is the state left.")
    if faults:
        raise InputError(" ".join(faults))
