"""A network sorted by id, so that not even rounding depends on the order of its features."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..network.model import Network

Columns: TypeAlias = Mapping[str, ArrayLike] | pd.DataFrame


class SortedNetwork:
    """`node_order` and `link_order` give the caller's row for each of its own."""

    def __init__(self, network: Network) -> None:
        self.node_order = np.argsort(network.nodes["id"].to_numpy(str))
        self.link_order = np.argsort(network.links["id"].to_numpy(str))
        self.network = replace(
            network,
            nodes=network.nodes.iloc[self.node_order].reset_index(drop=True),
            links=network.links.iloc[self.link_order].reset_index(drop=True),
        )

    def node_table(self, columns: Columns) -> pd.DataFrame:
        """Results for every node, back in the caller's order."""
        return pd.DataFrame(columns).iloc[np.argsort(self.node_order)].reset_index(drop=True)

    def link_table(self, columns: Columns) -> pd.DataFrame:
        """Results for every link, back in the caller's order."""
        return pd.DataFrame(columns).iloc[np.argsort(self.link_order)].reset_index(drop=True)
