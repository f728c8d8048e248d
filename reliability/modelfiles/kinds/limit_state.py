"""The default kind: one limit state over random variables."""

from pydantic import Field

from core.errors import InputError
from reliability.engine.analysis import analyse_with
from reliability.engine.expression import Expression
from reliability.engine.limits import MAX_CONSTANTS, MAX_VARIABLES
from reliability.engine.marginal import Distribution
from reliability.engine.model import LimitStateFunction, Model, check_name
from reliability.engine.result import Result
from reliability.engine.schema import Number, Positive, at
from reliability.engine.settings import Settings
from reliability.modelfiles.base import ModelFile
from reliability.modelfiles.variables import Variable


class LimitStateFile(ModelFile):
    """A kind that subclasses this can be stored as a bridge's assessment."""

    limit_state: str = ""
    variables: dict[str, Variable] = Field(min_length=1, max_length=MAX_VARIABLES)
    constants: dict[str, Number] = Field(default={}, max_length=MAX_CONSTANTS)
    correlations: list[tuple[str, str, Number]] = []
    reference_period_years: Positive = 1.0
    resistance: str = ""
    """The variable or constant that deterioration scales."""

    @property
    def costly(self) -> bool:
        """Whether the limit state is too slow to simulate."""
        return False

    def checked_expression(self, key: str, text: str) -> str:
        with at(key):
            Expression(text, {*self.variables, *self.constants})
        return text

    def margin(self) -> str | LimitStateFunction:
        """The limit state, as `Model` takes it."""
        if not self.limit_state:
            raise InputError("limit_state: this is required.")
        return self.checked_expression("limit_state", self.limit_state)

    def distributions(self) -> dict[str, Distribution]:
        built = {}
        for name, variable in self.variables.items():
            with at("variables"):
                check_name(name)
            with at(f"variables.{name}"):
                built[name] = variable.build(self.reference_period_years)
        return built

    def design_model(self) -> Model:
        """The model as designed, before any measurement or construction error."""
        variables = self.distributions()
        return Model(self.margin(), variables, self.constants, self.correlations, self.reference_period_years)

    def check(self) -> None:
        model = self.design_model()
        if self.resistance and self.resistance not in self.constants:
            with at("resistance"):
                model.variable(self.resistance)

    def solve(self, model: Model, method: str, settings: Settings) -> Result:
        """Analyses the design model, or one made from it."""
        return analyse_with(model, method, settings)

    def analyse(self, method: str, settings: Settings) -> Result:
        return self.solve(self.design_model(), method, settings)


KIND = LimitStateFile
