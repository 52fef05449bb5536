"""What a page with a map holds."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..page import Table


@dataclass(frozen=True)
class Topic:
    heading: str
    finding: str
    how_to_read: str
    layers: Sequence[str]  # the top one first
    keyed: str  # the one in the legend
    table: tuple[str, Table] | None = None
