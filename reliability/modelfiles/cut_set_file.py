"""What the two kinds of model that end in cut sets, `system` and `deck`, have in common."""

from abc import abstractmethod
from dataclasses import replace

from reliability.engine.result import Result
from reliability.engine.settings import Settings
from reliability.modelfiles.base import ModelFile
from reliability.structures.deck.conditions import NO_BRIDGE, Context
from reliability.structures.deck.description import Deterioration
from reliability.structures.deck.system import Forecast


class CutSetFile(ModelFile, Deterioration):
    @abstractmethod
    def forecast(self, context: Context) -> Forecast:
        """The components' probabilities of damage. It is quick, and raises what `solve` would for bad input."""

    @abstractmethod
    def solve(self, settings: Settings, context: Context) -> Result:
        """The answer, with what a bridge adds to the model."""

    def analyse(self, method: str, settings: Settings) -> Result:
        result = self.solve(settings, NO_BRIDGE)
        if method == "auto":
            return result
        ignored = f"The method '{method}' is for limit states; cut sets are combined without it."
        return replace(result, warnings=(*result.warnings, ignored))
