"""The national bridge elements by number (AASHTO Manual for Bridge Element Inspection), and their units."""

import pandas as pd

from core.tables import Column, Number, Problems, Text
from core.units import FOOT
from inspections.importing.network import STATES
from inspections.importing.readers.fields import check_quantities
from inspections.importing.readers.us_columns import plain_code

MATERIALS = ("Steel", "Prestressed concrete", "Reinforced concrete", "Timber", "Masonry", "Other")
# The part, its component and unit, and its number in each of MATERIALS (0 where there is none).
BY_MATERIAL = (
    ("deck", "deck", "m²", (0, 13, 12, 31, 0, 60)),
    ("top flange", "deck", "m²", (0, 15, 16, 0, 0, 0)),
    ("slab", "deck", "m²", (0, 39, 38, 54, 0, 65)),
    ("box girder", "superstructure", "m", (102, 104, 105, 0, 0, 106)),
    ("girder", "superstructure", "m", (107, 109, 110, 111, 0, 112)),
    ("stringer", "superstructure", "m", (113, 115, 116, 117, 0, 118)),
    ("truss", "superstructure", "m", (120, 0, 0, 135, 0, 136)),
    ("arch", "superstructure", "m", (141, 143, 144, 146, 145, 142)),
    ("main cable", "superstructure", "m", (147, 0, 0, 0, 0, 0)),
    ("secondary cable", "superstructure", "each", (148, 0, 0, 0, 0, 149)),
    ("floor beam", "superstructure", "m", (152, 154, 155, 156, 0, 157)),
    ("pin or pin and hanger", "superstructure", "each", (161, 0, 0, 0, 0, 0)),
    ("gusset plate", "superstructure", "each", (162, 0, 0, 0, 0, 0)),
    ("column", "substructure", "each", (202, 204, 205, 206, 0, 203)),
    ("trestle", "substructure", "m", (207, 0, 0, 208, 0, 0)),
    ("pier wall", "substructure", "m", (0, 0, 210, 212, 213, 211)),
    ("abutment", "substructure", "m", (219, 0, 215, 216, 217, 218)),
    ("pile cap or footing", "substructure", "m", (0, 0, 220, 0, 0, 0)),
    ("pile", "substructure", "each", (225, 226, 227, 228, 0, 229)),
    ("pier cap", "substructure", "m", (231, 233, 234, 235, 0, 236)),
    ("culvert", "culvert", "m", (240, 245, 241, 242, 244, 243)),
    ("approach slab", "", "m²", (0, 320, 321, 0, 0, 0)),
    ("railing", "", "m", (330, 0, 331, 332, 334, 333)),
)
JOINTS = ("Strip seal", "Poured", "Compression", "Sealed assembly", "Open", "Unsealed assembly", "Other")
BEARINGS = ("Elastomeric", "Movable", "Enclosed", "Fixed", "Pot", "Disc", "Other")
CATALOGUE = {
    **{
        number: (f"{material} {part}", component, unit)
        for part, component, unit, numbers in BY_MATERIAL
        for material, number in zip(MATERIALS, numbers, strict=True)
        if number
    },
    **{number: (f"{kind} joint", "", "m") for number, kind in enumerate(JOINTS, 300)},
    **{number: (f"{kind} bearing", "", "each") for number, kind in enumerate(BEARINGS, 310)},
    28: ("Steel open grid deck", "deck", "m²"),
    29: ("Steel filled grid deck", "deck", "m²"),
    30: ("Steel corrugated or orthotropic deck", "deck", "m²"),
    510: ("Wearing surface", "", "m²"),
    515: ("Steel protective coating", "", "m²"),
    520: ("Reinforcement protection", "", "m²"),
    521: ("Concrete protective coating", "", "m²"),
}
FROM_US_UNITS = {"m": FOOT, "m²": FOOT**2, "each": 1.0, "": 1.0}


def element_columns(code: str, parent: str, quantity: str, states: list[str]) -> list[Column]:
    """The columns of element records, given the file's name for each."""
    return [
        Text("code", header=code, required=True, max_length=30),
        Text("parent_code", header=parent, max_length=30),
        Number("quantity", header=quantity, low=0, high=1e9),
        *(Number(name, header=header, low=0, high=1e9) for name, header in zip(STATES, states, strict=True)),
    ]


def described(rows: pd.DataFrame, quantity_header: str, problems: Problems) -> pd.DataFrame:
    """The rows with name, component and SI quantities. An agency's own element keeps its figures, with no unit."""
    rows = check_quantities(rows, quantity_header, problems)
    codes = rows["code"].map(plain_code)
    known = pd.DataFrame.from_dict(CATALOGUE, "index", columns=["name", "component", "unit"]).rename(
        index=str
    )
    facts = known.reindex(codes).fillna("").set_axis(rows.index)
    factor = facts["unit"].map(FROM_US_UNITS).astype(float)
    quantities = {name: (rows[name] * factor).round(8) for name in ("quantity", *STATES)}
    parents = rows["parent_code"].map(plain_code).replace("0", "")
    return rows.assign(code=codes, parent_code=parents, **quantities).join(facts)
