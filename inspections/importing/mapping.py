"""A column mapping: how an authority's own table becomes BetaSpan's fields."""

import json
import re
import tomllib
from typing import Any, Literal

import pydantic

from core.errors import InputError, did_you_mean
from core.tables import Problems, Source
from core.tables.text import clean, open_text
from core.units import convert
from inspections.condition import RATED
from inspections.importing.network import RECORDS

INVENTORY_FIELDS = RECORDS["bridges"].values
INSPECTION_FIELDS = ("date", *RATED, "condition", "scale", "notes")
FIELDS = ("bridge_id", *INVENTORY_FIELDS, "former_ids", *INSPECTION_FIELDS)
WORDED_FIELDS = tuple(name for name in INVENTORY_FIELDS if RECORDS["bridges"].field(name).choices)
UNITS = {"max_span_m": "m", "length_m": "m", "width_m": "m", "detour_km": "km", "truck_percent": "%"}
YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)")
MAX_MAPPING_BYTES = 200_000


class Mapping(pydantic.BaseModel):
    """`columns` gives the file's header for each field, and `units` the file's unit where it is not ours.

    `yearly` gives, for a component, the form of the headers that hold one year each, such as "BCI {year}".
    `words` translates the file's words for a field with choices. `scale` is that of all the ratings.
    """

    model_config = pydantic.ConfigDict(extra="forbid", frozen=True)

    scale: str = "nbi"
    date_order: Literal["", "dmy", "mdy"] = ""
    decimal: Literal["", "point", "comma"] = ""
    columns: dict[str, str]
    units: dict[str, str] = {}
    yearly: dict[str, str] = {}
    words: dict[str, dict[str, str]] = {}

    @pydantic.model_validator(mode="after")
    def _check(self) -> "Mapping":
        for section, known in (
            ("columns", FIELDS),
            ("units", UNITS),
            ("yearly", RATED),
            ("words", WORDED_FIELDS),
        ):
            for name in getattr(self, section).keys() - set(known):
                raise InputError(f"'{name}' cannot stand under {section}.{did_you_mean(name, known)}")
        if not self.columns.get("bridge_id"):
            raise InputError("Say which column holds bridge_id, the bridge's number.")
        entries = [self.columns, self.units, self.yearly, *self.words.values()]
        if any(text != clean(text) for pairs in entries for pair in pairs.items() for text in pair):
            raise InputError("A header or word has spaces around it, or a control character.")
        for name in self.units:
            self.factor(name)
        if any(form.count("{year}") != 1 for form in self.yearly.values()):
            raise InputError("Each header under yearly needs {year} once, as in 'BCI {year}'.")
        for name, words in self.words.items():
            choices = dict(RECORDS["bridges"].field(name).choices)
            for value in set(words.values()) - {"", *choices}:
                raise InputError(f"'{value}' is not one of the words for {name}: {', '.join(choices)}.")
        return self

    def describe(self) -> str:
        columns = [
            f"{name} from '{header}'" for name, header in [*self.columns.items(), *self.yearly.items()]
        ]
        units = [f"{name} in {unit}" for name, unit in self.units.items()]
        return ", ".join([*columns, *units, f"ratings on the scale {self.scale}"])

    def as_toml(self) -> str:
        def text(value: str) -> str:
            return json.dumps(value, ensure_ascii=False)

        settings = {"scale": self.scale, "date_order": self.date_order, "decimal": self.decimal}
        lines = [f"{name} = {text(value)}" for name, value in settings.items() if value]
        for section in ("columns", "units", "yearly"):
            if entries := getattr(self, section):
                lines += ["", f"[{section}]", *(f"{name} = {text(value)}" for name, value in entries.items())]
        for name, words in self.words.items():
            lines += [
                "",
                f"[words.{name}]",
                *(f"{text(word)} = {text(value)}" for word, value in words.items()),
            ]
        return "\n".join(lines)

    def factor(self, name: str) -> float:
        """What turns the file's figure for a field into our unit."""
        return convert(1.0, self.units[name], UNITS[name]) if name in self.units else 1.0


def mapping_from(definition: Any, name: str = "The mapping") -> Mapping:
    try:
        return Mapping.model_validate(definition)
    except pydantic.ValidationError as error:
        causes = (
            f"{'.'.join(map(str, item['loc']))} {item['msg'].removeprefix('Value error, ')}".strip()
            for item in error.errors()
        )
        raise InputError(f"{name}: {' '.join(causes)}") from error


def read_mapping(source: Source) -> Mapping:
    """A mapping from a TOML or JSON file."""
    if len(source.data) > MAX_MAPPING_BYTES:
        raise InputError(f"{source.name}: a mapping is at most {MAX_MAPPING_BYTES // 1000} kB.")
    text = open_text(source, "", Problems(source.name)).read()
    try:
        definition = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.name}: this is not a mapping in TOML or JSON ({error}).") from error
    return mapping_from(definition, source.name)


def header_form(header: str) -> str | None:
    """ "BCI {year}" for the header "BCI 2013"; None unless the header holds exactly one year."""
    form, years = YEAR.subn("{year}", header)
    return form if years == 1 else None


def year_headers(headers: list[str], form: str) -> dict[int, str]:
    """The headers that have the form, by their year."""
    found = ((YEAR.search(header), header) for header in headers)
    wanted = "".join(form.casefold().split())
    return {
        int(year[0]): header
        for year, header in found
        if year and "".join((header_form(header) or "").casefold().split()) == wanted
    }
