"""The default kind: one limit state over random variables."""

from dataclasses import replace

from pydantic import Field

from core.errors import InputError
from reliability.engine.analysis import analyse_with
from reliability.engine.expression import Expression
from reliability.engine.human_errors import ErrorSpec, check_errors, readings_of, with_errors
from reliability.engine.limits import MAX_CONSTANTS, MAX_MEASUREMENTS, MAX_VARIABLES
from reliability.engine.marginal import Distribution
from reliability.engine.model import LimitStateFunction, Model, check_name
from reliability.engine.reporting import warned
from reliability.engine.result import Result
from reliability.engine.schema import Number, Positive, at
from reliability.engine.settings import Settings
from reliability.engine.updating import Measurement, apply_measurements
from reliability.modelfiles.base import ModelFile
from reliability.modelfiles.variables import Variable
from reliability.structures import catalogue
from reliability.structures.checks import Factors
from reliability.structures.semi_probabilistic import safety_ratio


class LimitStateFile(ModelFile):
    """A kind that subclasses this can be stored as a bridge's assessment."""

    limit_state: str = ""
    ready_made: str = ""
    """The name of a limit state in the catalogue, in place of `limit_state`."""
    variables: dict[str, Variable] = Field(min_length=1, max_length=MAX_VARIABLES)
    constants: dict[str, Number] = Field(default={}, max_length=MAX_CONSTANTS)
    correlations: list[tuple[str, str, Number]] = []
    reference_period_years: Positive = 1.0
    measurements: list[Measurement] = Field(default=[], max_length=MAX_MEASUREMENTS)
    errors: list[ErrorSpec] = []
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
        if self.ready_made and self.limit_state:
            raise InputError("Give either limit_state or ready_made, not both.")
        if self.ready_made:
            with at("ready_made"):
                margin = catalogue.limit_state(self.ready_made, {*self.variables, *self.constants})
            return lambda **values: margin(values)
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

    def measured_model(self) -> tuple[Model, list[str]]:
        """The model after the file's measurements, with a warning for each that conflicts with the design."""
        model = self.design_model()
        with at("measurements"):
            return apply_measurements(model, self.measurements)

    def check(self) -> None:
        model, _ = self.measured_model()
        with at("errors"):
            check_errors(model, [each.possible_error() for each in self.errors])
        if self.resistance and self.resistance not in self.constants:
            with at("resistance"):
                model.variable(self.resistance)

    def solve(self, model: Model, method: str, settings: Settings) -> Result:
        """Analyses the design model, or one made from it."""
        return analyse_with(model, method, settings)

    def analyse(self, method: str, settings: Settings) -> Result:
        model, conflicts = self.measured_model()
        result = warned(self.solve(model, method, settings), *conflicts)
        if self.ready_made:
            ratio = safety_ratio(self.ready_made, model, Factors())
            result = replace(result, extras={**result.extras, "safety_ratio": ratio})
        if not self.errors:
            return result
        errors = [each.possible_error() for each in self.errors]
        readings = readings_of(self.design_model(), self.measurements)
        return with_errors(model, result, errors, readings=readings, settings=settings, costly=self.costly)


KIND = LimitStateFile
