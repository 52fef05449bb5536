"""Reads the layers that earlier steps made."""

import math
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from qgis.core import QgsRasterLayer

from ... import compat
from ...engine.errors import InputError
from ...engine.planning.options import OBJECTIVES
from ...engine.tables.cells import cell_text
from ...ui.history import History
from ...ui.layout.study import SHAKING_STEPS, Result, Study
from ..inputs import Inputs
from ..layers.reading import Layer, cancellable
from ..outputs.stored_history import history_of
from ..translation import tr
from .consistency import fits_its_record, mixtures, without_record
from .copies import raster_copier, vector_copier

_SSI_OBJECTIVE = list(OBJECTIVES).index("ssi")
_TEXTS = ("id", "type", "material", "impact_class", "from_node", "to_node", "use")
_NUMBERS = (
    *("length_m", "diameter_mm", "pgv_cms", "repairs_per_km", "ground_repairs_per_km"),
    *("p_served", "required_lps", "intact_pressure_m"),
    *("p_fire", "fires_expected", "floor_area_used_m2", "p_unfed_fire", "p_unfed_if_fire"),
    *("rehab", "rehab_rank", "rehab_cost", "rehab_ssi", "rehab_gain", "rehab_year"),
    *("impact_rank", "outflow_m3", "shortage_m3", "affected_nodes", "low_pressure_m"),
    *("fire_flow_lps", "fire_flow_needed_lps", "fire_flow_ok", "p_fire_flow"),
    *("critical_share", "hydrants_lost", "harden", "harden_cost"),
    *("enlarged", "old_diameter_mm", "design_cost"),
    *("p_burn", "p_burn_if_event", "loss_per_year", "displaced_per_year", "value_used"),
)


@dataclass(frozen=True)
class _Kind:
    key: str  # in `Study`
    algorithms: tuple[str, ...]
    shape: tuple[Any, str]  # the type of geometry, and its name
    fields: tuple[str, ...]


_POINTS, _LINES = (compat.POINT_GEOMETRY, tr("points")), (compat.LINE_GEOMETRY, tr("lines"))
_POLYGONS = compat.POLYGON_GEOMETRY, tr("polygons")
_KINDS = {
    "LINKS": _Kind("damage", ("pipedamage",), _LINES, ("repairs_per_km", "length_m")),
    "SERVICE_NODES": _Kind("service", ("serviceability",), _POINTS, ("p_served",)),
    "FIRE_NODES": _Kind("fire", ("firerisk",), _POINTS, ("p_fire", "fires_expected")),
    "FIRE_SUPPLY_NODES": _Kind(
        "fire_supply", ("fireserviceability",), _POINTS, ("p_unfed_if_fire",)
    ),
    "BREAKS": _Kind("breaks", ("breakimpact",), _LINES, ("impact_class",)),
    "PLAN": _Kind("plan", ("rehabilitation", "scoreplan"), _LINES, ("rehab", "length_m")),
    "HYDRANT_FLOW": _Kind("fire_flow", ("fireflow",), _POINTS, ("fire_flow_ok", "nfpa_class")),
    "HARDENING": _Kind("hardening", ("fireflowvulnerability",), _LINES, ("critical_share",)),
    "DESIGN": _Kind("design", ("fireflowdesign", "applydesign"), _LINES, ("enlarged",)),
    "URBAN_FIRE": _Kind(
        "urban_fire",
        ("urbanfirerisk",),
        _POLYGONS,
        ("p_burn", "loss_per_year", "displaced_per_year"),
    ),
}


def read_study(inputs: Inputs) -> tuple[Study, dict[str, Layer], list[str]]:
    """The results, their features by the same names, and what a reader must be told of them."""
    results, layers, cautions = {}, {}, []
    for name, kind in _KINDS.items():
        if (layer := inputs.optional_layer(name)) is None:
            continue
        result = _result(inputs, name, kind, layer)
        if not fits_its_record(kind.key, result):
            result = without_record(result)
            text = tr(
                "'{name}' was edited or filtered after it was made, so the figures recorded for "
                "it no longer hold and are left out. Run that step again to have them."
            )
            cautions.append(text.format(name=result.name))
        if result.record.parameters.get("OBJECTIVE") != _SSI_OBJECTIVE:
            # Its gains are, or may be, in something other than the service that the report shows.
            result = replace(result, table=result.table.assign(rehab_gain=math.nan))
        results[kind.key], layers[kind.key] = result, layer
    if (raster := inputs.optional_raster("SHAKING")) is not None:
        results["shaking"] = _shaking(inputs, inputs.map_layer("SHAKING"), raster.magnitude)
    if not results:
        raise InputError(tr("There is nothing to report. Give the result of at least one step."))
    study = Study(**results)
    return study, layers, cautions + mixtures(study)


def _result(inputs: Inputs, name: str, kind: _Kind, layer: Layer) -> Result:
    layer.require_geometry(*kind.shape)
    given = layer.table()
    if missing := [field for field in kind.fields if field not in given]:
        text = tr("'{name}', given as {role}, has no field {field}. {help}")
        help_text = inputs.algorithm.parameterDefinition(name).help()
        raise InputError(
            text.format(name=layer.name, role=layer.role, field=missing[0], help=help_text)
        )
    if given.empty:
        text = tr("'{name}' has no features. Clear its filter or selection, or leave it out.")
        raise InputError(text.format(name=layer.name))
    given = given.reindex(columns=[*_TEXTS, *_NUMBERS])
    names = cancellable(_NUMBERS, inputs.progress, every=1)
    numbers = {n: pd.to_numeric(given[n], errors="coerce").astype(float) for n in names}
    table = pd.DataFrame(numbers).replace([math.inf, -math.inf], math.nan)
    texts = cancellable(_TEXTS, inputs.progress, every=1)
    table = table.assign(**{n: given[n].astype(object).map(cell_text) for n in texts})
    table["type"] = table["type"].str.lower()
    source = inputs.map_layer(name)
    history = History() if source is None else history_of(source)
    copy = vector_copier(inputs, name, layer, history)
    return Result(layer.name, table, history, history.latest(*kind.algorithms), copy)


def _shaking(inputs: Inputs, source: QgsRasterLayer, magnitude: float | None) -> Result:
    history, copy = history_of(source), raster_copier(inputs, source)
    table = pd.DataFrame({"magnitude": [magnitude]}, dtype=float)
    return Result(source.name(), table, history, history.latest(*SHAKING_STEPS), copy)
