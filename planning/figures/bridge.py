"""The charts of a bridge's summary."""

from textwrap import wrap

import numpy as np

from core import charts, formatting
from planning.economics.consequence import PARTS
from planning.services.explanation import Explanation
from planning.services.ranking import PF_RANGE
from reliability.engine.probability import beta_from_pf
from reliability.services.waterfall import waterfall


def beta_over_time(explanation: Explanation) -> charts.Figure:
    beta = explanation.beta_by_year
    target = np.full(len(beta), explanation.result["target_beta"])
    return charts.figure(
        "Annual reliability index in coming years against its target, if nothing is done",
        [
            charts.line(beta.index, beta, "β"),
            charts.line(beta.index, target, "Target", charts.RED, dash="dash"),
        ],
        x="Year",
        y="Annual β",
        height=270,
    )


def beta_waterfall(explanation: Explanation) -> charts.Figure:
    """Each step's bar runs from the β before it to the β after it; the first and the last stand on zero."""
    steps = waterfall(explanation.chain)
    beta = beta_from_pf(np.clip([step.pf for step in steps], *PF_RANGE))
    changes = np.diff(beta)
    labels = [*(step.label for step in steps), "In the ranking"]
    lengths, bases = [beta[0], *changes, beta[-1]], [0, *beta[:-1], 0]
    texts = [
        formatting.beta(beta[0]),
        *(f"{round(change, 2) + 0:+.2f}".replace("-", "−") for change in changes),
        formatting.beta(beta[-1]),
    ]
    colours = [
        charts.GREY,
        *(charts.TEAL if change >= 0 else charts.ORANGE for change in changes),
        charts.BLUE,
    ]
    bars = charts.bars(
        np.round(lengths, 2),
        labels,
        "β, or its change",
        colours,
        orientation="h",
        base=bases,
        text=texts,
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    ticks = {"tickvals": bars["y"], "ticktext": ["<br>".join(wrap(label, 16)) for label in bars["y"]]}
    target = explanation.result["target_beta"]
    rule = {"type": "line", "x0": target, "x1": target, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    return charts.figure(
        "How each piece of knowledge changes the reliability index",
        [bars],
        x="Annual β (dotted: target)",
        height=max(270, 60 + 36 * len(labels)),
        xaxis={"range": [min(0, 1.2 * beta.min()), 1.25 * max(beta.max(), target)]},
        yaxis={"autorange": "reversed", "type": "category", "showgrid": False} | ticks,
        shapes=[rule | {"line": {"color": charts.RED, "dash": "dot", "width": 1}}],
    )


def consequence_rows(explanation: Explanation) -> list[tuple[str, float, float]]:
    costs = explanation.costs
    return [(label, costs[part], costs[part] / costs["consequence"]) for part, label in PARTS.items()]
