"""The three layers of a network, as inputs and as outputs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ... import compat
from ...engine.errors import InputError
from ...engine.fields import Field
from ...engine.network.inp_writer import write_inp
from ...engine.network.model import Network
from ...engine.network.schema import LINK_FIELDS, NODE_FIELDS, SETTINGS_FIELDS
from ...engine.network.validation import checked_network
from ...ui.styles import Style
from .. import parameters
from ..inputs import Inputs
from ..layers.coordinates import Crs, Points
from ..layers.network import link_table, network_sites_km, node_table, sites_km
from ..layers.planes import Plane
from ..layers.reading import Layer, cancellable
from ..layers.writing import (
    Features,
    extended_links,
    extended_nodes,
    new_lines,
    new_points,
    new_table,
)
from ..outputs.delivery import Outputs
from ..parameters import Parameter
from ..step import Step
from ..translation import tr


def nodes_parameter(*, with_fires: bool = False) -> Parameter:
    if with_fires:
        label, help_text = tr("Nodes, with fire risk"), tr("The output of 'Estimate fire risk'.")
        return parameters.layer("NODES", label, help_text, compat.POINT_SOURCE)
    return parameters.layer(
        "NODES",
        tr("Nodes"),
        tr("The network's junctions, tanks and reservoirs, as imported or from a later step."),
        compat.POINT_SOURCE,
    )


def links_parameter(*, damaged: bool = False) -> Parameter:
    if damaged:
        label = tr("Links, with pipe damage")
        help_text = tr("The output of 'Estimate pipe damage', which carries the earthquake.")
    else:
        label = tr("Links")
        help_text = tr("The network's pipes, pumps and valves, as imported or from a later step.")
    return parameters.layer("LINKS", label, help_text, compat.LINE_SOURCE)


def network_parameters(*, damaged: bool = False, with_fires: bool = False) -> list[Parameter]:
    """NODES, LINKS and SETTINGS. With `damaged`, the links must have been through pipedamage."""
    settings = parameters.layer(
        "SETTINGS",
        tr("Settings"),
        tr("The table imported with the network: demand patterns, pump curves and controls."),
        compat.TABLE_SOURCE,
    )
    return [nodes_parameter(with_fires=with_fires), links_parameter(damaged=damaged), settings]


@dataclass(frozen=True)
class NetworkLayers:
    """A network, in the CRS of its links, and the layers that it was read from."""

    network: Network
    nodes: Layer
    links: Layer

    def nodes_with(self, added: pd.DataFrame) -> Features:
        return extended_nodes(self.nodes, self.network.nodes, added)

    def links_with(self, added: pd.DataFrame) -> Features:
        return extended_links(self.links, self.network.links, added)

    def plane(self) -> Plane:
        return Plane.of_links(self.network.links, self.links)

    def link_sites_km(self) -> Points:
        """Where the middle of each link is, for the correlation of shaking."""
        return sites_km(self.network.links, self.links)

    def sites_km(self) -> tuple[Points, Points]:
        """The same for the links and then for the nodes, which fires need too."""
        return network_sites_km(self.network, self.links)


def read_unchecked(inputs: Inputs) -> NetworkLayers:
    """For the steps that must work on a network that no study would take."""
    nodes, links, settings = (inputs.layer(name) for name in ("NODES", "LINKS", "SETTINGS"))
    link_rows = link_table(links)
    network = Network(node_table(nodes, links.crs), link_rows, settings.table())
    return NetworkLayers(network, nodes, links)


def read_network(inputs: Inputs, *, damaged: bool = False) -> NetworkLayers:
    layers, progress = read_unchecked(inputs), inputs.progress
    given = layers.network
    network = progress.abandonable(
        lambda: checked_network(given.nodes, given.links, given.settings, progress)
    )
    if damaged and "repairs_per_km" not in given.links:
        raise InputError(
            tr(
                "The layer '{name}' has no field repairs_per_km, so it holds no earthquake. Run "
                "'Estimate pipe damage' on it first, and give that step's output as Links."
            ).format(name=layers.links.name)
        )
    # Checking turns lines to run from from_node. A rate's profile is along the line as drawn.
    pairs = cancellable(zip(given.links["path"], network.links["path"], strict=True), progress)
    network.links["is_reversed"] = [not np.array_equal(a[:1], b[:1]) for a, b in pairs]
    return replace(layers, network=network)


def network_outputs() -> list[Parameter]:
    """OUTPUT_NODES, OUTPUT_LINKS and OUTPUT_SETTINGS, for a new network."""
    return [
        parameters.layer_output(
            "OUTPUT_NODES", tr("Nodes"), tr("Junctions, tanks and reservoirs."), compat.POINT_SOURCE
        ),
        parameters.layer_output(
            "OUTPUT_LINKS", tr("Links"), tr("Pipes, pumps and valves."), compat.LINE_SOURCE
        ),
        parameters.layer_output(
            "OUTPUT_SETTINGS",
            tr("Settings"),
            tr("Demand patterns, pump curves and controls. Keep it with the nodes and links."),
            compat.TABLE_SOURCE,
        ),
    ]


def deliver_network(
    outputs: Outputs, network: Network, crs: Crs, node_fields: Sequence[Field] = NODE_FIELDS
) -> None:
    outputs.layer("OUTPUT_NODES", new_points(network.nodes, node_fields, crs), Style.NETWORK_NODES)
    outputs.layer("OUTPUT_LINKS", new_lines(network.links, LINK_FIELDS, crs), Style.NETWORK_LINKS)
    outputs.layer("OUTPUT_SETTINGS", new_table(network.settings, SETTINGS_FIELDS))


def deliver_inp(
    step: Step, name: str, network: Callable[[], Network], flow_units: str | None = None
) -> None:
    """The network is asked for only if the output is wanted."""
    progress = step.progress.part(1.0, 1.0)
    step.outputs.file(
        name, lambda path: step.compute(lambda: write_inp(network(), path, flow_units, progress))
    )
