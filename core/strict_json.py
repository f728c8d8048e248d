"""Results as JSON that every parser accepts."""

import math
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """`value` with numpy types as Python's and NaN or infinity as None, so that it is strict JSON."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
