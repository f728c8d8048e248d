"""A compensation case from a model file, whose hazard curve may be in a file beside it."""

from pathlib import Path

from pydantic import Field

from core.errors import InputError
from core.tables import read_table
from planning.economics.compensation_case import Case
from reliability.engine.schema import Table, at
from reliability.modelfiles import read_document, validate
from reliability.structures.hazard import HazardCurve, IntensityMeasure
from reliability.structures.hazard_files import HEADERS, read_hazard_table


class HazardFile(Table):
    """`site` counts the file's sites from 1. `measure` supplies what a USGS file leaves out."""

    file: str = Field(pattern=r"^[^\x00]+$")
    site: int | None = Field(default=None, ge=1)
    measure: IntensityMeasure | None = None

    def read(self, folder: Path) -> HazardCurve:
        table = read_table(folder / self.file, expected=HEADERS)
        sites = read_hazard_table(table, self.file)
        table.problems.raise_errors()
        if (self.site or 1) > len(sites) or (self.site is None and len(sites) > 1):
            raise InputError(
                f"{self.file} holds {len(sites)} sites. Choose one with `site`, counting from 1."
            )
        curve = sites[(self.site or 1) - 1].curve
        if self.measure and curve.measure not in (None, self.measure):
            raise InputError(f"{self.file} is for {curve.measure}, not for {self.measure}.")
        return curve.model_copy(update={"measure": curve.measure or self.measure})


def read_case(path: str | Path) -> Case:
    """The case in a TOML or JSON file."""
    document = read_document(path)
    hazard = document.get("hazard")
    with at(str(path)):
        if isinstance(hazard, dict) and "file" in hazard:
            with at("hazard"):
                document["hazard"] = validate(HazardFile, hazard).read(Path(path).parent)
        return validate(Case, document)
