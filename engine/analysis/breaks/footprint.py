"""Where the breaks of chosen pipes are felt."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...array_types import Flags, Rows
from ...errors import InputError, name_some
from ...hydraulics.options import HydraulicOptions
from ...network.model import Network
from ...progress import QUIET, Progress
from .fields import LINK_EFFECTS, NODE_EFFECTS, REPAIR_EFFECTS
from .metrics import measure
from .options import BreakOptions
from .segments import Segments
from .standings import standings
from .study import BreakStudy
from .worst import Worst

_DRY_M = 1e-3


@dataclass(frozen=True)
class BreakFootprint:
    """Each pipe breaks alone. `nodes` and `links` hold the worst that any of the breaks does."""

    nodes: pd.DataFrame  # `FOOTPRINT_NODE_FIELDS`, in the network's order
    links: pd.DataFrame
    pipes: pd.DataFrame  # by id: the metrics; ranks and standings, if asked for; segments, if any
    valves: Rows  # the rows of those to close
    hour: float
    duration_hours: float


def break_footprint(
    network: Network,
    pipe_ids: Sequence[str],
    hydraulics: HydraulicOptions = HydraulicOptions(),
    options: BreakOptions = BreakOptions(),
    *,
    valves: pd.DataFrame | None = None,
    with_ranks: bool = True,
    progress: Progress = QUIET,
) -> BreakFootprint:
    """Ranks come from the links' columns of `break_impact`, or else from breaking every pipe."""
    pipe_ids = _checked(network.links, pipe_ids)
    study = BreakStudy(network, hydraulics, options, progress.part(0.0, 0.1))
    pipes = pd.Index(study.network.links["id"]).get_indexer(pipe_ids).astype(np.int64)
    table = measure(study, pipes, progress.part(0.1, 0.2))
    if (is_unsolved := table["outflow_m3"].isna().to_numpy()).any():
        raise InputError(
            f"The break of {name_some(np.array(pipe_ids)[is_unsolved])} cannot be solved. Choose "
            "another hour, or leave the pipe out."
        )
    if (is_closed := study.snapshot.links.is_closed[pipes]).any():
        progress.warn(
            f"The pipes {name_some(np.array(pipe_ids)[is_closed])} are closed at hour "
            f"{study.snapshot.hour:g}. They are taken as shut at both ends, and lose no water."
        )
    worst = Worst.of(study, pipes, progress.part(0.2, 0.3))
    nodes, links, to_close = _nodes(study, worst), _links(study, worst, pipes), set[int]()
    if with_ranks:
        table = table.join(standings(study, table, progress.part(0.3, 0.95)))
    if valves is not None:
        segments = Segments(study, valves)
        table = table.join(segments.table(pipes, progress.part(0.95, 1.0)))
        nodes["repair_effect"], links["repair_effect"] = _repair(segments, pipes, progress)
        to_close.update(*(segments.valves[int(each)] for each in segments.of_link[pipes]))
    return BreakFootprint(
        study.node_table(nodes),
        study.link_table(links),
        table.set_index(pd.Index(pipe_ids)),
        np.array(sorted(to_close), np.int64),
        study.snapshot.hour,
        options.duration_hours,
    )


def _checked(links: pd.DataFrame, pipe_ids: Sequence[str]) -> list[str]:
    ids, kinds = sorted(set(pipe_ids)), dict(zip(links["id"], links["type"], strict=True))
    if not ids:
        raise InputError("No pipe is chosen. Type the ids of some, or select them on the map.")
    if unknown := [name for name in ids if name not in kinds]:
        raise InputError(
            f"The links have no id {name_some(unknown)}. Type ids as in the field id, with commas "
            "between them."
        )
    if others := [name for name in ids if kinds[name] != "pipe"]:
        raise InputError(f"Only pipes break. Leave out the pumps and valves {name_some(others)}.")
    return ids


def _nodes(study: BreakStudy, worst: Worst) -> pd.DataFrame:
    before_m, is_junction = study.first.pressure_m, study.snapshot.nodes.is_junction
    is_dry = is_junction & ~(worst.pressure_m > _DRY_M) & (before_m > _DRY_M)
    falls = study.first.is_low(worst.pressure_m) & ~study.was_low
    return pd.DataFrame(
        {
            "break_effect": _first_of(NODE_EFFECTS, is_dry, falls, study.was_low),
            "repair_effect": "",
            "is_affected": (falls & study.is_customer).astype(int),
            "pressure_before_m": np.where(is_junction, before_m, np.nan),
            "break_pressure_m": np.where(is_junction, worst.pressure_m, np.nan),
            "break_shortage_m3": worst.shortage_m3,
        }
    )


def _links(study: BreakStudy, worst: Worst, pipes: Rows) -> pd.DataFrame:
    is_low, is_reversed, is_scoured = worst.link_marks
    is_broken = np.isin(np.arange(len(is_low)), pipes)
    marks = is_broken, is_low, is_reversed & is_scoured, is_reversed, is_scoured
    return pd.DataFrame(
        {
            "break_effect": _first_of(LINK_EFFECTS, *marks),
            "repair_effect": "",
            "is_low_pressure": is_low.astype(int),
            "is_reversed_flow": is_reversed.astype(int),
            "is_scoured": is_scoured.astype(int),
            "velocity_before_ms": study.first.flow_m3s / study.bore_m2,
            "break_velocity_ms": np.where(is_broken, np.nan, worst.flow_m3s / study.bore_m2),
            "top_velocity_ms": study.top_flow_m3s / study.bore_m2,
        }
    )


def _repair(segments: Segments, pipes: Rows, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
    shut = np.unique(segments.of_link[pipes])
    dry_nodes, dry_links = (
        np.zeros(len(segments.of_node), bool),
        np.zeros_like(segments.of_link, bool),
    )
    for segment in shut.tolist():
        progress.check()
        nodes, links = segments.shut(segment)
        dry_nodes, dry_links = dry_nodes | nodes, dry_links | links
    return (
        _first_of(REPAIR_EFFECTS, np.isin(segments.of_node, shut), dry_nodes),
        _first_of(REPAIR_EFFECTS, np.isin(segments.of_link, shut), dry_links),
    )


def _first_of(words: Sequence[str], *marks: Flags) -> np.ndarray:
    """The word of the first mark that holds, or else the last word."""
    return np.select(list(marks), list(words[:-1]), words[-1])
