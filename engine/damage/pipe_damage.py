"""Repair rates and chances of damage for each pipe, at the median shaking."""

from typing import Any

import numpy as np
import pandas as pd

from ..array_types import Floats
from ..errors import InputError
from ..fields import Field
from ..groups import starts
from ..hazard.exposure import local_shaking, pga_along_links, pgv_along_links
from ..hazard.grid import ShakingGrid
from ..hazard.shaking import PGA, PGV
from ..hazard.stretches import Stretches
from ..network.columns import refuse
from ..network.validation import checked_links
from ..progress import QUIET, Progress
from .factors import ISOYAMA_LIQUEFACTION, pipe_factors
from .ground_failure import GROUND_BREAK_SHARE, RESPONSE_MULTIPLES, Ground, GroundFailure
from .k1 import K1Table
from .leaks import BREAK
from .materials import opening_shares
from .profiles import numbers_text, profile_texts
from .repair_rates import DEFAULT_REPAIR_MODEL, REPAIR_MODELS, RepairModel

PIPE_DAMAGE_FIELDS = (
    Field("pgv_cms", float, "Median PGV (cm/s)"),
    Field("pgv_tau_ln", float, "PGV scatter between events (ln units)"),
    Field("pgv_phi_ln", float, "PGV scatter within an event (ln units)"),
    Field("pga_g", float, "Median PGA (g)"),
    Field("pga_tau_ln", float, "PGA scatter between events (ln units)"),
    Field("pga_phi_ln", float, "PGA scatter within an event (ln units)"),
    Field("p_liquefaction", float, "Probability of liquefaction, averaged along the pipe"),
    Field("pgd_cm", float, "Greatest displacement if the ground fails (cm)"),
    Field("k1", float, "Fragility factor K1"),
    Field("k2", float, "Fragility factor K2, for ground failure"),
    Field("repairs_per_km", float, "Repair rate (per km)"),
    Field("ground_repairs_per_km", float, "Part of the repair rate from ground failure (per km)"),
    Field("p_leak", float, "Probability of a leak"),
    Field("p_break", float, "Probability of a break"),
    Field("p_damage", float, "Probability of a leak or break"),
    Field("repair_model", str, "Repair-rate model"),
    Field("shaking_profile", str, "Relative rate from shaking, along the line"),
    Field("ground_profile", str, "Relative rate from ground failure, along the line"),
    Field("ground_response", str, "Rate from ground failure at 1/8 to 8 times the PGA (per km)"),
)


def pipe_damage(
    links: pd.DataFrame,
    shaking: ShakingGrid | float | None,
    k1_table: K1Table | None = None,
    progress: Progress = QUIET,
    *,
    model: str = DEFAULT_REPAIR_MODEL,
    uniform_pga_g: float | None = None,
    ground: GroundFailure = GroundFailure(),
) -> pd.DataFrame:
    """The columns of `PIPE_DAMAGE_FIELDS`, in row order. Pumps and valves get no repairs.

    Each `path` is in the grid's CRS. A number in place of a grid is a PGV in cm/s with no scatter.
    `model` is ala, hazus or li.
    """
    if model not in REPAIR_MODELS:
        raise InputError(f"'{model}' is no repair model. Use one of: {', '.join(REPAIR_MODELS)}.")
    links = checked_links(links, progress)
    is_pipe = (links["type"] == "pipe").to_numpy()
    motion = (
        *pgv_along_links(links, shaking, progress.part(0.0, 0.3)),
        *pga_along_links(links, shaking, uniform_pga_g, progress.part(0.3, 0.6)),
    )
    damage = pd.DataFrame({f.name: "" if f.kind is str else 0.0 for f in PIPE_DAMAGE_FIELDS}, [0])
    damage = damage.iloc[np.zeros(len(links), int)].reset_index(drop=True)
    damage[list(damage.columns[: len(motion)])] = np.transpose(motion)
    if is_pipe.any():
        pipes = links.assign(**damage)[is_pipe].reset_index(drop=True)
        k1, k2 = pipe_factors(pipes, model, k1_table, progress)
        rates = _rates(pipes.assign(k1=k1, k2=k2), shaking, model, ground)
        columns = {"k1": k1, "k2": k2, "repair_model": model} | rates
        for name, values in (columns | _chances(pipes.assign(**rates))).items():
            damage.loc[is_pipe, name] = values
    progress.update(1.0)
    return damage


