"""A generated inventory in NBI form."""

from pathlib import Path

import numpy as np
import pandas as pd

COLUMNS_OF_A_REAL_FILE = 123
CHUNK = 62_000


def generated_rows(first: int, count: int) -> pd.DataFrame:
    """Plausible values in the items that are read, and filler that brings a row to a real one's 430 bytes."""
    rng = np.random.default_rng(first)

    def pick(codes: str) -> np.ndarray:
        return rng.choice(codes.split(), count)

    def whole(low: int, high: int) -> np.ndarray:
        return rng.integers(low, high + 1, count)

    def text(word: str, width: int) -> list[str]:
        return [f"'{f'{word} {number}':{width}}'" for number in whole(1, 200_000)]

    def position(low: int, high: int) -> np.ndarray:
        return whole(low, high) * 10**6 + whole(0, 59) * 10**4 + whole(0, 5999)

    span = rng.lognormal(2.6, 0.6, count).round(1) + 1
    items = {
        "STATE_CODE_001": pick("01 06 17 19 20 24 29 31 39 48"),
        "STRUCTURE_NUMBER_008": [f"{number:015d}" for number in range(first + 1, first + count + 1)],
        "RECORD_TYPE_005A": "1",
        "COUNTY_CODE_003": whole(1, 99),
        "FEATURES_DESC_006A": text("CREEK", 24),
        "FACILITY_CARRIED_007": text("ROAD", 18),
        "LOCATION_009": text("NEAR JUNCTION", 25),
        "LAT_016": position(30, 47),
        "LONG_017": position(75, 120),
        "DETOUR_KILOS_019": whole(0, 40),
        "OWNER_022": pick("01 02 03 04"),
        "YEAR_BUILT_027": whole(1920, 2020),
        "ADT_029": rng.lognormal(6.5, 1.6, count).clip(0, 300_000).astype(int),
        "DESIGN_LOAD_031": pick("0 2 4 5 6 A"),
        "OPEN_CLOSED_POSTED_041": pick("A A A A A A A A P K"),
        "STRUCTURE_KIND_043A": whole(1, 7),
        "STRUCTURE_TYPE_043B": pick("01 02 04 05 10 19"),
        "MAIN_UNIT_SPANS_045": whole(1, 4),
        "MAX_SPAN_LEN_MT_048": span.round(1),
        "STRUCTURE_LEN_MT_049": (span * 2).round(1),
        "DECK_WIDTH_MT_052": whole(50, 200) / 10,
        **{
            name: whole(4, 9)
            for name in ("DECK_COND_058", "SUPERSTRUCTURE_COND_059", "SUBSTRUCTURE_COND_060")
        },
        "CULVERT_COND_062": "N",
        "OPR_RATING_METH_063": "1",
        "OPERATING_RATING_064": whole(150, 999) / 10,
        "DATE_OF_INSPECT_090": whole(1, 12) * 100 + whole(23, 24),
        "INSPECT_FREQ_MONTHS_091": 24,
        "PERCENT_ADT_TRUCK_109": whole(0, 30),
        "SCOUR_CRITICAL_113": pick("N 8 8 8 5 3 U"),
    }
    filler = {f"FILLER_{number}": whole(0, 30) for number in range(COLUMNS_OF_A_REAL_FILE - len(items))}
    return pd.DataFrame(items | filler)


def write_generated(file: Path, rows: int) -> None:
    for first in range(0, rows, CHUNK):
        generated_rows(first, min(CHUNK, rows - first)).to_csv(file, mode="a", header=not first, index=False)
