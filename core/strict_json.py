"""Results as JSON that every parser accepts."""

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """`value` with numpy types as Python's, dataclasses as dicts, and NaN or infinity as None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def json_list(batches: Iterable[Sequence[Any]]) -> Iterator[bytes]:
    """One list from several, in chunks, with an item to a line. Dates become text."""
    encode, separator = json.JSONEncoder(allow_nan=False, default=str).encode, "\n"
    yield b"["
    for batch in filter(None, batches):
        yield (separator + ",\n".join(map(encode, batch))).encode()
        separator = ",\n"
    yield b"\n]"


def point_feature(
    longitude: float | None, latitude: float | None, properties: dict[str, Any]
) -> dict[str, Any]:
    position = [longitude, latitude]
    point = None if None in position else {"type": "Point", "coordinates": position}
    return {"type": "Feature", "geometry": point, "properties": properties}


def feature_collection(
    features: Iterable[Sequence[Any]], **beside: Iterable[Sequence[Any]]
) -> Iterator[bytes]:
    """GeoJSON from batches. Other lists may stand beside the features, where a GIS ignores them (RFC 7946, 6.1)."""
    yield b'{"type": "FeatureCollection"'
    for name, batches in {"features": features, **beside}.items():
        yield f', "{name}": '.encode()
        yield from json_list(batches)
    yield b"}\n"
