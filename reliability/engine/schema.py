"""The base of every table in a model file."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from core.errors import InputError

Number = Annotated[float, Field(strict=True)]
"""A finite number. Text and true/false are refused."""
Positive = Annotated[float, Field(strict=True, gt=0)]


class Table(BaseModel):
    """An unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Puts `place`, a file or a key, in front of the message of an `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error
