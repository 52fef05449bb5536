"""Inputs for any algorithm, found by the names of its parameters among earlier results."""

import itertools
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm

from .generated_city import PEAK_HOUR, city_inp

_NETWORK = {name: f"OUTPUT_{name}" for name in ("NODES", "LINKS", "SETTINGS")}
# The parameters that each algorithm's outputs fill from then on.
_FEEDS = {
    "sampletown": {"FAULT": "OUTPUT_FAULT", "BUILDINGS": "OUTPUT_BUILDINGS"},
    "importinp": _NETWORK | {"REGISTER": "OUTPUT_LINKS", "EXTENT": "OUTPUT_LINKS"},
    "faultshaking": {"SHAKING": "OUTPUT", "PGV_RASTER": "OUTPUT"},
    "pipedamage": {"LINKS": "OUTPUT_LINKS"},
    "pipefailure": {"LINKS": "OUTPUT_LINKS"},
    "firerisk": {"NODES": "OUTPUT_NODES"},
    "fireflowdesign": {"CHANGES": "OUTPUT_CHANGES"},
    "serviceability": {"SERVICE_NODES": "OUTPUT_NODES"},
    "rehabilitation": {"PLAN": "OUTPUT_LINKS"},
}
# Few runs, since more would only repeat the same steps.
_COMMON = {"RUNS": 10, "SCORING_RUNS": 4, "HOUR": 0, "CRS": "EPSG:32610"}
_OWN: dict[str, dict[str, Any]] = {
    "importinp": {"PLACE_AT": "452000,4412000 [EPSG:32610]"},  # by the sample town's fault
    "assetregister": {"MATERIAL_FIELD": "material"},
    "pointshaking": {"DISTANCE": 10},
    "importshakemap": {"INPUT": None, "PGV_UNIT": 1},
    "pipedamage": {"FAULT": None},
    "firerisk": {"BUILDINGS": None},
    "urbanfirerisk": {"PLAN": None},
    "fireserviceability": {"RUNS": 1, "HOURS": 12},
    "earthquakesweep": {"MAGNITUDES": "6, 7", "DISTANCES": "10"},
    "topology": {"RUNS": 1},
    "breakfootprint": {"PIPES": "LINK-100"},
}


class Inputs:
    """Every run saves its outputs under new names in a folder, and its layers in one GeoPackage."""

    def __init__(self, folder: Path, known: dict[str, Any]) -> None:
        self._folder, self._numbers = folder, itertools.count()
        self._known: dict[str, Any] = _COMMON | known

    def of(self, algorithm: QgsProcessingAlgorithm) -> dict[str, Any]:
        """All of its parameters that there is a value for."""
        values = self._known | _OWN.get(algorithm.name(), {})
        if algorithm.name() == "scoreplan":
            values["LINKS"] = values.get("PLAN")
        for each in algorithm.destinationParameterDefinitions():
            number = next(self._numbers)
            name = f"{number}.{each.defaultFileExtension()}".rstrip(".")
            if each.type() == "sink":
                name = f"study.gpkg|layername=table_{number}"
            values[each.name()] = str(self._folder / name)
        return {
            name: value for name, value in values.items() if algorithm.parameterDefinition(name)
        }

    def take(self, name: str, results: dict[str, Any]) -> None:
        """Keep what later algorithms need."""
        feeds = _FEEDS.get(name, {}).items()
        self._known |= {wanted: results[output] for wanted, output in feeds if output in results}


def city_inputs(folder: Path, pipes: int) -> Inputs:
    """The shaking is the same everywhere, unless `faultshaking` is run."""
    (path := folder / "city.inp").write_text(city_inp(pipes, PEAK_HOUR))
    few = {"RUNS": 2, "SCORING_RUNS": 2}
    return Inputs(folder, {"INPUT": str(path), "UNIFORM_PGV": 30, "UNIFORM_PGA": 0.3} | few)
