"""From the bytes of a model file to a checked model, with errors that name their place."""

import codecs
import json
import pkgutil
import tomllib
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from core.errors import InputError, did_you_mean
from reliability.engine.limits import MAX_FILE_BYTES
from reliability.engine.schema import at
from reliability.modelfiles import kinds
from reliability.modelfiles.base import ModelFile

Schema = TypeVar("Schema", bound=BaseModel)

_ERRORS_SHOWN = 20
_LONGEST_QUOTE = 60


def _text(name: str, content: bytes) -> str:
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name}, line {line}: the text is not UTF-8. Save the file as UTF-8.") from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key '{key[:_LONGEST_QUOTE]}' is given twice")
        table[key] = value
    return table


def decode_document(name: str, content: bytes) -> dict[str, Any]:
    """The plain data of a TOML or JSON file called `name`."""
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{name}: a model file may hold at most {MAX_FILE_BYTES:,} bytes.")
    text = _text(name, content)
    is_json = text.lstrip().startswith("{") or name.lower().endswith(".json")
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{name}: the file is nested too deeply.") from None
    except ValueError as error:
        raise InputError(f"{name}: this is not valid {'JSON' if is_json else 'TOML'}: {error}.") from error
    if not isinstance(document, dict) or not document:
        raise InputError(f"{name}: the file holds no model. It must be a table of keys and values.")
    return document


def read_document(path: str | Path) -> dict[str, Any]:
    """The plain data of the TOML or JSON file at `path`."""
    try:
        with Path(path).open("rb") as file:
            return decode_document(str(path), file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from error


def _keys(schema: type[BaseModel]) -> set[str]:
    description = schema.model_json_schema()
    tables = [description, *description.get("$defs", {}).values()]
    return {key for table in tables for key in table.get("properties", ())}


def _describe(error: ErrorDetails, schema: type[BaseModel]) -> str:
    parts = [
        f"[{part + 1}]" if isinstance(part, int) else f".{part[:_LONGEST_QUOTE]}" for part in error["loc"]
    ]
    place = "".join(parts).removeprefix(".")
    if error["type"] == "extra_forbidden":
        key = str(error["loc"][-1])[:_LONGEST_QUOTE]
        cause = f"unknown key.{did_you_mean(key, _keys(schema) - {key})}"
    elif error["type"] == "missing":
        cause = "this is required."
    elif error["type"] == "too_long":
        cause = f"may have at most {error['ctx']['max_length']:,} items."
    elif error["type"] == "too_short":
        cause = f"needs at least {error['ctx']['min_length']:,} item{'s' * (error['ctx']['min_length'] > 1)}."
    elif error["type"] == "value_error":
        cause = str(error["ctx"]["error"])
    else:
        wanted = "should be a table" if error["type"] == "model_type" else error["msg"].removeprefix("Input ")
        given = error["input"]
        cause = (
            f"{wanted}." if isinstance(given, dict | list) else f"{wanted}, not {given!r:.{_LONGEST_QUOTE}}."
        )
    return f"{place}: {cause}" if place else cause


def validate(schema: type[Schema], document: Mapping[str, Any]) -> Schema:
    """`document` as `schema`. The `InputError` lists every fault by its key; lists count from 1."""
    try:
        return schema.model_validate(document)
    except ValidationError as error:
        lines = [_describe(each, schema) for each in error.errors()[:_ERRORS_SHOWN]]
        if error.error_count() > _ERRORS_SHOWN:
            lines.append(f"There are {error.error_count() - _ERRORS_SHOWN} more faults.")
        raise InputError("\n".join(lines)) from error


def kind_names() -> list[str]:
    return sorted(module.name.replace("_", "-") for module in pkgutil.iter_modules(kinds.__path__))


def _check_characters(document: Mapping[str, Any]) -> None:
    """JSON can spell characters that no database or page can hold."""
    try:
        storable = b"\\u0000" not in json.dumps(document, ensure_ascii=False, default=str).encode()
    except UnicodeEncodeError:
        storable = False
    except RecursionError:
        raise InputError("The model is nested too deeply.") from None
    if not storable:
        raise InputError("The model holds a character that is not text.")


def parse_document(document: Mapping[str, Any]) -> ModelFile:
    """The checked model that `document` describes."""
    _check_characters(document)
    kind = document.get("kind", "limit-state")
    if kind not in kind_names():
        raise InputError(f"kind: {kind!r:.{_LONGEST_QUOTE}} is not one of {', '.join(kind_names())}.")
    model: ModelFile = validate(import_module(f"{kinds.__name__}.{kind.replace('-', '_')}").KIND, document)
    model.check()
    return model


def read_model_file(path: str | Path) -> ModelFile:
    """The checked model in the TOML or JSON file at `path`."""
    document = read_document(path)
    with at(str(path)):
        return parse_document(document)
