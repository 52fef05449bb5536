"""The people that a network supplies, where its nodes do not say."""

from dataclasses import replace

from ...engine.network.model import Network
from .. import parameters
from ..inputs import Inputs
from ..parameters import Parameter
from ..translation import tr


def population_parameter() -> Parameter:
    return parameters.number(
        "POPULATION",
        tr("People supplied"),
        tr("Shared out by demand. Not needed if the nodes have a field population."),
        default=None,
        limits=(1, 1e9),
        decimals=0,
    )


def with_population(network: Network, inputs: Inputs) -> Network:
    total = inputs.optional_number("POPULATION")
    if total is None:
        return network
    if "population" in network.nodes:
        inputs.progress.warn(tr("A population was entered, so the nodes' own field is not used."))
    weights = network.nodes["demand_lps"].clip(lower=0)
    weights = weights if weights.any() else (network.nodes["type"] == "junction").astype(float)
    return replace(network, nodes=network.nodes.assign(population=total * weights / weights.sum()))
