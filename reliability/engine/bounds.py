"""Bounds on the probability that any of several events occurs, from their probabilities two at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from core.arrays import FloatArray

# Up to this many events the lower bound is the best over every ordering.
MAX_EVENTS_FOR_BEST_ORDER = 12
# The spanning tree chooses among this many of the strongest overlaps of each event, in large systems.
LINKS_PER_EVENT = 6
MAX_EVENTS_FOR_ALL_LINKS = 40

_PANELS, _POINTS_PER_PANEL = 20, 12
_NEGLIGIBLE_EXPONENT = 36.0  # e⁻³⁶ is below the resolution of a float
_LARGEST_BETA = 40.0  # Φ(−40) is zero as a float


class Bounds(NamedTuple):
    """A lower and an upper bound on a probability."""

    lower: float
    upper: float


def ditlevsen_bounds(joint: ArrayLike) -> Bounds:
    """Bounds on P(any event) (Ditlevsen 1979), each with the events in an order that makes it tight.

    `joint[i, j]` is the probability that events i and j both occur, so the diagonal holds their own
    probabilities. With no events both bounds are zero.
    """
    pairs = np.asarray(joint, dtype=float)
    if pairs.size == 0:
        return Bounds(0.0, 0.0)
    lower = min(_lower_bound(pairs), 1.0)
    upper = min(float(np.trace(pairs)) - _spanning_tree_weight(pairs), 1.0)
    return Bounds(lower, max(lower, upper))


def series_bounds(beta: ArrayLike, correlation: ArrayLike) -> Bounds:
    """Ditlevsen bounds for linear modes in series, from their indices and correlation matrix (αᵢ · αⱼ)."""
    indices = np.asarray(beta, dtype=float)
    joint = joint_failure(indices[:, None], indices[None, :], correlation)
    np.fill_diagonal(joint, ndtr(-indices))
    return ditlevsen_bounds(joint)


def joint_failure(beta_a: ArrayLike, beta_b: ArrayLike, correlation: ArrayLike) -> FloatArray:
    """Φ₂(−βa, −βb; ρ): the probability that two linear modes both fail. The arguments broadcast.

    The value at ρ = −1 plus the integral of the bivariate density over ρ (Plackett's identity). No term is
    negative, so the relative error stays below 1e-8 however small the result.
    """
    first, second, rho = np.broadcast_arrays(
        np.clip(beta_a, -_LARGEST_BETA, _LARGEST_BETA),
        np.clip(beta_b, -_LARGEST_BETA, _LARGEST_BETA),
        np.clip(correlation, -1.0, 1.0),
    )
    rarer, likelier = np.maximum(first, second), np.minimum(first, second)
    if_opposed = np.maximum(ndtr(-rarer) - ndtr(likelier), 0.0)
    perfect = np.abs(rho) == 1.0
    gained = _density_integral(first, second, np.arctanh(np.where(perfect, 0.0, rho)))
    joint = np.minimum(if_opposed + np.where(perfect, 0.0, gained), ndtr(-rarer))
    return np.where(rho == 1.0, ndtr(-rarer), joint)


def _density_integral(first: FloatArray, second: FloatArray, end: FloatArray) -> FloatArray:
    """∫ φ₂(βa, βb; ρ) dρ from ρ = −1 to tanh(`end`).

    With ρ = tanh t and s = e²ᵗ the integrand is exp(−a(1 + s) − b(1 + 1/s)) / (2π cosh t), which has one
    peak. The quadrature covers only the stretch of t in which it is not negligible.
    """
    a = np.maximum((first - second) ** 2 / 8, 1e-100)
    b = np.maximum((first + second) ** 2 / 8, 1e-100)
    peak = np.minimum(np.sqrt(b / a), np.exp(2 * end))
    level = a * peak + b / peak + _NEGLIGIBLE_EXPONENT
    root = level + np.sqrt(level**2 - 4 * a * b)
    start = np.maximum(np.log(2 * b / root) / 2, np.minimum(end, 0.0) - _NEGLIGIBLE_EXPONENT)
    width = (np.minimum(np.log(root / (2 * a)) / 2, end) - start) / _PANELS

    points, weights = np.polynomial.legendre.leggauss(_POINTS_PER_PANEL)
    total = np.zeros(end.shape)
    for panel in range(_PANELS):
        t = start[..., None] + width[..., None] * (panel + (points + 1) / 2)
        s = np.exp(2 * t)
        total += (np.exp(-a[..., None] * (1 + s) - b[..., None] * (1 + 1 / s)) / np.cosh(t)) @ weights
    return total * width / (4 * np.pi)


def _lower_bound(joint: FloatArray) -> float:
    """Σ max(0, Pᵢ − Σⱼ₍ⱼ<ᵢ₎ Pᵢⱼ) in a good order.

    The best order starts with the subset of events that maximises ΣPᵢ − ΣPᵢⱼ, and the rest add nothing.
    """
    own = np.diag(joint)
    overlap = joint - np.diag(own)
    count = len(own)
    if count <= MAX_EVENTS_FOR_BEST_ORDER:
        subsets = (np.arange(2**count)[:, None] >> np.arange(count)) & 1
        return float(np.max(subsets @ own - ((subsets @ overlap) * subsets).sum(axis=1) / 2))

    # Take in or leave out whichever event helps most, until none does.
    chosen = np.zeros(count, dtype=bool)
    adds = own.copy()
    bound = 0.0
    for _ in range(4 * count):
        gain = np.where(chosen, -adds, adds)
        event = int(np.argmax(gain))
        if gain[event] <= 1e-15 * bound:
            break
        bound += float(gain[event])
        adds += overlap[event] if chosen[event] else -overlap[event]
        chosen[event] = not chosen[event]
    return bound


def _spanning_tree_weight(joint: FloatArray) -> float:
    """Σ maxⱼ₍ⱼ<ᵢ₎ Pᵢⱼ in the best order, which is the weight of a maximum spanning tree (Hunter 1976).

    Any tree gives a valid bound. A large system offers only each event's strongest overlaps, and its
    strongest with a likelier event, so the bound is never looser than with the events in falling order.
    """
    order = np.argsort(-np.diag(joint), kind="stable")
    overlap = joint[np.ix_(order, order)]
    np.fill_diagonal(overlap, 0.0)
    count = len(order)
    if count <= MAX_EVENTS_FOR_ALL_LINKS:
        rows, columns = np.triu_indices(count, k=1)
    else:
        strongest = np.argpartition(-overlap, LINKS_PER_EVENT, axis=1)[:, :LINKS_PER_EVENT]
        columns = np.column_stack([strongest, np.tril(overlap).argmax(axis=1)]).ravel()
        rows = np.repeat(np.arange(count), LINKS_PER_EVENT + 1)
    import networkx as nx  # slow to import, and most commands never get here

    graph = nx.Graph()
    graph.add_weighted_edges_from(
        zip(rows.tolist(), columns.tolist(), overlap[rows, columns].tolist(), strict=True)
    )
    return float(sum(link["weight"] for _, _, link in nx.maximum_spanning_edges(graph)))
