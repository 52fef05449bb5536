"""Maps of where the ground may fail: by liquefaction, or by a displacement that the user gives."""

import numpy as np

from ... import compat
from ...engine.array_types import Floats, Rows
from ...engine.damage.ground_failure import GroundFailure
from ...engine.errors import InputError
from ...engine.hazard.liquefaction import DEFAULT_GROUNDWATER_M, Liquefaction
from .. import parameters
from ..layers import susceptibility
from ..layers.coordinates import Crs, Points, transformed
from ..parameters import Parameter, advanced
from ..step import Step
from ..translation import tr

_CM_PER_UNIT = {"cm": 1.0, "m": 100.0, "mm": 0.1, "inches": 2.54, "feet": 30.48}
_LARGEST_DISPLACEMENT_CM = 3000.0


def ground_failure_parameters() -> list[Parameter]:
    """LIQUEFACTION and DISPLACEMENT, each with the parameters that go with it."""
    zones = parameters.layer(
        "LIQUEFACTION",
        tr("Zones of liquefaction susceptibility"),
        tr(
            "Loose, wet soil can turn soft in an earthquake, then sink or slide and pull pipes "
            "apart. Geological surveys map where. Give their polygons, in any CRS, each classed "
            "very high, high, moderate, low, very low or none. Without a map, that damage is left "
            "out."
        ),
        compat.POLYGON_SOURCE,
        optional=True,
    )
    field = parameters.field(
        "LIQUEFACTION_FIELD",
        tr("Their field of susceptibility"),
        tr("Words, letters (VH to VL) or numbers (5 to 0). If empty, the field is looked for."),
        "LIQUEFACTION",
    )
    raster = parameters.optional_raster(
        "LIQUEFACTION_RASTER",
        tr("Or a raster of susceptibility"),
        tr("From 0 for none and 1 for very low, to 5 for very high."),
    )
    groundwater = parameters.number(
        "GROUNDWATER_DEPTH",
        tr("Depth to groundwater (m)"),
        tr("Liquefaction is less likely where the water table is deep."),
        default=DEFAULT_GROUNDWATER_M,
        limits=(0, 100),
    )
    magnitude = parameters.number(
        "MAGNITUDE",
        tr("Magnitude, for liquefaction"),
        tr("A larger earthquake shakes for longer. If empty, it is taken from the shaking map."),
        default=None,
        limits=(3, 9.5),
    )
    displacement = parameters.optional_raster(
        "DISPLACEMENT",
        tr("Map of ground displacement"),
        tr("How far the ground moves for good, as in a landslide. No data means no movement."),
    )
    unit = parameters.choice(
        "DISPLACEMENT_UNIT",
        tr("Unit of the map of ground displacement"),
        tr(
            "What the numbers in that map's cells are measured in: see its source. Metres read as "
            "centimetres would hide most of the damage. Without that map, this is not used."
        ),
        list(_CM_PER_UNIT),
    )
    return [zones, field, *map(advanced, (raster, groundwater, magnitude, displacement, unit))]


class GroundMaps:
    """Looks up the maps that were given, at points in `crs`."""

    def __init__(self, step: Step, crs: Crs) -> None:
        inputs = step.inputs
        self._inputs, self._crs, self._on_own_thread = inputs, crs, step.on_own_thread
        self._zones = inputs.optional_layer("LIQUEFACTION")
        self._classes = inputs.optional_raster("LIQUEFACTION_RASTER")
        self._displacement = inputs.optional_raster("DISPLACEMENT")
        if self._zones and self._classes:
            raise InputError(tr("Give liquefaction as zones or as a raster, not both."))
        self.is_given = any((self._zones, self._classes, self._displacement))

    def failure(self, mapped_magnitude: float | None) -> GroundFailure:
        inputs = self._inputs
        displacement = self._on_own_thread(self._displacement_cm) if self._displacement else None
        if not (self._zones or self._classes):
            return GroundFailure(displacement_cm=displacement)
        magnitude = inputs.optional_number("MAGNITUDE") or mapped_magnitude
        if magnitude is None:
            magnitude = GroundFailure.liquefaction.magnitude
            inputs.progress.warn(
                tr(
                    "Liquefaction depends on the magnitude, which is not known, so {:g} is used. "
                    "Enter it (MAGNITUDE)."
                ).format(magnitude)
            )
        liquefaction = Liquefaction(magnitude, inputs.number("GROUNDWATER_DEPTH"))
        return GroundFailure(self._on_own_thread(self._susceptibility), liquefaction, displacement)

    def _susceptibility(self, points: Points) -> Rows:
        if zones := self._zones:
            zones.require_crs()
            name, field = zones.name, self._inputs.text("LIQUEFACTION_FIELD")
            classes = susceptibility.in_zones(zones, field, self._in(zones.crs, points))
        elif raster := self._classes:
            name, placed = raster.name, self._in(raster.crs, points)
            classes = susceptibility.in_raster(raster, placed, self._inputs.progress)
        self._report_cover(name, classes)
        return np.nan_to_num(classes).astype(np.int64)

    def _displacement_cm(self, points: Points) -> Floats:
        if (raster := self._displacement) is None:
            return np.zeros(len(points))
        values = raster.values_at(self._in(raster.crs, points), self._inputs.progress)
        self._report_cover(raster.name, values)
        size_cm = self._inputs.choice("DISPLACEMENT_UNIT", list(_CM_PER_UNIT.values()))
        found_cm = np.abs(np.nan_to_num(values)) * size_cm  # settlement is often negative
        if found_cm.max() > _LARGEST_DISPLACEMENT_CM:
            raise InputError(
                tr(
                    "'{name}' has the ground move by {metres:,.0f} m. Check its unit "
                    "(DISPLACEMENT_UNIT) and its no-data value."
                ).format(name=raster.name, metres=found_cm.max() / 100)
            )
        return found_cm

    def _in(self, crs: Crs, points: Points) -> Points:
        return transformed(points, self._crs, crs, self._inputs.context.transformContext())

    def _report_cover(self, name: str, values: Floats) -> None:
        progress, covered = self._inputs.progress, 1 - np.isnan(values).mean()
        if covered == 0:
            text = tr("'{name}' lies under no pipe, so it adds no damage. Check its CRS.")
            progress.warn(text.format(name=name))
        elif covered < 1:
            text = tr(
                "'{name}' lies under about {share:.0%} of the pipes. The rest is firm ground."
            )
            progress.info(text.format(name=name, share=covered))
