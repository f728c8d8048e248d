"""Reading a JSON request within stated limits."""

import json
from typing import IO, Any

from django.conf import settings
from rest_framework import exceptions, parsers

MAX_DEPTH = 20


class JSONParser(parsers.JSONParser):
    """Refuses, for every route at once, what no field could store."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        content = stream.read(limit + 1)
        if len(content) > limit:
            raise exceptions.ParseError(
                f"A JSON request may hold {limit / 2**20:g} MB. Upload larger data as a file."
            )
        try:
            data = json.loads(content)
            _check(data, MAX_DEPTH)
        except RecursionError:
            raise exceptions.ParseError(f"The JSON is nested more than {MAX_DEPTH} deep.") from None
        except ValueError as error:
            raise exceptions.ParseError(f"The JSON cannot be read: {error}") from None
        return data


def _check(value: Any, depth: int) -> None:
    if isinstance(value, dict | list):
        if depth == 0:
            raise RecursionError
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(item, depth - 1)
    elif isinstance(value, str):
        if b"\0" in value.encode():  # encoding also refuses half of a surrogate pair
            raise ValueError("a text holds a null character")
    elif isinstance(value, int | float) and not abs(value) <= 1e308:
        raise ValueError("a number is not finite")
