"""A reliability problem: a limit state, its random variables and its constants."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import FloatArray, IntArray
from core.errors import InputError, did_you_mean
from reliability.engine.expression import Expression
from reliability.engine.limits import MAX_CONSTANTS, MAX_VARIABLES
from reliability.engine.marginal import Distribution, parameter, take_rows
from reliability.engine.nataf import Correlation, cholesky_factor, correlated_names
from reliability.engine.parsing import NAME, RESERVED_NAMES

LimitStateFunction = Callable[..., ArrayLike]
MAX_NAME_LENGTH = 60


def check_name(name: str) -> None:
    """Refuses a name that an expression could not use."""
    if not NAME.fullmatch(name) or len(name) > MAX_NAME_LENGTH:
        raise InputError(
            f"'{name[:MAX_NAME_LENGTH]}' cannot be a name: use up to {MAX_NAME_LENGTH} letters, digits and "
            "underscores, and do not start with a digit."
        )
    if name in RESERVED_NAMES:
        raise InputError(f"'{name}' cannot be a name: expressions already use it.")


@dataclass(frozen=True, eq=False)
class Model:
    """Failure is `limit_state` at or below zero, within `reference_period_years`.

    `limit_state` is an expression, or a function that takes every variable and constant by keyword, the
    variables as one-dimensional arrays of one length, and returns an array of that length. Where a parameter
    of a distribution or a constant is an array, the model is a batch, with one row for each entry.
    `correlations` are Pearson coefficients between the variables themselves. A function is differentiated
    over `difference_step` standard deviations; raise that for one with numerical noise.
    """

    limit_state: str | LimitStateFunction
    variables: Mapping[str, Distribution]
    constants: Mapping[str, ArrayLike] = field(default_factory=dict)
    correlations: Sequence[Correlation] = ()
    reference_period_years: float = 1.0
    difference_step: float = 1e-4

    def __post_init__(self) -> None:
        if not 0 < len(self.variables) <= MAX_VARIABLES:
            raise InputError(f"A model needs 1 to {MAX_VARIABLES} variables; this has {len(self.variables)}.")
        if len(self.constants) > MAX_CONSTANTS:
            raise InputError(f"The model has {len(self.constants)} constants; the limit is {MAX_CONSTANTS}.")
        for name in (*self.variables, *self.constants):
            check_name(name)
            if name in self.variables and name in self.constants:
                raise InputError(f"'{name}' is both a variable and a constant.")
        parameter("reference_period_years", self.reference_period_years, positive=True)
        parameter("difference_step", self.difference_step, positive=True)
        if self.expression and self.expression.is_comparison:
            raise InputError(
                "The limit state is a comparison, which is only ever 0 or 1. Write a margin that is at or "
                "below zero at failure: R - S in place of R < S."
            )
        if self.batch_size == 1 and self.correlations:
            cholesky_factor(self.variables, self.correlations)
        else:
            correlated_names(self.variables, self.correlations)

    @cached_property
    def expression(self) -> Expression | None:
        """The parsed limit state, unless it is a function."""
        if not isinstance(self.limit_state, str):
            return None
        return Expression(self.limit_state, {*self.variables, *self.constants})

    @cached_property
    def constant_arrays(self) -> dict[str, FloatArray]:
        return {name: parameter(name, value) for name, value in self.constants.items()}

    @property
    def names(self) -> list[str]:
        return list(self.variables)

    @property
    def batch_size(self) -> int:
        sizes = {value.size for value in self.constant_arrays.values()} - {1}
        sizes = sizes.union(*(variable.batch_sizes for variable in self.variables.values()))
        if len(sizes) > 1:
            raise InputError(f"The arrays of a batch must have one length, not {sorted(sizes)}.")
        return sizes.pop() if sizes else 1

    @property
    def unused_variables(self) -> list[str]:
        return [name for name in self.variables if self.expression and name not in self.expression.names]

    def variable(self, name: str) -> Distribution:
        if name not in self.variables:
            raise InputError(f"'{name}' is not a variable of the model.{did_you_mean(name, self.variables)}")
        return self.variables[name]

    def with_variable(self, name: str, distribution: Distribution) -> "Model":
        """The model with another distribution for one of its variables."""
        self.variable(name)
        return replace(self, variables={**self.variables, name: distribution})

    def scaled(self, name: str, factor: ArrayLike) -> "Model":
        """The model with a variable or constant multiplied by `factor`. An array of factors gives a batch."""
        if name in self.constants:
            return replace(
                self, constants={**self.constants, name: self.constant_arrays[name] * np.asarray(factor)}
            )
        return self.with_variable(name, self.variable(name).scaled(factor))

    def take(self, rows: IntArray | slice) -> "Model":
        """Some rows of a batch, without checking or parsing again."""
        constants = {name: take_rows(value, rows) for name, value in self.constant_arrays.items()}
        variables = {name: variable.take(rows) for name, variable in self.variables.items()}
        part = copy(self)
        vars(part).update(variables=variables, constants=constants, constant_arrays=constants)
        return part

    def evaluate(self, values: Mapping[str, ArrayLike]) -> FloatArray:
        """The limit state at these values of the variables, which broadcast. NaN where undefined."""
        arrays = {
            **self.constant_arrays,
            **{name: np.asarray(values[name], float) for name in self.variables},
        }
        shape = np.broadcast_shapes(*{each.shape for each in arrays.values()})
        if self.expression:
            return np.broadcast_to(self.expression(arrays), shape)
        assert callable(self.limit_state)
        arguments = {
            name: each.item()
            if name in self.constants and each.size == 1
            else np.broadcast_to(each, shape).ravel()
            for name, each in arrays.items()
        }
        with np.errstate(all="ignore"):
            margin = np.asarray(self.limit_state(**arguments), dtype=float)
        if margin.size != np.prod(shape):
            raise InputError(
                f"The limit state returned {margin.size} values for {np.prod(shape):.0f} points."
            )
        return margin.reshape(shape)
