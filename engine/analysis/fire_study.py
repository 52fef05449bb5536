"""A network made ready for earthquakes, and their fires, to be followed hour by hour."""

import enum
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..array_types import Floats, Rows
from ..damage.states import DamageStates
from ..errors import InputError, name_some
from ..fields import Field
from ..fire.cisterns import CISTERN_FIELD, Cisterns
from ..fire.outbreaks import FireOptions, Fires, Outbreaks
from ..hydraulics.extended.choice import make_simulator
from ..hydraulics.extended.operation import HOUR_S, read_operation
from ..hydraulics.extended.simulator import Draughts, FireFlow, History, Probes, Scenario
from ..network.columns import refuse, typed_table
from ..progress import Progress
from .monte_carlo import Sampling
from .study import Study

POPULATION_FIELD = Field("population", float, "People supplied")
FIRST_HOURS = 8

_FED_SHARE = 0.999  # of a fire's flow: all of it, but for the solvers' tolerance
_PROBES_PER_NODE, _MOST_PROBES_PER_RUN = 30, 200
_NO_FIRES = Fires(np.zeros(0, np.int64), np.zeros(0, np.int64))
Values = dict[str, Any]


class Case(enum.Enum):
    """The four cases of Li's Figure 8, and the network as it was before any changes."""

    BOTH = "both"
    DAMAGE_ONLY = "damage_only"
    FIRE_ONLY = "fire_only"
    NEITHER = "neither"
    UNCHANGED = "unchanged"


@dataclass(frozen=True)
class Changes:
    """A "what if": pipes that are replaced and never fail, and m³ of cistern added, by id."""

    replaced: Sequence[str] = ()
    cisterns_m3: Mapping[str, float] = field(default_factory=dict)


def fire_sites_km(study: Study, node_sites_km: Floats | None) -> Floats:
    """The caller's sites of the nodes in the study's order; or else their coordinates, from m."""
    if node_sites_km is None:
        return study.network.nodes.reindex(columns=["x", "y"]).to_numpy(float) / 1000
    return node_sites_km[study.node_order]


