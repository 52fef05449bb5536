"""Each pipe's yearly chance of failing, from ageing, earthquake and deliberate damage."""

from typing import Any

import pandas as pd

from ... import compat
from ...engine.damage.failure.pipe_failure import FailureOptions, pipe_failure
from ...engine.network.columns import typed_table
from ...engine.network.schema import LINK_FIELDS
from ...ui.failure_report import pipe_failure_report
from ...ui.styles import Style
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.break_rates import read_break_rates
from ..groups.break_records import read_records, record_parameters
from ..groups.network import links_parameter
from ..groups.tables import table_parameter
from ..layers.cells import cells, marks
from ..layers.network import link_table
from ..layers.writing import extended_links
from ..parameters import Parameter, advanced
from ..step import Step
from ..translation import tr


class PipeFailure(Algorithm):
    ID = "pipefailure"
    GROUP = Group.EARTHQUAKE

    def displayName(self) -> str:
        return tr("Estimate pipe failure")

    def tags(self) -> list[str]:
        return tr("pipe,failure,ageing,aging,break,records,logistic,probability").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Gives each pipe its chance of failing in a year, from ageing, from an earthquake "
                "and from deliberate damage (Kanta, 2009). 'Find pipes that hydrants depend on' "
                "uses it to choose which pipes to harden."
            ),
            tr(
                "Ageing is fitted to your own break records, by length, diameter, material, "
                "year_laid, soil and land use. The earthquake counts if the links come from "
                "'Estimate pipe damage', and deliberate damage if you mark some as exposed."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            links_parameter(),
            *record_parameters(),
            *_ageing_parameters(),
            *_other_parameters(),
            parameters.layer_output(
                "OUTPUT_LINKS",
                tr("Pipe failure"),
                tr("The links, with p_failure and its three parts."),
                compat.LINE_SOURCE,
            ),
            parameters.report_output(),
        )
        self.add_numbers(
            FAILURES_PER_YEAR=tr("Pipes expected to fail in a year"),
            AUC=tr("Area under the ROC curve of the ageing model, if one was fitted"),
        )

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        layer = inputs.layer("LINKS")
        links = step.compute(typed_table, link_table(layer), LINK_FIELDS, layer.name)
        covariates = {
            column: pd.Series(cells(layer, field), links.index, object)
            for column, name in (("soil", "SOIL_FIELD"), ("land_use", "LAND_USE_FIELD"))
            if (field := inputs.text(name))
        }
        options = FailureOptions(
            inputs.number("RETURN_PERIOD"),
            inputs.number("P_DELIBERATE"),
            inputs.number("EXPOSURE_RATIO"),
            inputs.optional_whole_number("FIRST_YEAR"),
            inputs.optional_whole_number("LAST_YEAR"),
        )
        exposed = inputs.text("EXPOSED_FIELD")
        result = step.compute(
            pipe_failure,
            links.assign(**covariates),
            options,
            records=read_records(inputs, layer, links),
            rates=read_break_rates(inputs),
            exposed=marks(layer, exposed) if exposed else None,
            progress=progress,
        )
        features = extended_links(layer, links, result.links)
        step.outputs.layer("OUTPUT_LINKS", features, Style.PIPE_FAILURE)
        step.report(lambda about: pipe_failure_report(links, result, about))
        numbers = {"FAILURES_PER_YEAR": float(result.links["p_failure"].sum())}
        return numbers | ({"AUC": result.fit.auc} if result.fit and result.fit.auc >= 0 else {})


def _ageing_parameters() -> list[Parameter]:
    soil = parameters.field(
        "SOIL_FIELD", tr("Links' field of soil"), tr("Any classes. By default, soil."), "LINKS"
    )
    use = parameters.field(
        "LAND_USE_FIELD",
        tr("Links' field of land use"),
        tr("Any classes. By default, land_use if there is one."),
        "LINKS",
    )
    rates = table_parameter(
        "BREAK_RATES",
        tr("Your own break rates"),
        tr("For want of records: a table with the columns material and breaks_per_km_year."),
        optional=True,
    )
    return list(map(advanced, (soil, use, rates)))


def _other_parameters() -> list[Parameter]:
    period = parameters.number(
        "RETURN_PERIOD",
        tr("Return period of the earthquake (years)"),
        tr("Its yearly chance is one over this. With 1, the chances are those if it comes."),
        default=FailureOptions.return_period_years,
        limits=(1, 1e6),
        decimals=1,
    )
    exposed = parameters.field(
        "EXPOSED_FIELD",
        tr("Field that marks exposed pipes"),
        tr("1 or yes for pipes that are unprotected, as on a bridge. If empty, none is."),
        "LINKS",
    )
    chance = parameters.number(
        "P_DELIBERATE",
        tr("Yearly chance of deliberate damage to an exposed pipe"),
        tr("Nobody knows it. It is an assumption to vary, and the default is the dissertation's."),
        default=FailureOptions.p_deliberate,
        limits=(0, 1),
        decimals=4,
    )
    ratio = parameters.number(
        "EXPOSURE_RATIO",
        tr("How many times that of other pipes"),
        tr("The dissertation takes 5. A very large number leaves the other pipes alone."),
        default=FailureOptions.exposure_ratio,
        limits=(1, 1e9),
        decimals=1,
    )
    return [period, exposed, chance, advanced(ratio)]
