"""What each simulated earthquake does besides damaging pipes at their repair rates."""

import numpy as np
import pandas as pd

from ... import compat
from ...engine.damage.known import KNOWN_DAMAGE_FIELDS
from ...engine.damage.repair_rates import REPAIR_MODELS
from ...engine.damage.sampler import DamageOptions
from ...engine.errors import InputError, name_some
from ...engine.fields import Field
from ...engine.network.columns import typed_table
from ...engine.network.nearest import nearest_on_paths
from .. import parameters
from ..inputs import Inputs
from ..layers.reading import Layer
from ..parameters import Parameter, advanced
from ..translation import tr
from .network import NetworkLayers

_FACILITY_STATES = (None, "extensive", "moderate", "complete")
_ID_FIELDS = ("link_id", "pipe_id")
_SNAP_M = 50.0


def repair_model_parameter() -> Parameter:
    return parameters.choice(
        "REPAIR_MODEL",
        tr("Repair rates"),
        tr(
            "The published line from shaking to repairs. In severe shaking HAZUS's and Li's give "
            "several times as many as ALA's, which shows how uncertain all three are."
        ),
        [model.title for model in REPAIR_MODELS.values()],
    )


def damage_parameters() -> list[Parameter]:
    """FACILITY_FAILURE and FIXED_COUNT."""
    facilities = parameters.choice(
        "FACILITY_FAILURE",
        tr("Tanks and pumps"),
        tr(
            "They can fail by HAZUS's curves, which need PGA. Each is taken to be of an unanchored "
            "kind, unless you name another in a field called fragility."
        ),
        [
            tr("Never fail"),
            tr("Fail when extensively damaged (out of service for weeks)"),
            tr("Fail when moderately damaged (for days)"),
            tr("Fail only when completely destroyed"),
        ],
    )
    fixed_count = parameters.switch(
        "FIXED_COUNT",
        tr("Place exactly the expected number of repairs"),
        tr(
            "Liu and Hung's method. By default the number itself varies by chance. This leaves "
            "out that variation, so the runs differ less than real earthquakes would."
        ),
    )
    return [facilities, advanced(fixed_count)]


def known_damage_parameter() -> Parameter:
    return parameters.layer(
        "KNOWN_DAMAGE",
        tr("Damage already known"),
        tr(
            "After a real earthquake: damage that is there in every run. Give points on the pipes, "
            "selected links, or a table with a field id. Each is a break, unless its field damage "
            "says leak, or failed for a tank or pump."
        ),
        compat.TABLE_SOURCE,
        optional=True,
    )


def read_damage_options(inputs: Inputs, layers: NetworkLayers | None = None) -> DamageOptions:
    """With `layers`, KNOWN_DAMAGE is read too."""
    known = None
    if layers is not None and (reports := inputs.optional_layer("KNOWN_DAMAGE")):
        known = _known_damage(reports, layers, inputs)
        inputs.progress.info(tr("Items of known damage: {:,}.").format(len(known)))
    state = inputs.choice("FACILITY_FAILURE", _FACILITY_STATES)
    return DamageOptions(inputs.switch("FIXED_COUNT"), state, known)


def _known_damage(reports: Layer, layers: NetworkLayers, inputs: Inputs) -> pd.DataFrame:
    given = reports.table()
    # A point's own id is most likely its serial number, which could be some pipe's id too.
    names = [*_ID_FIELDS, *([] if reports.holds(compat.POINT_GEOMETRY) else ["id"])]
    id_field = next((name for name in names if name in given), None)
    if id_field is None and not reports.holds(compat.POINT_GEOMETRY):
        raise InputError(
            tr("'{name}' needs a field id or link_id, to say what is damaged.").format(
                name=reports.name
            )
        )
    table = typed_table(given.assign(id=given.get(id_field)), KNOWN_DAMAGE_FIELDS, reports.name)
    if reports.holds(compat.POINT_GEOMETRY):
        _snap(table, reports, layers, inputs)
    return table


def _snap(table: pd.DataFrame, reports: Layer, layers: NetworkLayers, inputs: Inputs) -> None:
    """Fill in each point's nearest pipe and its place on it; or the nearest tank or pump."""
    plane = layers.plane()
    network = plane.network_in_metres(layers.network)
    points = plane.metres(reports.points(), reports.crs)
    links = network.links.sort_values("id")
    tanks = network.nodes[network.nodes["type"] == "tank"]
    tanks = tanks.assign(path=list(tanks[["x", "y"]].to_numpy()[:, None]))
    pipes, plant = (
        links[links["type"] == "pipe"],
        pd.concat([links[links["type"] == "pump"], tanks]),
    )
    kinds = typed_table(table, [Field("type", str, "")], reports.name)["type"].str.lower()
    is_failed = (table["damage"].str.lower() == "failed") | kinds.isin(("tank", "pump"))
    is_lost = np.zeros(len(table), bool)
    for (name, failed), own in table.groupby([table["id"], is_failed]):
        inputs.progress.check()
        items = plant if failed else pipes
        items = items[items["id"] == name] if name else items
        rows, shares, distances_m = nearest_on_paths(list(items["path"]), points[own.index])
        is_near = distances_m <= _SNAP_M
        is_lost[own.index] = ~is_near & (not name)
        near = own.index[is_near]
        table.loc[near, "id"] = items["id"].to_numpy()[rows[is_near]]
        table.loc[near, "position"] = own["position"].fillna(pd.Series(shares, own.index))[near]
    if is_lost.any():
        raise InputError(
            tr(
                "In '{name}', the points in rows {rows} are over {metres:g} m from any pipe, or "
                "from any tank or pump if they say failed. Move them, or fill in a field link_id."
            ).format(name=reports.name, rows=name_some(np.flatnonzero(is_lost) + 1), metres=_SNAP_M)
        )
