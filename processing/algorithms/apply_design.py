"""Any design of a Pareto front, as layers and an EPANET model."""

from typing import Any

import pandas as pd

from ...engine.errors import InputError
from ...engine.planning.design.changes import CHANGE_FIELDS
from ...engine.tables.cells import cell_text
from ...engine.tables.numbers import numbers_in
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.designs import deliver_design, design_outputs
from ..groups.network import network_parameters, read_network
from ..groups.tables import read_table, table_parameter
from ..inputs import Inputs
from ..step import Step
from ..translation import tr


class ApplyDesign(Algorithm):
    ID = "applydesign"
    GROUP = Group.PLANNING

    def displayName(self) -> str:
        return tr("Apply a fire-flow design")

    def tags(self) -> list[str]:
        return tr("fire,flow,design,pareto,apply,enlarge,booster,inp").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Builds any of the designs that 'Design for fire flow' found, without searching "
                "again. Give the same network, that step's table of changes, and the design's "
                "number in its front."
            ),
            tr("You can edit the changes first. Check the result with 'Find available fire flow'."),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            *network_parameters(),
            table_parameter(
                "CHANGES", tr("Changes of every design"), tr("From 'Design for fire flow'.")
            ),
            parameters.number(
                "DESIGN",
                tr("Design"),
                tr("Its number. 1 is the cheapest."),
                default=1,
                limits=(1, 1_000_000),
                decimals=0,
            ),
            *design_outputs(),
        )
        self.add_numbers(COST=tr("Cost of the design"))

    def execute(self, step: Step) -> dict[str, float]:
        layers, number = read_network(step.inputs), step.inputs.whole_number("DESIGN")
        changes = _changes(step.inputs)
        changes = changes[changes["design"] == number]
        if changes.empty:
            raise InputError(
                tr("The changes hold no design {}. Choose one from the front.").format(number)
            )
        deliver_design(step, layers, changes)
        return {"COST": float(changes["design_cost"].sum())}


def _changes(inputs: Inputs) -> pd.DataFrame:
    table = read_table(inputs, "CHANGES", [field.name for field in CHANGE_FIELDS])
    if table is None:
        raise InputError(tr("Choose the table of changes."))
    columns = {
        field.name: table[field.name].map(cell_text)
        if field.kind is str
        else numbers_in(table, field.name, inputs.label("CHANGES"))
        for field in CHANGE_FIELDS
    }
    return pd.DataFrame(columns).assign(change=lambda each: each["change"].str.lower())
