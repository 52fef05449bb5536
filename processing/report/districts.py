"""Sums a study's figures by district."""

import numpy as np
import pandas as pd
from qgis.core import QgsGeometry, QgsSpatialIndex

from ... import compat
from ...engine.array_types import Floats
from ...engine.errors import InputError
from ...engine.progress import Progress
from ...engine.tables.cells import cell_text
from ...ui.layout.district_pages import MOST_PAGES
from ...ui.layout.study import Districts, Study, demands, repairs
from ..inputs import Inputs
from ..layers.coordinates import Crs
from ..layers.reading import Layer, cancellable
from ..translation import tr
from .places import geometries_in

_SUMS = ("required_lps", "weight", "lost", "length_m", "repairs", "fires", "replaced_m", "cost")
_SLIVER = 1e-6  # of a pipe's length


def read_districts(
    inputs: Inputs, study: Study, layers: dict[str, Layer], crs: Crs
) -> Districts | None:
    """Those that hold part of the network, the one that loses most demand first."""
    if (layer := inputs.optional_layer("DISTRICTS")) is None:
        return None
    progress = inputs.progress
    outlines = _outlines(layer, inputs.text("DISTRICT_NAME"), crs)
    shapes = list(outlines.values())
    sums = pd.DataFrame(np.nan, index=range(len(shapes) + 1), columns=_SUMS)
    holds = np.zeros(len(sums), dtype=bool)
    for key, amounts in _amounts(study).items():
        rows, places, shares = _shares(geometries_in(layers[key], crs), shapes, progress)
        holds[places] = True
        for name, values in amounts.items():
            parts = values.fillna(0).to_numpy(float)[rows] * shares
            sums[name] = np.bincount(places, parts, len(sums)) if values.notna().any() else np.nan
    if not holds[:-1].any():
        text = tr(
            "No district of '{name}' holds any of the network. Check its CRS, or leave it out."
        )
        raise InputError(text.format(name=layer.name))
    sums["name"] = [*outlines, tr("Outside the districts")]
    sums["lost_share"] = sums["lost"] / sums["weight"].where(sums["weight"] > 0)
    inside = sums[:-1][holds[:-1]].sort_values(["lost", "repairs", "fires"], ascending=False)
    if len(inside) > MOST_PAGES:
        text = tr("Only the worst {} of the {:,} districts get a page. The table has them all.")
        progress.warn(text.format(MOST_PAGES, len(inside)))
    figures = pd.concat([inside, sums[-1:]]) if holds[-1] else inside
    return Districts(figures, [shapes[number] for number in inside.index])


def _outlines(layer: Layer, field: str, crs: Crs) -> dict[str, QgsGeometry]:
    """Features that share a name are one district."""
    layer.require_geometry(compat.POLYGON_GEOMETRY, tr("polygons"))
    column = layer.fields.lookupField(layer.field_name(field) if field else "name")
    parts: dict[str, list[QgsGeometry]] = {}
    for number, geometry in enumerate(geometries_in(layer, crs)):
        name = cell_text(layer.columns[column][number]) if column >= 0 else ""
        geometry.convertToStraightSegment()
        valid = geometry.makeValid().asGeometryCollection() if not geometry.isEmpty() else []
        if areas := [part for part in valid if part.area() > 0]:
            parts.setdefault(name or tr("District {}").format(number + 1), []).extend(areas)
    outlines = {name: QgsGeometry.unaryUnion(areas) for name, areas in parts.items()}
    for outline in outlines.values():
        outline.convertToMultiType()
    return outlines


def _amounts(study: Study) -> dict[str, dict[str, pd.Series]]:
    """What each feature of each result adds to its district."""
    amounts: dict[str, dict[str, pd.Series]] = {}
    if study.service:
        nodes = study.service.table
        weight = demands(nodes)
        lost = weight * (1 - nodes["p_served"])
        amounts["service"] = {"required_lps": nodes["required_lps"], "weight": weight, "lost": lost}
    if study.fire:
        amounts["fire"] = {"fires": study.fire.table["fires_expected"]}
    if study.damage:
        amounts["damage"] = {"repairs": repairs(study.damage.table)}
    if study.plan:
        links = study.plan.table
        replaced_m, cost = (
            links[n].where(links["rehab"] == 1, 0) for n in ("length_m", "rehab_cost")
        )
        amounts["plan"] = {"replaced_m": replaced_m, "cost": cost}
    for key in ("damage", "plan", "breaks", "hardening", "design"):
        if (result := getattr(study, key)) is not None:
            length_m = result.pipes()["length_m"].reindex(result.table.index)
            amounts.setdefault(key, {})["length_m"] = length_m
            break
    for key in ("fire_supply", "fire_flow", "urban_fire"):
        if getattr(study, key) and not amounts:
            amounts[key] = {}
    return amounts


def _shares(
    features: list[QgsGeometry], outlines: list[QgsGeometry], progress: Progress
) -> tuple[list[int], list[int], Floats]:
    """Rows of feature, district and share. The district after the last stands for outside.

    What one district takes is not offered to the next, so a main under a boundary street, or in
    districts that overlap, counts once.
    """
    index = QgsSpatialIndex()
    engines = [QgsGeometry.createGeometryEngine(outline.constGet()) for outline in outlines]
    for number, outline in enumerate(outlines):
        index.addFeature(number, outline.boundingBox())
        engines[number].prepareGeometry()
    found: list[tuple[int, int, float]] = []
    for row, feature in enumerate(cancellable(features, progress)):
        left, length = 1.0, feature.length()
        rest = feature if length > 0 or feature.isEmpty() else QgsGeometry(feature.vertexAt(0))
        for number in [] if rest.isEmpty() else sorted(index.intersects(rest.boundingBox())):
            if left <= _SLIVER or not engines[number].intersects(rest.constGet()):
                continue
            beyond = 0.0
            if length > 0 and not engines[number].contains(rest.constGet()):
                rest = rest.difference(outlines[number])
                beyond = max(rest.length(), 0) / length
            if left - beyond > _SLIVER:
                found.append((row, number, left - beyond))
                left = beyond
        if left > _SLIVER:
            found.append((row, len(outlines), left))
    rows, places, shares = zip(*found, strict=True)
    return list(rows), list(places), np.array(shares)