def _rates(
    pipes: pd.DataFrame, shaking: ShakingGrid | float | None, name: str, maps: GroundFailure
) -> dict[str, Any]:
    """Worked out stretch by stretch, since a rate is not in proportion to the mean shaking."""
    model, stretches = REPAIR_MODELS[name], Stretches.of(pipes)
    _check_inputs(pipes, stretches, model, maps)
    pgv, pga = (
        local_shaking(shaking, band, stretches, pipes[field].to_numpy())
        for band, field in ((PGV, "pgv_cms"), (PGA, "pga_g"))
    )
    points = stretches.middles
    ground = Ground(
        maps.susceptibility(points) if maps.susceptibility else np.zeros(len(points), np.int64),
        maps.displacement_cm(points) if maps.displacement_cm else np.zeros(len(points)),
        maps.liquefaction,
    )
    movements_cm = ground.movements_cm(pga)
    columns = {
        "p_liquefaction": stretches.means(ground.chances(pga)),
        "pgd_cm": np.maximum.reduceat(movements_cm, starts(stretches.counts)),
    }
    from_shaking = model.shaking_rate(pgv if model.measure == "pgv" else pga)
    if name == "li":  # its factor C4 is all that liquefaction adds
        from_shaking = from_shaking * ISOYAMA_LIQUEFACTION[ground.classes]
        ground = ground._replace(classes=np.zeros_like(ground.classes))
    columns |= _ground_rates(pipes, stretches, model, ground, pga)
    shaking_per_km = pipes["k1"].to_numpy() * stretches.means(from_shaking)
    return columns | {
        "repairs_per_km": shaking_per_km + columns["ground_repairs_per_km"],
        "shaking_profile": profile_texts(stretches, from_shaking),
    }


def _ground_rates(
    pipes: pd.DataFrame, stretches: Stretches, model: RepairModel, ground: Ground, pga_g: Floats
) -> dict[str, Any]:
    k2, rates = pipes["k2"].to_numpy(), ground.rates(model, pga_g)
    responses, profile = [""] * len(pipes), rates
    has_scatter = (pipes["pga_tau_ln"] + pipes["pga_phi_ln"] > 0).to_numpy()
    if has_scatter.any() and ground.classes.any():
        curves = np.array(
            [k2 * stretches.means(ground.rates(model, pga_g * by)) for by in RESPONSE_MULTIPLES]
        )
        for row in np.flatnonzero(has_scatter & (curves[-1] > curves[0])):
            responses[row] = numbers_text(curves[:, row])
        # A pipe that liquefies only in stronger runs still does so where its ground is soft.
        strongest = ground.rates(model, pga_g * RESPONSE_MULTIPLES[-1])
        profile = np.where((stretches.means(rates) > 0)[stretches.link], rates, strongest)
    return {
        "ground_repairs_per_km": k2 * stretches.means(rates),
        "ground_profile": profile_texts(stretches, profile),
        "ground_response": responses,
    }


def _chances(pipes: pd.DataFrame) -> dict[str, Floats]:
    length_km, shares = pipes["length_m"].to_numpy() / 1000, opening_shares(pipes)
    from_ground = pipes["ground_repairs_per_km"].to_numpy() * length_km
    from_shaking = pipes["repairs_per_km"].to_numpy() * length_km - from_ground
    breaks = from_shaking * shares[:, BREAK] + from_ground * GROUND_BREAK_SHARE
    openings = from_shaking * shares.sum(axis=1) + from_ground
    expected = {"p_leak": openings - breaks, "p_break": breaks, "p_damage": openings}
    # Not a minus sign, which would show 0 as -0.
    return {name: np.abs(np.expm1(-count)) for name, count in expected.items()}


def _check_inputs(
    pipes: pd.DataFrame, stretches: Stretches, model: RepairModel, maps: GroundFailure
) -> None:
    if model.measure == "pgv" and pipes["pgv_cms"].isna().any():
        raise InputError(f"The repair rates of {model.title} need PGV. Give a map, or one value.")
    if model.measure == "pga" or maps.susceptibility:
        user = "Liquefaction" if maps.susceptibility else "This repair model"
        problem = (
            f"there is no PGA. {user} needs it: give a shaking map that has it as band 2, or a "
            "uniform PGA."
        )
        refuse(pipes, pipes["pga_g"].isna(), "Pipe", problem)
    if maps.susceptibility or maps.displacement_cm:
        is_unplaced = np.isnan(stretches.means(stretches.middles[:, 0]))
        refuse(pipes, is_unplaced, "Pipe", "there is no line to look up the ground by. Draw it.")