class FireStudy:
    """Threads may share one. Its nodes and links are in the order of `study`'s."""

    def __init__(
        self,
        study: Study,
        fires: FireOptions,
        sampling: Sampling,
        node_sites_km: Floats,
        changes: Changes,
        demand_share: float,
        progress: Progress,
    ) -> None:
        if not 0 <= demand_share < math.inf:
            raise InputError(f"Demand beside damage must be 0 or more, not {demand_share:g}.")
        self.study, self.options, self._demand_share = study, fires, demand_share
        nodes = typed_table(study.network.nodes, (CISTERN_FIELD, POPULATION_FIELD), "Nodes")
        for name in (CISTERN_FIELD.name, POPULATION_FIELD.name):
            refuse(nodes, nodes[name] < 0, "Node", f"{name} is negative. Enter 0 or more.")
        self.population: Floats = np.nan_to_num(nodes["population"].to_numpy())
        self.population *= study.snapshot.nodes.is_junction
        self.outbreaks = Outbreaks(
            nodes, node_sites_km, fires, sampling.seed, sampling.correlation_range_km
        )
        wanted = math.ceil(_PROBES_PER_NODE * len(self.outbreaks.rows) / sampling.runs)
        self._probe_count = min(wanted, _MOST_PROBES_PER_RUN)

        links = study.network.links
        for ids, table in ((changes.replaced, links), (changes.cisterns_m3, nodes)):
            if unknown := sorted(set(ids) - set(table["id"])):
                raise InputError(f"The changes name {name_some(unknown)}, which the network lacks.")
        self._is_replaced = links["id"].isin(changes.replaced).to_numpy()
        stored_m3 = nodes["cistern_m3"].fillna(0.0).to_numpy()
        added_m3 = np.array([changes.cisterns_m3.get(name, 0.0) for name in nodes["id"]])
        self._old_cisterns = Cisterns(stored_m3, node_sites_km, fires)
        self._cisterns = Cisterns(stored_m3 + added_m3, node_sites_km, fires)

        self.operation = read_operation(study.network, study.snapshot)
        flow = FireFlow(fires.flow_lps / 1000, fires.pressure_m)
        self.simulator, self.solver_kind = make_simulator(
            self.operation, fires.hours, flow, study.solver_kind, progress
        )
        self._no_damage = DamageStates.of([[]])
        self.neither = self._outcome(self._no_damage, _NO_FIRES, self._cisterns)

    def run(self, number: int, cases: Sequence[Case]) -> dict[Case, Values]:
        """One earthquake, in each of the cases. Only the one with both has results by node."""
        damage = self.study.sampler.sample([number])
        (expected,) = self.outbreaks.expected_in(np.array([number]))
        fires = self.outbreaks.fires(number, expected)
        remaining = damage.keep(~self._is_replaced[damage.link])
        imagined = self.outbreaks.imagined(number, self._probe_count)
        both = self._outcome(remaining, fires, self._cisterns, imagined)
        chance = np.zeros(len(self.population))
        chance[self.outbreaks.rows] = -np.expm1(-expected * self.outbreaks.share_in_time)
        both.update(p_fire=chance, tried=chance * both["tried"], unfed=chance * both["unfed"])
        both.update(ignitions=len(fires.node), repairs=len(remaining.link))

        others = {
            Case.DAMAGE_ONLY: lambda: self._outcome(remaining, _NO_FIRES, self._cisterns),
            Case.FIRE_ONLY: lambda: self._outcome(self._no_damage, fires, self._cisterns),
            Case.NEITHER: lambda: self.neither,
            Case.UNCHANGED: lambda: self._outcome(damage, fires, self._old_cisterns),
        }
        return {Case.BOTH: both} | {case: others[case]() for case in cases if case in others}

    def scenario(self, damage: DamageStates, draughts: Draughts, probes: Probes) -> Scenario:
        """With the demand scaled at both ends of each damaged pipe."""
        links, scale = self.study.snapshot.links, np.ones(len(self.population))
        scale[links.from_node[damage.link]] = scale[links.to_node[damage.link]] = self._demand_share
        return Scenario(damage, scale, draughts, probes)

    def _outcome(
        self, damage: DamageStates, fires: Fires, cisterns: Cisterns, imagined: Fires | None = None
    ) -> Values:
        options, last_s = self.options, self.options.hours * HOUR_S - 1
        fires = Fires._make(column[fires.start_s <= last_s] for column in fires)
        tried = _NO_FIRES if imagined is None else imagined
        from_cistern_s, is_covered = cisterns.supply(fires, tried)
        on_mains_s, end_s = fires.start_s + from_cistern_s, fires.start_s + options.duration_s
        # An imagined fire is tried at its last second, when the tanks are lowest.
        probe_s = np.minimum(tried.start_s + options.duration_s - 1, last_s)
        probes = Probes(tried.node[~is_covered], probe_s[~is_covered])
        scenario = self.scenario(damage, Draughts(fires.node, on_mains_s, end_s), probes)
        history = self.simulator.run(scenario)
        is_solved = history is not None
        if history is None:  # it serves nobody
            history = History.blank(self.operation, options.hours, scenario)
            history.draught_share[on_mains_s < end_s] = 0.0

        needed_m3 = self.by_hour(fires.start_s, end_s)
        got_m3 = np.minimum(history.fire_m3 + self.by_hour(fires.start_s, on_mains_s), needed_m3)
        values = self.scores(history, needed_m3, got_m3) | {
            "unsolved": not is_solved,
            "fires": len(fires.node),
            "fires_unfed": (history.draught_share < _FED_SHARE).sum(),
        }
        if imagined is None:
            return values
        is_unfed = ~(history.probe_share >= _FED_SHARE)
        return values | {
            "nodal": history.service,
            "tried": np.bincount(tried.node, minlength=len(self.population)),
            "unfed": np.bincount(probes.node[is_unfed], minlength=len(self.population)),
        }

    def scores(self, history: History, needed_m3: Floats, got_m3: Floats) -> Values:
        """Li's equations 13 and 14, for each hour. An hour with no fire has a supply of 1."""
        fire_supply = np.divide(got_m3, needed_m3, out=np.ones(len(got_m3)), where=needed_m3 > 0)
        required_m3 = history.required_m3
        service = history.service[:, self.study.snapshot.nodes.is_junction].mean(axis=1)
        np.divide(history.delivered_m3, required_m3, out=service, where=required_m3 > 0)
        first_needed_m3, first_got_m3 = needed_m3[:FIRST_HOURS].sum(), got_m3[:FIRST_HOURS].sum()
        return {
            "service": service,
            "delivered": np.average(service, weights=required_m3 if required_m3.any() else None),
            "fire_supply": fire_supply,
            "first_supply": fire_supply[:FIRST_HOURS].mean(),
            "needed_m3": needed_m3,
            "got_m3": got_m3,
            "first_needed_m3": first_needed_m3,
            "first_got_m3": first_got_m3,
            "first_short_m3": first_needed_m3 - first_got_m3,
            "people": np.maximum(((1 - history.service) * self.population).sum(axis=1), 0.0),
            "stored_m3": history.stored_m3[1:].sum(axis=1),
            "lost_m3": history.lost_m3,
        }

    def by_hour(self, start_s: Rows, end_s: Rows) -> Floats:
        """The volume in each hour of a fire's flow over these times."""
        edges_s = HOUR_S * np.arange(self.options.hours + 1)[:, None]
        passed_s = np.clip(edges_s, start_s, end_s).sum(axis=1)
        return np.diff(passed_s) * self.options.flow_lps / 1000
