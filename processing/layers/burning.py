"""Buildings with their fire risk, and one scenario's spread for QGIS's temporal controller."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from ...engine.analysis.urban_fire.results import BUILDING_RISK_FIELDS
from ...engine.fields import Field
from .reading import Layer
from .writing import Features, columns_of, extended

SPREAD_FIELDS = (
    Field("id", str, "ID"),
    Field("scenario", int, "Scenario"),
    Field("state", str, "State (burning or burnt)"),
    Field("start_time", datetime, "From"),
    Field("end_time", datetime, "Until"),
    Field("lit_min", float, "Catches fire (minutes from the start)"),
    Field("out_min", float, "Put out or burnt out (minutes from the start)"),
    Field("is_origin", int, "A fire starts here (1 yes, 0 no)"),
    Field("water_m3", float, "Water put on it (m³)"),
)

_START = datetime(2000, 1, 1)
_AFTERMATH_MIN = 30.0


def extended_buildings(layer: Layer, added: pd.DataFrame) -> Features:
    return extended(layer, added, BUILDING_RISK_FIELDS)


def spread_features(layer: Layer, spread: pd.DataFrame, scenario: int) -> Features:
    """Each building twice: while it burns, and from then on. With time off, the later shows."""
    last_min = spread["out_min"].max() + _AFTERMATH_MIN
    table = pd.concat(
        [
            spread.assign(state="burning", start=spread["lit_min"], end=spread["out_min"]),
            spread.assign(state="burnt", start=spread["out_min"], end=last_min),
        ]
    )
    for name in ("start", "end"):
        times = [_START + timedelta(seconds=np.round(60 * minute)) for minute in table[name]]
        table[f"{name}_time"] = pd.Series(times, table.index, object)
    columns = columns_of(table.assign(scenario=scenario), SPREAD_FIELDS)
    shapes = [layer.geometries[row] for row in table.index]
    return Features(columns, shapes, layer.wkb_type, layer.crs)
