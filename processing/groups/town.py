"""A layer of buildings, with all that decides how each burns and what is lost with it."""

from typing import NamedTuple

import pandas as pd

from ... import compat
from ...engine.fire.urban.town import TownOptions
from ...engine.tables.cells import letters
from .. import parameters
from ..inputs import Inputs
from ..layers import cells, footprints
from ..layers.planes import Plane
from ..layers.reading import Layer
from ..parameters import Parameter, advanced
from ..translation import tr
from .buildings import STOREY_NAMES
from .property import VALUE_NAMES, value_parameters

_FOOT_M = 0.3048
_TALLEST_USUAL_M = 9.0


class _Number(NamedTuple):
    parameter: str
    names: tuple[str, ...]  # looked for if no field is chosen
    length_power: int = 0


_NUMBERS = {
    "floor_area_m2": _Number("FLOOR_AREA_FIELD", ("floor_area_m2", "floor_area"), 2),
    "height_m": _Number("HEIGHT_FIELD", ("height_m", "height", "building_height"), 1),
    "storeys": _Number("STOREYS_FIELD", STOREY_NAMES),
    "occupants": _Number(
        "OCCUPANTS_FIELD", ("occupants", "population", "pop", "residents", "people")
    ),
    "value": _Number("VALUE_FIELD", VALUE_NAMES),
    "ohc": _Number("OHC_FIELD", ("ohc",)),
    "ccn": _Number("CCN_FIELD", ("ccn",)),
    "exposure_factor": _Number("EXPOSURE_FIELD", ("exposure_factor", "ef")),
}
_USE_NAMES = ("use", "building_use", "occupancy", "facility_type", "facility_t", "building")


def town_parameters() -> list[Parameter]:
    """BUILDINGS, their fields, and what stands in for those."""

    def field(name: str, label: str, help_text: str) -> Parameter:
        return parameters.field(f"{name}_FIELD", label, help_text, "BUILDINGS")

    buildings = parameters.layer(
        "BUILDINGS",
        tr("Buildings"),
        tr(
            "Footprints in any CRS. Fields called use, occupants, value, floor_area_m2, height_m, "
            "storeys, ohc, ccn and exposure_factor are used if they are there."
        ),
        compat.POLYGON_SOURCE,
    )
    use = tr("Words such as house, apartments, warehouse or shop. A blank counts as a home.")
    people = tr("The people displaced if it burns. Otherwise homes get them by floor area.")
    ohc = tr("NFPA 1142's: 3 (severe) to 7 (light). Otherwise homes 7, industry 4 and others 5.")
    ccn = tr("NFPA 1142's: 0.5 (fire-resistive) to 1.5 (timber).")
    exposure = tr("Otherwise 1.5 where another building is within 15 m, and 1 elsewhere.")
    rare = [
        field("FLOOR_AREA", tr("Their field of floor area"), tr("Or footprint times storeys.")),
        field("HEIGHT", tr("Their field of height"), tr("Otherwise 3 m for each storey.")),
        parameters.choice(
            "BUILDING_UNITS",
            tr("Units of those two fields"),
            tr("Fields called floor_area_m2 and height_m are always metric."),
            [tr("Metres"), tr("Feet")],
        ),
        field("OHC", tr("Their field of occupancy hazard class (OHC)"), ohc),
        field("CCN", tr("Their field of construction class number (CCN)"), ccn),
        field("EXPOSURE", tr("Their field of exposure factor"), exposure),
        parameters.number(
            "DEFAULT_CCN",
            tr("CCN, where it is not given"),
            ccn,
            default=TownOptions.ccn,
            limits=(0.5, 1.5),
        ),
        parameters.number(
            "FLOOR_PER_RESIDENT",
            tr("Floor area of a home for each occupant (m²)"),
            tr("Used where occupants are not given."),
            default=TownOptions.floor_per_resident_m2,
            limits=(1, 1000),
        ),
        parameters.number(
            "WIDEST_GAP",
            tr("Widest gap that fire crosses (m)"),
            tr("Hamada's equations have no limit. This assumption decides which streets stop it."),
            default=TownOptions.widest_gap_m,
            limits=(0, 100),
        ),
    ]
    return [
        buildings,
        field("USE", tr("Their field of use"), use),
        field("OCCUPANTS", tr("Their field of occupants"), people),
        *value_parameters(),
        *map(advanced, rare),
    ]


def read_town_options(inputs: Inputs) -> TownOptions:
    return TownOptions(
        widest_gap_m=inputs.number("WIDEST_GAP"),
        storeys=inputs.number("DEFAULT_STOREYS"),
        floor_per_resident_m2=inputs.number("FLOOR_PER_RESIDENT"),
        value_per_m2=inputs.number("VALUE_PER_M2"),
        ccn=inputs.number("DEFAULT_CCN"),
    )


def read_town(inputs: Inputs, layer: Layer, plane: Plane) -> pd.DataFrame:
    """The table that `Town` takes, with a row for each feature."""
    layer.require_geometry(compat.POLYGON_GEOMETRY, tr("footprints"))
    used, unit_m = [], inputs.choice("BUILDING_UNITS", (1.0, _FOOT_M))

    def find(parameter: str, names: tuple[str, ...]) -> str:
        if chosen := inputs.text(parameter):
            return layer.field_name(chosen)
        return cells.preferred_field(layer, names)

    ids = cells.texts(layer, cells.first_field(layer, "id"))
    table = pd.DataFrame({"id": [text or str(row) for row, text in enumerate(ids, 1)]})
    table["footprint"] = footprints.outlines_m(layer, plane)
    if field := find("USE_FIELD", _USE_NAMES):
        table["use"] = cells.texts(layer, field)
        used.append(f"use from '{field}'")
    for name, number in _NUMBERS.items():
        if field := find(number.parameter, number.names):
            scale = 1.0 if letters(field) == letters(name) else unit_m**number.length_power
            table[name] = scale * cells.numbers(layer, field)
            used.append(f"{name} from '{field}'")
            is_doubtful = name == "height_m" and scale == 1 and letters(field) != "heightm"
            if is_doubtful and (table[name] > _TALLEST_USUAL_M).mean() > 0.5:
                inputs.progress.warn(
                    tr(
                        "By the field '{}', most buildings are over {:g} m tall. If it is in "
                        "feet, choose that under Advanced."
                    ).format(field, _TALLEST_USUAL_M)
                )
    if used:
        inputs.progress.info(tr("Of the buildings, read {}.").format(", ".join(used)))
    return table
