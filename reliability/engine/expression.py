"""Evaluating a parsed expression, and its exact gradient, on arrays."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from core.arrays import FloatArray
from reliability.engine.operations import COMPARISONS, OPERATIONS
from reliability.engine.parsing import parse


class Expression:
    """A formula in the given names. It is NaN where undefined, as for the root of a negative number."""

    def __init__(self, text: str, names: Collection[str]) -> None:
        self.text = text
        self._steps = parse(text, names)
        self._inputs = {str(s.value): i for i, s in enumerate(self._steps) if s.operation == "name"}
        self._last_use = {argument: i for i, step in enumerate(self._steps) for argument in step.arguments}
        self.names = frozenset(self._inputs)
        self.smooth = all(OPERATIONS[step.operation].smooth for step in self._steps if step.arguments)
        self.is_comparison = self._steps[-1].operation in COMPARISONS

    def __len__(self) -> int:
        """The number of steps, as a measure of cost."""
        return len(self._steps)

    def __call__(self, values: Mapping[str, FloatArray]) -> FloatArray:
        return self._run(values, keep=False)[-1]

    def _run(self, values: Mapping[str, FloatArray], keep: bool) -> list[Any]:
        results: list[Any] = []
        with np.errstate(all="ignore"):
            for index, (operation, arguments, value) in enumerate(self._steps):
                if not arguments:
                    results.append(values[value] if isinstance(value, str) else np.float64(value))
                    continue
                results.append(OPERATIONS[operation].apply(*[results[each] for each in arguments]))
                for each in arguments:
                    if not keep and self._last_use[each] == index:
                        results[each] = None
        return results

    def with_gradient(
        self, values: Mapping[str, FloatArray], names: Collection[str]
    ) -> tuple[FloatArray, dict[str, FloatArray]]:
        """The value, and its derivative by each of `names` that it depends on.

        Automatic differentiation in one backward pass, so the cost does not grow with the number of names.
        """
        results = self._run(values, keep=True)
        varying = self._steps_that_depend_on(names)
        weights: dict[int, Any] = {len(results) - 1: np.float64(1.0)}
        with np.errstate(all="ignore"):
            for index in reversed(range(len(results))):
                operation, arguments, _ = self._steps[index]
                if not arguments or index not in weights:
                    continue
                weight = weights.pop(index)
                operands = [results[each] for each in arguments]
                for argument, pull in zip(arguments, OPERATIONS[operation].pulls, strict=True):
                    if pull is None or argument not in varying:
                        continue
                    share = pull(weight, results[index], *operands)
                    if not self.smooth:  # A branch that was not taken may be undefined.
                        share = np.where(weight == 0, 0.0, share)
                    weights[argument] = weights[argument] + share if argument in weights else share
        return results[-1], {
            name: weights[self._inputs[name]] for name in names if self._inputs.get(name) in weights
        }

    def _steps_that_depend_on(self, names: Collection[str]) -> set[int]:
        varying = {index for name, index in self._inputs.items() if name in names}
        for index, step in enumerate(self._steps):
            if not varying.isdisjoint(step.arguments):
                varying.add(index)
        return varying
