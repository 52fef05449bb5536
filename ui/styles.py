"""The style of each kind of output layer."""

import enum
from collections.abc import Callable
from functools import partial

from qgis.core import (
    QgsMapLayer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ..compat import FROM_START_TO_END
from ..engine.analysis.network_check import ERRORS, PROBLEMS
from ..processing.translation import tr
from . import (
    break_legends,
    hydrant_legends,
    legends,
    palette,
    register_legends,
    symbols,
    urban_fire_legends,
)
from .labels import number_labels
from .legends import Row
from .network_rows import link_rows, node_rows, plain_node_rows
from .renderers import raster_renderer, rule_renderer

_NO_DEMAND = 'coalesce("required_lps", 1) <= 0'
_NO_BUILDINGS = 'coalesce("floor_area_used_m2", 1) <= 0'
_ALL_RANKS_BELOW_SCALE = 8000


class Style(enum.Enum):
    """What a layer shows."""

    NETWORK_NODES = enum.auto()
    NETWORK_LINKS = enum.auto()
    SHAKING = enum.auto()
    PIPE_DAMAGE = enum.auto()
    FIRE_RISK = enum.auto()
    SERVICE_NODES = enum.auto()
    SERVICE_LINKS = enum.auto()
    REHABILITATION = enum.auto()
    FAULT = enum.auto()
    VS30 = enum.auto()
    HYDRANTS = enum.auto()
    VALVES = enum.auto()
    BUILDINGS = enum.auto()
    PROBLEMS = enum.auto()
    PIPE_FIRE_RISK = enum.auto()
    UNFED_FIRES = enum.auto()
    HOURLY_SERVICE = enum.auto()
    MATERIALS = enum.auto()
    UNMATCHED = enum.auto()
    BREAK_IMPACT = enum.auto()
    FOOTPRINT_NODES = enum.auto()
    FOOTPRINT_LINKS = enum.auto()
    VALVES_TO_CLOSE = enum.auto()
    BURN_CHANCE = enum.auto()
    BURN_IN_EARTHQUAKE = enum.auto()
    FIRE_SPREAD = enum.auto()
    FIRE_FLOW = enum.auto()
    PIPE_FAILURE = enum.auto()
    CRITICAL_PIPES = enum.auto()
    DESIGN = enum.auto()
    BOOSTERS = enum.auto()


def apply_style(layer: QgsMapLayer, style: Style) -> None:
    """Replace the layer's symbols and legend."""
    if style in _RASTERS:
        layer.setRenderer(raster_renderer(layer, *_RASTERS[style]))
    elif style in _SINGLE_SYMBOLS:
        layer.setRenderer(QgsSingleSymbolRenderer(_SINGLE_SYMBOLS[style]()))
    else:
        layer.setRenderer(rule_renderer(_ROWS[style](layer)))
    if style is Style.REHABILITATION:
        layer.setLabeling(_rank_labels())
        layer.setLabelsEnabled(True)
    if style in (Style.HOURLY_SERVICE, Style.FIRE_SPREAD):
        times = layer.temporalProperties()
        times.setMode(FROM_START_TO_END)
        times.setStartField("start_time")
        times.setEndField("end_time")
        times.setIsActive(True)
    layer.triggerRepaint()


_RASTERS = {
    Style.SHAKING: (legends.SHAKING, palette.SHAKING),
    Style.VS30: (legends.GROUND, palette.GROUND),
}
_SINGLE_SYMBOLS: dict[Style, Callable[[], QgsSymbol]] = {
    Style.FAULT: symbols.fault,
    Style.HYDRANTS: symbols.hydrant,
    Style.VALVES: symbols.isolation_valve,
    Style.BUILDINGS: symbols.building,
    Style.VALVES_TO_CLOSE: break_legends.valve_to_close,
}
_ROWS: dict[Style, Callable[[QgsVectorLayer], list[Row]]] = {
    Style.NETWORK_NODES: lambda _: plain_node_rows(),
    Style.NETWORK_LINKS: lambda _: link_rows(legends.PIPE_SIZES, unknown=tr("No diameter")),
    Style.PIPE_DAMAGE: lambda layer: [
        *_fault_crossings(layer),
        *link_rows(legends.REPAIRS, line=symbols.cased_pipe),
    ],
    Style.MATERIALS: lambda _: link_rows(register_legends.BY_MATERIAL, unknown=tr("No material")),
    Style.UNMATCHED: lambda _: register_legends.issue_rows(),
    Style.FIRE_RISK: lambda _: node_rows(legends.FIRES, _NO_BUILDINGS, tr("No buildings")),
    Style.BURN_CHANCE: lambda _: urban_fire_legends.burn_chance_rows(is_earthquake=False),
    Style.BURN_IN_EARTHQUAKE: lambda _: urban_fire_legends.burn_chance_rows(is_earthquake=True),
    Style.FIRE_SPREAD: lambda _: urban_fire_legends.spread_rows(),
    Style.SERVICE_NODES: lambda layer: node_rows(
        legends.LOSS_OF_SERVICE, _NO_DEMAND if _has_demand(layer) else "FALSE", tr("No demand")
    ),
    Style.PIPE_FIRE_RISK: lambda _: link_rows(legends.FIRES),
    Style.UNFED_FIRES: lambda _: node_rows(
        legends.UNFED,
        '"p_unfed_fire" IS 0 AND "p_unfed_if_fire" IS NULL',
        tr("No buildings"),
        partial(symbols.weighted_junction, chance_field="p_unfed_fire"),
    ),
    Style.HOURLY_SERVICE: lambda _: [
        (each.label, each.condition, symbols.junction(each.colour, each.emphasis))
        for each in legends.DELIVERED
    ],
    Style.SERVICE_LINKS: lambda _: link_rows(legends.RUNNING_DRY),
    Style.REHABILITATION: lambda _: link_rows(legends.ORDER_OF_WORK),
    Style.BREAK_IMPACT: lambda _: link_rows(break_legends.IMPACT),
    Style.FOOTPRINT_NODES: lambda _: node_rows(
        break_legends.FOOTPRINT_NODES, *break_legends.NO_CUSTOMER
    ),
    Style.FOOTPRINT_LINKS: lambda layer: [
        *break_legends.footprint_marks(layer),
        *link_rows(break_legends.FOOTPRINT_LINKS),
    ],
    Style.FIRE_FLOW: lambda _: hydrant_legends.fire_flow_rows(),
    Style.PIPE_FAILURE: lambda _: link_rows(hydrant_legends.FAILURE),
    Style.CRITICAL_PIPES: lambda _: link_rows(hydrant_legends.CRITICAL),
    Style.DESIGN: lambda _: link_rows(hydrant_legends.DESIGN),
    Style.BOOSTERS: lambda _: hydrant_legends.booster_rows(),
    Style.PROBLEMS: lambda _: [
        (title, f"\"problem\" = '{kind}'", symbols.problem(number, is_error=kind in ERRORS))
        for number, (kind, title) in enumerate(PROBLEMS.items())
    ],
}


def _fault_crossings(layer: QgsVectorLayer) -> list[Row]:
    """A mark on top of the pipe's own symbol, and a row only on maps that have such pipes."""
    crosses = '"crosses_fault" = 1'
    if layer.fields().lookupField("crosses_fault") < 0 or not any(layer.getFeatures(crosses)):
        return []
    return [(tr("Crosses the fault"), crosses, symbols.fault_crossing())]


def _has_demand(layer: QgsVectorLayer) -> bool:
    """In a model with no demand at all, every junction counts."""
    return next(layer.getFeatures('"required_lps" > 0'), None) is not None


def _rank_labels() -> QgsVectorLayerSimpleLabeling:
    """The first pipes carry their numbers always, the others once the map is zoomed in."""
    return number_labels(
        f'CASE WHEN "rehab_rank" <= {legends.FIRST_PIPES} '
        f'OR @map_scale < {_ALL_RANKS_BELOW_SCALE} THEN "rehab_rank" END',
        on_lines=True,
    )
