"""The paper's sections, loads and hazard curves are in figures, so its trends are tested on assumed inputs.

The pier is two circular columns 8 m apart under a rigid cap, 4 or 8 m high and 1.5 m across, each with 30
bars of 32 mm (4,200 kg/cm², 50 mm cover), 9,000 kN dead load and 1,200 kN live load at 0.05 m eccentricity.
The seismic force is 2.5/3 of weight × acceleration, lognormal with a CoV of 0.3. The three generated hazard
curves have 0.10, 0.16 and 0.25 g at 475 years. The bridge costs 10 million; failure costs 100, 500, 1,000 or
10,000 million. The rate is 8 % over 200 years. A trend's row counts the comparisons in which it holds.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from betaspan.verification import Row
from planning.economics.compensation import assess_compensation
from planning.economics.compensation_examples import SEISMICITY, example_case
from planning.economics.compensation_result import Compensation
from planning.economics.discounting import present_value_factor

CASE = "compensation-factors"
SOURCE = (
    "Compensation factors for bridges built with a reinforced concrete strength below its nominal value and "
    "located on seismic hazard zones, Frontiers in Built Environment 2018, doi 10.3389/fbuil.2018.00076"
)

HEIGHTS = (4, 8)
ASSUMED = "The paper's value is in a figure, and the inputs here are assumed."


def _examples(nominal: float, actual: float) -> list[list[Compensation]]:
    return [
        [assess_compensation(example_case(site, height, nominal, actual)) for height in HEIGHTS]
        for site in SEISMICITY
    ]


def _trend(quantity: str, holds: ArrayLike) -> Row:
    return Row(quantity, np.size(holds), int(np.count_nonzero(holds)), tolerance=0)


def _trends(low: list[list[Compensation]], high: list[list[Compensation]]) -> Iterator[Row]:
    # Axes: site, height, loss level, strength.
    factors = np.array([[[each.factors for each in case.by_loss_level] for case in site] for site in low])
    strengths = np.array([outcome.strength for outcome in low[0][0].by_strength])
    weak = factors[..., strengths < 200]
    betas = np.array([[[each.beta for each in case.by_strength] for case in site] for site in low])
    yield _trend("Factor is exactly 1 at equal strengths", factors[..., strengths == 200] == 1)
    yield _trend("Factor grows with the deficit", np.diff(factors, axis=3) < 0)
    with_seismicity = np.diff(weak, axis=0) > 0
    yield _trend("Factor grows with seismicity, at the paper's plotted losses", with_seismicity[:, :, :-1])
    yield replace(
        _trend("Factor grows with seismicity, at 10,000 million", with_seismicity[:, :, -1]),
        tolerance=None,
        note="It reverses for the 8 m pier at the strongest site, where the expected loss dwarfs the initial "
        "cost and the factor levels off at the ratio of the two probabilities. The paper resizes its piers "
        "for each site, to sizes that are in figures; here one pier stands on all three.",
    )
    yield _trend("Factor grows with pier height", np.diff(weak, axis=1) > 0)
    yield _trend("Factor grows with the failure cost", np.diff(weak, axis=2) > 0)
    yield _trend("Factor is under 1, a bonus, above the nominal strength", factors[..., strengths > 200] < 1)
    yield _trend("β falls with the strength", np.diff(betas, axis=2) > 0)
    yield _trend("β is lower for the taller pier", np.diff(betas, axis=1) < 0)
    at_high = np.array([[case.factor for case in site] for site in high])
    yield _trend("Factor stays under 1.05 for 380 in place of 420 kg/cm²", at_high < 1.05)
    yield Row(
        "Largest factor, at 140 of 200 kg/cm² and 10,000 million",
        9,
        float(factors.max()),
        note="The factor cannot exceed the ratio of the two failure probabilities, which is set by the axial "
        "load and the slope of the hazard curve. The paper's are in figures, and those here are assumed.",
    )


def rows() -> Iterator[Row]:
    yield Row("Present value factor at 8 % over 200 years", 12.50, present_value_factor(0.08, 200), 0.005)
    low = _examples(200, 160)
    yield from _trends(low, _examples(420, 380))
    for site, cases in zip(SEISMICITY, low, strict=True):
        for height, case in zip(HEIGHTS, cases, strict=True):
            where = f"160 of 200 kg/cm², {site} seismicity, {height} m, 1,000 million"
            yield Row(f"Factor at {where}", None, case.factor, note=ASSUMED)
