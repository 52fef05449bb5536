"""Urban fire risk on Micropolis: everyday fires, on one thread, in seconds of processor time."""

import time

import numpy as np
import pandas as pd
from osgeo import ogr
from shapely import affinity, wkt

from ..engine.analysis.monte_carlo import Sampling
from ..engine.analysis.urban_fire.estimates import Losses
from ..engine.analysis.urban_fire.hazards import Everyday
from ..engine.analysis.urban_fire.risk import prepare
from ..engine.fire.urban.brigade import Response
from ..engine.fire.urban.town import Town
from ..engine.fire.urban.wind import WindRose
from ..engine.hydraulics.constants import FOOT_M
from ..engine.hydraulics.options import HydraulicOptions
from ..engine.network.model import Network
from .networks import DATA, SILENT, public_network

HEADER = (
    *("Case", "Buildings", "Scenarios", "Set-up (s)", "Scenarios (s)", "Each (ms)"),
    *("Fires a year", "People displaced by a fire"),
)
# Copies of the buildings, scenarios, and the response.
_CASES = {
    "Micropolis": (1, 5250, Response()),
    "Ten times the buildings": (10, 5250, Response()),
    "Alarm after 15 minutes": (1, 1000, Response(delay_min=15)),
    "One engine": (1, 1000, Response(arrivals_min=(5.0,))),
    "No engines": (1, 1000, Response(arrivals_min=())),
}
CASES = tuple(_CASES)


_FIELDS = {"FACILITY_T": "use", "POP": "occupants", "BUILDING_C": "value", "EF": "exposure_factor"}


def micropolis() -> tuple[Network, pd.DataFrame, pd.DataFrame]:
    """The network, the buildings and the hydrants. The files are in feet."""
    network = public_network("Micropolis")
    given = _shapes("buildings_v1").rename(columns=_FIELDS).rename(columns=str.lower)
    buildings = given.assign(
        id=given["id"].astype(str),
        floor_area_m2=given["area"] * FOOT_M**2,
        height_m=given["height"] * FOOT_M,
    )
    points = _shapes("hydrants_v1")
    x, y = np.array([each.coords[0][:2] for each in points["footprint"]]).T
    hydrants = pd.DataFrame({"junction": points["ID"], "x": x, "y": y})
    return network, buildings, hydrants[hydrants["junction"].isin(network.nodes["id"])]


def measure(case: str) -> tuple[str, ...]:
    """A row of the table."""
    copies, runs, response = _CASES[case]
    network, buildings, hydrants = micropolis()
    buildings, hydrants = _side_by_side(buildings, hydrants, copies)
    started = time.process_time()
    town = Town(buildings, progress=SILENT)
    scene = HydraulicOptions(), Sampling(runs, threads=1), Everyday(), WindRose.sample(), response
    simulation = prepare(network, town, hydrants, *scene, SILENT)
    ready = time.process_time()
    people = Losses.of(simulation.outcomes(np.arange(runs), SILENT).runs).people
    seconds = time.process_time() - ready
    return (
        *(case, f"{len(town):,}", f"{runs:,}", f"{ready - started:.1f}", f"{seconds:.1f}"),
        f"{1000 * seconds / runs:.1f}",
        f"{simulation.events.rates.sum():.3f}",
        f"{people.mean:,.0f} ± {people.ci95:,.0f}",
    )


def _side_by_side(
    buildings: pd.DataFrame, hydrants: pd.DataFrame, copies: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Copies that touch, so that fire may cross between them. All draw on the one network."""
    bounds = np.array([each.bounds for each in buildings["footprint"]])
    shifts_m = np.arange(copies) * (bounds[:, 2].max() - bounds[:, 0].min())
    shapes = buildings["footprint"]
    towns = [
        buildings.assign(footprint=shapes.map(lambda s, x=x: affinity.translate(s, x)))
        for x in shifts_m
    ]
    return pd.concat(towns), pd.concat([hydrants.assign(x=hydrants["x"] + x) for x in shifts_m])


def _shapes(name: str) -> pd.DataFrame:
    file = ogr.Open(str(DATA / "micropolis" / f"{name}.shp"))
    features = list(file.GetLayer())
    table = pd.DataFrame([feature.items() for feature in features])
    texts = pd.Series([feature.geometry().ExportToWkt() for feature in features])
    scaled = texts.map(lambda text: affinity.scale(wkt.loads(text), FOOT_M, FOOT_M, 1, (0, 0)))
    return table.assign(footprint=scaled)
