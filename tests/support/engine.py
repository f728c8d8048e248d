"""Hard reliability problems whose answers are known in closed form or by one-dimensional quadrature."""

import re

import numpy as np
from scipy import integrate, stats
from scipy.special import ndtr

from reliability.engine import Exponential, Gamma, Gumbel, Model, Normal, Uniform, Weibull


def standard(limit_state, count):
    """A model in the standard normal variables x1, x2, ..."""
    return Model(limit_state, {f"x{index}": Normal(0, 1) for index in range(1, count + 1)})


def terms(pattern, first, last, between=" + "):
    return between.join(pattern.format(index) for index in range(first, last + 1))


def over_normal(conditional_pf):
    x = np.linspace(-12, 12, 48_001)
    return integrate.simpson(stats.norm.pdf(x) * conditional_pf(x), x=x)


def either(*pf):
    return -np.expm1(np.log1p(-np.array(pf)).sum())


def ridge_pf(beta, steepness, centre=0.0):
    """P(beta − x + steepness · |y − centre| ≤ 0) for standard normal x and y."""
    gap = np.linspace(0, 8 / steepness, 401)[:, None]
    density = stats.norm.pdf(centre + gap) + stats.norm.pdf(centre - gap)
    return np.squeeze(integrate.simpson(density * ndtr(-beta - steepness * gap), x=gap[:, 0], axis=0))


def bent_ridge_pf(beta, steepness):
    z = np.linspace(-6, 6, 241)
    return integrate.simpson(stats.norm.pdf(z) * ridge_pf(beta, steepness, np.sin(2 * z)), x=z)


HARD_PROBLEMS = {
    "a steep curved mode behind a shallow one": (
        standard("min(1000*(4 - x1 + 0.2*x3**2), 0.01*(5 - x2))", 3),
        either(over_normal(lambda x: ndtr(-4 - 0.2 * x**2)), ndtr(-5)),
    ),
    "a hidden mode among 60 variables": (
        standard(f"min(500*(4.5 - ({terms('x{}', 2, 60)})/sqrt(59)), 5.5 - x1)", 60),
        either(ndtr(-4.5), ndtr(-5.5)),
    ),
    "40 equal modes in series": (standard(f"5.5 - max({terms('x{}', 1, 40, ', ')})", 40), 40 * ndtr(-5.5)),
    "five modes in parallel": (standard(f"2 - min({terms('x{}', 1, 5, ', ')})", 5), ndtr(-2) ** 5),
    "a sphere, with no single design point": (
        standard(f"60 - ({terms('x{}**2', 1, 10)})", 10),
        stats.chi2.sf(60, 10),
    ),
    "a paraboloid in 100 variables": (
        standard(f"0.1*({terms('x{}**2', 2, 100)}) - 2.5 - x1", 100),
        over_normal(lambda x: stats.chi2.cdf(10 * (x + 2.5), 99)),
    ),
    "a concave paraboloid in 30 variables": (
        standard(f"9 - x1 - 0.1*({terms('x{}**2', 2, 30)})", 30),
        over_normal(lambda x: stats.chi2.sf(10 * (9 - x), 29)),
    ),
    "pass or fail, with no slope": (standard(f"where({terms('x{}', 1, 9)} > 15, -1, 1)", 9), ndtr(-5)),
    "a staircase": (standard("2.5 - (x1 > 1) - (x1 > 3) - (x1 > 5) + 0*x2", 2), ndtr(-5)),
    "a small island": (standard("(x1 - 3)**2 + (x2 - 3)**2 - 0.04", 2), stats.ncx2.cdf(0.04, 2, 18)),
    "a thin strip": (standard("abs(x1 - 4) - 0.01 + 0*x2", 2), ndtr(-3.99) - ndtr(-4.01)),
    "a thin ridge": (standard("3 - x1 + 40*abs(x2 - x3)", 3), ridge_pf(3, 40 * np.sqrt(2))),
    "a bent ridge": (standard("3 - x1 + 10*abs(x2 - sin(2*x3))", 3), bent_ridge_pf(3, 10)),
    "a wave": (standard("5 - x2 + sin(6*x1)", 2), over_normal(lambda x: ndtr(-5 - np.sin(6 * x)))),
    "four corners": (
        standard("20 - abs(x1*x2)", 2),
        over_normal(lambda x: 2 * ndtr(-20 / np.maximum(np.abs(x), 1e-9))),
    ),
    "a slope that leads away from failure": (
        standard("where(x1 > 4.5, -1, 3 + 0.4*x1 + 0*x2)", 2),
        ndtr(-4.5) + ndtr(-7.5),
    ),
    "two modes at β 10": (standard("10 - abs(x1 + x2)/sqrt(2)", 2), 2 * ndtr(-10)),
    "almost certain failure": (standard("abs(x1) - 5", 1), 1 - 2 * ndtr(-5)),
    "a sum of 20 exponentials": (
        Model(f"55 - ({terms('x{}', 1, 20)})", {f"x{index}": Exponential(1) for index in range(1, 21)}),
        stats.gamma.sf(55, 20),
    ),
    "the corner of a cube": (
        Model(f"{terms('x{}', 1, 6)} - 0.2", {f"x{index}": Uniform(0, 1) for index in range(1, 7)}),
        0.2**6 / 720,
    ),
    "skewed tails in series": (
        Model(
            "min(R - 1, 30 - S, 45 - T)", {"R": Weibull(10, cov=0.2), "S": Gumbel(10, 2), "T": Gamma(8, 4)}
        ),
        either(
            stats.weibull_min.cdf(1, 5.7974, scale=10.79975),
            stats.gumbel_r.sf(30, 9.099894, 1.559394),
            stats.gamma.sf(45, 4, scale=2),
        ),
    ),
}


def to_openturns(variable):
    import openturns as ot

    mean, std = float(variable.mean), float(variable.std)
    return {
        "normal": lambda: ot.Normal(mean, std),
        "lognormal": lambda: ot.LogNormalMuSigma(mean, std).getDistribution(),
        "gumbel": lambda: ot.GumbelMuSigma(mean, std).getDistribution(),
        "weibull": lambda: ot.WeibullMinMuSigma(mean, std).getDistribution(),
        "gamma": lambda: ot.GammaMuSigma(mean, std).getDistribution(),
    }[variable.name]()


def openturns_function(model):
    """The limit state as an OpenTURNS formula, which has an exact gradient too."""
    import openturns as ot

    text = model.limit_state.replace("**", "^")
    for name, value in model.constants.items():
        text = re.sub(rf"\b{name}\b", repr(float(value)), text)
    return ot.SymbolicFunction(model.names, [text])


def openturns_event(model, function):
    import openturns as ot

    joint = ot.JointDistribution([to_openturns(each) for each in model.variables.values()])
    return ot.ThresholdEvent(
        ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.LessOrEqual(), 0.0
    )


def openturns_solver(tolerance):
    import openturns as ot

    solver = ot.AbdoRackwitz()
    solver.setMaximumIterationNumber(1000)
    solver.setMaximumCallsNumber(100_000)
    solver.setMaximumAbsoluteError(tolerance)
    solver.setMaximumRelativeError(tolerance)
    solver.setMaximumResidualError(tolerance)
    solver.setMaximumConstraintError(tolerance)
    return solver


def openturns_form(event, solver):
    import openturns as ot

    solver.setStartingPoint(event.getAntecedent().getDistribution().getMean())
    algorithm = ot.FORM(solver, event)
    algorithm.run()
    return algorithm.getResult()
