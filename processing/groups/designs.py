"""One design, built: as the network's layers, and as an EPANET model."""

import pandas as pd

from ... import compat
from ...engine.planning.design import changes as design
from ...ui.styles import Style
from .. import parameters
from ..layers.writing import extended_links, extended_nodes
from ..parameters import Parameter
from ..step import Step
from ..translation import tr
from .network import NetworkLayers, deliver_inp


def design_outputs() -> list[Parameter]:
    """OUTPUT_LINKS, OUTPUT_NODES and OUTPUT_INP."""
    return [
        parameters.layer_output(
            "OUTPUT_LINKS",
            tr("Design"),
            tr("The links with their new diameters, which any other tool takes as Links."),
            compat.LINE_SOURCE,
        ),
        parameters.layer_output(
            "OUTPUT_NODES",
            tr("Design's boosters"),
            tr("The nodes, with any new booster as a source of chlorine."),
            compat.POINT_SOURCE,
        ),
        parameters.file_output(
            "OUTPUT_INP",
            tr("Design as an EPANET model"),
            tr("The network with the design built."),
            tr("EPANET models (*.inp)"),
        ),
    ]


def deliver_design(step: Step, layers: NetworkLayers, changes: pd.DataFrame) -> None:
    built, progress = step.compute(design.with_changes, layers.network, changes), step.progress
    link_names = [*design.LINK_COLUMNS, *(field.name for field in design.DESIGN_LINK_FIELDS)]
    node_names = [*design.NODE_COLUMNS, *(field.name for field in design.DESIGN_NODE_FIELDS)]
    links = extended_links(layers.links, built.links, built.links[link_names])
    nodes = extended_nodes(layers.nodes, built.nodes, built.nodes[node_names])
    if len(changes) and {"repairs_per_km", "p_failure"} & set(built.links):
        progress.warn(
            tr(
                "The new pipes still have the old ones' damage and chances of failure. Estimate "
                "those again on the design's links."
            )
        )
    step.outputs.layer("OUTPUT_LINKS", links, Style.DESIGN)
    step.outputs.layer("OUTPUT_NODES", nodes, Style.BOOSTERS)
    deliver_inp(step, "OUTPUT_INP", lambda: built)
