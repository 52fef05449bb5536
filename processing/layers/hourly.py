"""Results by hour as features with times, for QGIS's temporal controller."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from ...engine.analysis.fire_results import Band
from ...engine.errors import InputError
from ...engine.fields import Field
from ..translation import tr
from .coordinates import Crs
from .writing import Features, new_points

HOURLY_NODE_FIELDS = (
    Field("id", str, "ID"),
    Field("hour", int, "Hour after the earthquake"),
    Field("start_time", datetime, "From"),
    Field("end_time", datetime, "Until"),
    Field("service_share", float, "Nodal serviceability: share of demand delivered (0-1)"),
    Field("service_ci95", float, "Half-width of its 95 % confidence interval"),
)

_MOST_FEATURES = 3_000_000


def check_size(nodes: pd.DataFrame, hours: int) -> None:
    if (count := hours * int((nodes["type"] == "junction").sum())) > _MOST_FEATURES:
        raise InputError(
            tr(
                "The layer by hour would have {count:,} points, and the limit is {limit:,}. "
                "Simulate fewer hours, or leave that output out."
            ).format(count=count, limit=_MOST_FEATURES)
        )


def hourly_nodes(nodes: pd.DataFrame, nodal: Band, start: datetime, crs: Crs) -> Features:
    """A point for each junction in each hour."""
    rows, hours = np.flatnonzero(nodes["type"] == "junction"), len(nodal.mean)
    hour = np.repeat(np.arange(hours), len(rows))
    times = np.array([start + timedelta(hours=each) for each in range(hours + 1)], dtype=object)
    table = nodes[["id", "x", "y"]].iloc[np.tile(rows, hours)].reset_index(drop=True)
    table = table.assign(
        hour=hour + 1,
        start_time=pd.Series(times[hour], dtype=object),
        end_time=pd.Series(times[hour + 1], dtype=object),
        service_share=nodal.mean[:, rows].ravel(),
        service_ci95=nodal.ci95[:, rows].ravel(),
    )
    return new_points(table, HOURLY_NODE_FIELDS, crs)
