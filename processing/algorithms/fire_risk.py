"""The chance of a fire near each node."""

from typing import Any

import numpy as np
import pandas as pd

from ... import compat
from ...engine.errors import InputError
from ...engine.fire.cisterns import CISTERN_FIELD
from ...engine.fire.ignition import (
    DEFAULT_FLOOR_AREA_PER_LPS_M2,
    IGNITION_MODELS,
    fire_risk,
    pipe_fire_risk,
)
from ...engine.hazard.grid import ShakingGrid
from ...engine.network.drawing import fill_end_nodes
from ...engine.network.validation import checked_links, checked_nodes
from ...ui.fire_risk_report import fire_risk_report
from ...ui.styles import Style
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.buildings import building_parameters, floor_areas_m2
from ..groups.network import nodes_parameter
from ..groups.shaking import grid_around, read_shaking, shaking_parameter
from ..layers.network import link_table, node_table
from ..layers.planes import Plane
from ..layers.rasters import Raster
from ..layers.reading import Layer
from ..layers.writing import extended_links, extended_nodes
from ..step import Step
from ..translation import tr


class FireRisk(Algorithm):
    ID = "firerisk"
    GROUP = Group.EARTHQUAKE

    def displayName(self) -> str:
        return tr("Estimate fire risk")

    def tags(self) -> list[str]:
        return tr("earthquake,fire,ignition,floor area,buildings,pga").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Estimates how many fires the earthquake starts in the buildings that each node "
                "serves, from the shaking there and their floor area (Li and others, 2019). It "
                "counts ignitions, not how far they spread."
            ),
            tr(
                "Floor area comes from a layer of buildings, or else from the nodes' field "
                "floor_area_m2. Failing both it is estimated from demand, which is much rougher."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            nodes_parameter(),
            shaking_parameter(),
            parameters.number(
                "UNIFORM_PGA",
                tr("Or the same peak ground acceleration everywhere (g)"),
                tr("Used if there is no shaking map. 0.1 is moderate, 0.35 severe and 1 violent."),
                default=None,
                limits=(0, 5),
                decimals=3,
            ),
            *building_parameters(),
            parameters.choice(
                "IGNITION_MODEL",
                tr("Ignition rates"),
                tr("In severe shaking Li's give about three times as many fires as HAZUS's."),
                [model.title for model in IGNITION_MODELS.values()],
            ),
            parameters.layer(
                "LINKS",
                tr("Links"),
                tr("Give them to have the risk along the pipes as well."),
                compat.LINE_SOURCE,
                optional=True,
            ),
            parameters.advanced(
                parameters.number(
                    "FLOOR_AREA_PER_DEMAND",
                    tr("Floor area for each L/s of demand (m²)"),
                    tr(
                        "Used for nodes that have no floor_area_m2. To fit it to your town, divide "
                        "the floor area of all its buildings by the network's total demand."
                    ),
                    default=DEFAULT_FLOOR_AREA_PER_LPS_M2,
                    limits=(1, 10_000_000),
                    decimals=1,
                )
            ),
            parameters.layer_output(
                "OUTPUT_NODES",
                tr("Fire risk"),
                tr("The nodes, with their shaking, expected fires and chance of a fire."),
                compat.POINT_SOURCE,
            ),
            parameters.layer_output(
                "OUTPUT_LINKS",
                tr("Fire risk along pipes"),
                tr("Made only if links are given: each node's fires, shared among its pipes."),
                compat.LINE_SOURCE,
            ),
            parameters.report_output(),
        )
        self.add_numbers(FIRES=tr("Expected fires at median shaking"))

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        given = read_shaking(inputs, "UNIFORM_PGA")
        area_per_lps_m2 = inputs.number("FLOOR_AREA_PER_DEMAND")
        layer = inputs.layer("NODES")
        nodes = step.compute(checked_nodes, node_table(layer), progress)

        link_layer = inputs.optional_layer("LINKS")
        links = (
            step.compute(checked_links, link_table(link_layer), progress) if link_layer else None
        )
        placed = nodes
        shaking: ShakingGrid | float
        if buildings := inputs.optional_layer("BUILDINGS"):
            plane = _plane(layer, nodes, link_layer, links)
            areas_m2 = floor_areas_m2(inputs, buildings, nodes, layer.crs, plane)
            placed = nodes.assign(floor_area_m2=areas_m2)
        if isinstance(given, Raster):
            points = list(nodes[["x", "y"]].to_numpy()[:, None])
            shaking, points = grid_around(given, layer, nodes["id"], points, progress)
            placed = placed.assign(**dict(zip("xy", np.concatenate(points).T, strict=True)))
        else:
            shaking = given
        model = inputs.choice("IGNITION_MODEL", list(IGNITION_MODELS))
        risk = step.compute(fire_risk, placed, shaking, area_per_lps_m2, progress, model=model)

        # Empty, so that a cistern is one edit away.
        added = risk if CISTERN_FIELD.name in nodes else risk.assign(cistern_m3=np.nan)
        features = extended_nodes(layer, nodes, added)
        step.outputs.layer("OUTPUT_NODES", features, Style.FIRE_RISK)
        if link_layer is not None and links is not None:
            in_their_crs = node_table(layer, link_layer.crs)[["x", "y"]]
            step.compute(fill_end_nodes, nodes.assign(**in_their_crs), links)
            along = step.compute(pipe_fire_risk, nodes.assign(**risk), links)
            features = extended_links(link_layer, links, along)
            step.outputs.layer("OUTPUT_LINKS", features, Style.PIPE_FIRE_RISK)
        step.report(lambda about: fire_risk_report(nodes.assign(**risk), about))
        fires = float(risk["fires_expected"].sum())
        progress.info(tr("Expected fires at median shaking: {:,.1f}.").format(fires))
        return {"FIRES": fires}


def _plane(
    layer: Layer, nodes: pd.DataFrame, link_layer: Layer | None, links: pd.DataFrame | None
) -> Plane:
    plane = Plane.around(nodes[["x", "y"]].to_numpy(), layer.crs, layer.transform_context)
    if plane.crs.isValid():
        return plane
    if link_layer is None or links is None:
        raise InputError(
            tr(
                "'{name}' has no place on the earth, so the buildings' size is unknown. Set its "
                "CRS, or give the links too, whose lengths show the scale."
            ).format(name=layer.name)
        )
    return Plane.of_links(links, link_layer)
