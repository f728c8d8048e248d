"""Several limit states over shared variables, of which any one fails the structure."""

from pydantic import Field

from core.errors import InputError
from reliability.engine.limits import MAX_LIMIT_STATES
from reliability.engine.model import Model
from reliability.engine.result import Result
from reliability.engine.schema import at
from reliability.engine.series import analyse_series, any_fails
from reliability.engine.settings import Settings
from reliability.modelfiles.kinds.limit_state import LimitStateFile


class SeriesFile(LimitStateFile):
    limit_states: dict[str, str] = Field(min_length=2, max_length=MAX_LIMIT_STATES)

    def margin(self) -> str:
        if self.limit_state or self.ready_made:
            raise InputError("A series system takes limit_states, and neither limit_state nor ready_made.")
        variables = self.distributions()
        for name, text in self.limit_states.items():
            with at(f"limit_states.{name}"):
                Model(text, variables, self.constants)
        return any_fails(self.limit_states)

    def solve(self, model: Model, method: str, settings: Settings) -> Result:
        return analyse_series(model, self.limit_states, method, settings)


KIND = SeriesFile
