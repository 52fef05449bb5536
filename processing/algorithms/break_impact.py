"""Which pipes' breaks would do the most harm."""

from typing import Any

from ... import compat
from ...engine.analysis.breaks.fields import METRICS, Metric
from ...engine.analysis.breaks.impact import break_impact
from ...engine.analysis.breaks.likelihood import earthquake_probability, everyday_probability
from ...ui.break_report import break_impact_report
from ...ui.styles import Style
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.break_rates import read_break_rates
from ..groups.breaks import break_parameters, read_break_options, read_valves, valve_parameters
from ..groups.hydraulics import read_hydraulics
from ..groups.network import network_parameters, read_network
from ..groups.tables import table_parameter
from ..step import Step
from ..translation import tr


class BreakImpact(Algorithm):
    ID = "breakimpact"
    GROUP = Group.ANALYSIS

    def displayName(self) -> str:
        return tr("Rank pipes by the impact of a break")

    def tags(self) -> list[str]:
        return tr("break,burst,criticality,consequence,risk,valve,segment,isolation").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Breaks each pipe in turn and measures six things (Qi and others, 2018): the water "
                "lost, the shortage to customers, the junctions that lose service, and the length "
                "of pipe with low pressure, with reversed flow and with unusually fast flow. The "
                "last three warn of dirty water. No earthquake is needed."
            ),
            tr(
                "Each pipe gets a class from R1, the fifth that matter least, to R5. Classes "
                "compare the pipes of one network, not two networks. Risk is impact times the "
                "chance of a break; the built-in break rates are unverified, so give your own."
            ),
            tr("With isolation valves, it also finds which to close and who is then cut off."),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            *network_parameters(),
            *break_parameters(),
            parameters.choice(
                "LIKELIHOOD",
                tr("Chance of a break, for risk"),
                tr("For an earthquake, the links must be the output of 'Estimate pipe damage'."),
                [tr("In an ordinary year, from break rates"), tr("In the earthquake")],
            ),
            table_parameter(
                "BREAK_RATES",
                tr("Everyday break rates"),
                tr(
                    "Your own, in the columns material and breaks_per_km_year. A field "
                    "breaks_per_km_year on the links comes before it."
                ),
                optional=True,
            ),
            *valve_parameters(),
            *map(_weight_parameter, METRICS),
            parameters.layer_output(
                "OUTPUT_LINKS",
                tr("Impact of a break"),
                tr("The links, with the six metrics, their ranks and classes, risk and segments."),
                compat.LINE_SOURCE,
            ),
            parameters.report_output(),
        )
        self.add_numbers(
            BREAK_HOUR=tr("Hour at which the pipes were broken"),
            UNSOLVED=tr("Breaks that could not be solved"),
        )

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        hydraulics, options = read_hydraulics(inputs), read_break_options(inputs)
        layers = read_network(inputs)
        network = layers.network
        if in_earthquake := inputs.choice("LIKELIHOOD", (False, True)):
            probability = earthquake_probability(network.links)
        else:
            probability = step.compute(
                everyday_probability, network.links, read_break_rates(inputs), progress
            )

        result = step.compute(
            break_impact,
            network,
            hydraulics,
            options,
            weights=[inputs.number(_weight_name(metric)) for metric in METRICS],
            probability=probability,
            valves=read_valves(inputs, layers),
            progress=progress,
        )

        links = layers.links_with(result.links)
        step.outputs.layer("OUTPUT_LINKS", links, Style.BREAK_IMPACT)
        step.report(
            lambda about: break_impact_report(network, result, about, in_earthquake=in_earthquake)
        )
        progress.info(
            tr("{count:,} pipes were broken in turn, at hour {hour:g}.").format(
                count=result.links["outflow_m3"].count(), hour=result.hour
            )
        )
        return {"BREAK_HOUR": result.hour, "UNSOLVED": result.unsolved}


def _weight_name(metric: Metric) -> str:
    return f"WEIGHT_{metric.key.upper()}"


def _weight_parameter(metric: Metric) -> parameters.Parameter:
    label = tr("Weight of {}").format(metric.title.lower())
    help_text = tr("How much {} counts in the combined class. 0 leaves it out.")
    return parameters.advanced(
        parameters.number(
            _weight_name(metric),
            label,
            help_text.format(metric.field.name),
            default=1.0,
            limits=(0, 1000),
        )
    )
