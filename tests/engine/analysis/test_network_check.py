from dataclasses import replace

from quakemains.engine.analysis.network_check import check_network
from quakemains.tests.engine.small_networks import grid_text, network_from


def test_only_the_end_that_is_on_no_node_is_reported_when_the_map_gives_all_ends():
    network = network_from(grid_text(1, side=3))
    links = network.links.assign(from_node="", to_node="")
    path = links.at[4, "path"]
    path[0] = path.mean(axis=0)
    found = check_network(replace(network, links=links))
    missing = found[found["problem"] == "missing_node"]
    assert list(missing["id"]) == [links.at[4, "id"]]
    assert missing["detail"].iloc[0].startswith("from_node")
