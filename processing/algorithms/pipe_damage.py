"""The chance that each pipe leaks or breaks."""

from typing import Any

import numpy as np
import pandas as pd

from ... import compat
from ...engine.analysis.serviceability import SERVICEABILITY_LINK_FIELDS
from ...engine.array_types import Floats
from ...engine.damage.k1 import k1_table_from
from ...engine.damage.pipe_damage import pipe_damage
from ...engine.damage.register.vocabulary import Vocabulary
from ...engine.damage.repair_rates import REPAIR_MODELS
from ...engine.errors import name_some
from ...engine.hazard.grid import ShakingGrid
from ...engine.network.validation import checked_links
from ...engine.planning.rehabilitation import REHABILITATION_FIELDS
from ...ui.damage_report import pipe_damage_report
from ...ui.styles import Style
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.damage import repair_model_parameter
from ..groups.ground_failure import GroundMaps, ground_failure_parameters
from ..groups.network import links_parameter
from ..groups.shaking import grid_around, read_shaking, shaking_parameter
from ..groups.tables import read_table, table_parameter
from ..layers.faults import crosses
from ..layers.network import link_table, path_column
from ..layers.rasters import Raster
from ..layers.reading import Layer
from ..layers.writing import extended_links
from ..step import Step
from ..translation import tr

_LATER_FIELDS = (*SERVICEABILITY_LINK_FIELDS, *REHABILITATION_FIELDS)
_PGV_INPUTS = ("SHAKING", "UNIFORM_PGV")


class PipeDamage(Algorithm):
    ID = "pipedamage"
    GROUP = Group.EARTHQUAKE

    def displayName(self) -> str:
        return tr("Estimate pipe damage")

    def tags(self) -> list[str]:
        return tr("earthquake,pipe,damage,leak,break,repair rate,fragility,ala,pgv").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Estimates the repairs that each pipe will need, and its chance of a leak or a "
                "break, from the shaking along it and its material, joint, soil and diameter. The "
                "usual repair rates are those of the American Lifelines Alliance (2001)."
            ),
            tr(
                "Give a shaking map, or one velocity for the whole network. The output carries the "
                "earthquake on to 'Simulate loss of service' and 'Plan pipe replacement'. Run this "
                "step again after you change a pipe."
            ),
            tr(
                "The figures are for median shaking. Ground failure often does more damage than "
                "shaking, but counts only if you give a map of liquefaction or of displacement."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            links_parameter(),
            shaking_parameter(),
            parameters.number(
                "UNIFORM_PGV",
                tr("Or the same peak ground velocity everywhere (cm/s)"),
                tr("Used if there is no shaking map. 10 is moderate, 35 severe and 100 violent."),
                default=None,
                limits=(0, 1000),
                decimals=1,
            ),
            parameters.advanced(
                parameters.number(
                    "UNIFORM_PGA",
                    tr("The same peak ground acceleration everywhere (g)"),
                    tr(
                        "Needed only if there is no map of it: for liquefaction, for Li's repair "
                        "rates, and for tanks and pumps to fail."
                    ),
                    default=None,
                    limits=(0, 5),
                    decimals=3,
                )
            ),
            repair_model_parameter(),
            *ground_failure_parameters(),
            parameters.layer(
                "FAULT",
                tr("Fault trace"),
                tr("Pipes that cross it are flagged. Their repair rate is not changed."),
                compat.LINE_SOURCE,
                optional=True,
            ),
            parameters.advanced(
                table_parameter(
                    "K1_TABLE",
                    tr("Your own table of K1 factors"),
                    tr(
                        "K1 says how fragile a pipe is, with 1 for small cast iron. A table with "
                        "the columns material, joint, soil, size and k1 replaces the built-in one. "
                        "To change single pipes, fill in their field k1_override instead."
                    ),
                    optional=True,
                )
            ),
            parameters.layer_output(
                "OUTPUT_LINKS",
                tr("Pipe damage"),
                tr("The links, with their shaking, repair rate and chances of a leak or a break."),
                compat.LINE_SOURCE,
            ),
            parameters.report_output(),
        )
        self.add_numbers(REPAIRS=tr("Expected repairs at median shaking"))

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        layer = inputs.layer("LINKS")
        links = step.compute(checked_links, link_table(layer), progress)

        damage = _damage(step, layer, links).assign(crosses_fault=_crossings(step, layer, links))

        if outdated := [field.name for field in _LATER_FIELDS if field.name in links]:
            progress.warn(
                tr(
                    "The fields {names} come from the earlier earthquake. Run those steps again "
                    "to bring them up to date."
                ).format(names=name_some(outdated, limit=len(outdated)))
            )
        features = extended_links(layer, links, damage)
        step.outputs.layer("OUTPUT_LINKS", features, Style.PIPE_DAMAGE)
        step.report(lambda about: pipe_damage_report(links.assign(**damage), about))
        repairs = float((damage["repairs_per_km"] * links["length_m"]).sum() / 1000)
        progress.info(tr("Expected repairs at median shaking: {:,.1f}.").format(repairs))
        return {"REPAIRS": repairs}


def _damage(step: Step, layer: Layer, links: pd.DataFrame) -> pd.DataFrame:
    inputs, progress = step.inputs, step.progress
    model, pga_g = (
        inputs.choice("REPAIR_MODEL", list(REPAIR_MODELS)),
        inputs.optional_number("UNIFORM_PGA"),
    )
    has_pga_alone = pga_g is not None and all(inputs.given(name) is None for name in _PGV_INPUTS)
    given = None if has_pga_alone else read_shaking(inputs, "UNIFORM_PGV")
    columns = ("material", "k1"), ("joint", "soil", "size")
    rows = read_table(inputs, "K1_TABLE", *columns, knows=Vocabulary().knows)
    k1_table = None if rows is None else k1_table_from(rows)
    shaking: ShakingGrid | float | None
    if isinstance(given, Raster):
        shaking, paths = grid_around(given, layer, links["id"], list(links["path"]), progress)
        links, crs, magnitude = links.assign(path=path_column(paths)), given.crs, given.magnitude
    else:
        shaking, crs, magnitude = given, layer.crs, None
    maps = GroundMaps(step, crs)
    if maps.is_given:
        layer.require_crs()
    ground = maps.failure(magnitude)
    return step.compute(
        pipe_damage,
        links,
        shaking,
        k1_table,
        progress,
        model=model,
        uniform_pga_g=pga_g,
        ground=ground,
    )


def _crossings(step: Step, layer: Layer, links: pd.DataFrame) -> Floats:
    """1 or 0 for each link, or NaN if there is no fault to cross."""
    fault = step.inputs.optional_layer("FAULT")
    if fault is None:
        return np.full(len(links), np.nan)
    crossing = crosses(fault, list(links["path"]), layer)
    if crossing.any():
        step.progress.warn(
            tr(
                "Links {ids} cross the fault. If it breaks the surface they will probably break, "
                "which the repair rates leave out. To see the effect, select them by the field "
                "crosses_fault and give them as known damage in the next step."
            ).format(ids=name_some(links["id"][crossing]))
        )
    return crossing.astype(float)
