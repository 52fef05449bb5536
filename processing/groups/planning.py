"""What choosing a plan and scoring one have in common: prices, the objective and the results."""

from collections.abc import Sequence

from ... import compat
from ...engine.planning.costs import COST_COLUMNS
from ...engine.planning.model import with_plan
from ...engine.planning.options import OBJECTIVES, PlanOptions
from ...engine.planning.programme import CURVE_FIELDS
from ...engine.planning.rehabilitation import Rehabilitation
from ...ui.plan_report import rehabilitation_report
from ...ui.styles import Style
from .. import parameters
from ..inputs import Inputs
from ..layers.coordinates import Points
from ..layers.writing import new_table
from ..parameters import Parameter, advanced, field, number
from ..step import Step
from ..translation import tr
from .fires import fire_parameters, read_fire_options
from .network import NetworkLayers, deliver_inp
from .tables import read_table, table_parameter


def cost_parameters() -> list[Parameter]:
    """ANNUAL_BUDGET, COST_FACTOR, COST_TABLE and COST_FIELD."""
    annual = number(
        "ANNUAL_BUDGET",
        tr("Budget for each year"),
        tr("Divides the work into years. What a year leaves unspent is carried over."),
        default=None,
        limits=(0.01, 1e14),
    )
    factor = number(
        "COST_FACTOR",
        tr("Cost factor"),
        tr(
            "Multiplies the costs by diameter. For the built-in ones, divide what you pay to lay a "
            "metre of 150 mm (6 inch) main by 327."
        ),
        default=1.0,
        limits=(0.0001, 1e9),
        decimals=4,
    )
    table = table_parameter(
        "COST_TABLE",
        tr("Your costs by diameter"),
        tr("A table with the columns diameter_mm and cost_per_m. A pipe takes the next size up."),
        optional=True,
    )
    own = field(
        "COST_FIELD",
        tr("Field with each pipe's own cost"),
        tr("For the whole pipe, not for a metre. Where it is empty, the cost goes by diameter."),
        "LINKS",
    )
    return [annual, factor, table, own]


def objective_parameters() -> list[Parameter]:
    """OBJECTIVE, PRIORITY_FIELD, NEW_K1, NEW_ROUGHNESS and those of the fires."""
    objective = parameters.choice(
        "OBJECTIVE",
        tr("What to improve"),
        tr(
            "Firefighting needs the nodes from 'Estimate fire risk'. The last five measure only "
            "the network's shape, ignore the water, and give poorer plans."
        ),
        list(OBJECTIVES.values()),
    )
    priority = field(
        "PRIORITY_FIELD",
        tr("Field with each node's priority"),
        tr("For SSI weighted by priority. With 10, its demand counts ten times. Empty is 1."),
        "NODES",
    )
    k1 = number(
        "NEW_K1",
        tr("Fragility of the new pipe (K1)"),
        tr("With 0 it never fails. Cast iron has 1, ductile iron 0.5 and large welded steel 0.15."),
        default=PlanOptions.new_k1,
        limits=(0, 10),
    )
    roughness = number(
        "NEW_ROUGHNESS",
        tr("Roughness of the new pipe, in the exported model"),
        tr("In the unit of the links' field roughness. If empty, it stays. It changes no score."),
        default=None,
        limits=(0.0001, 1000),
        decimals=4,
    )
    return [objective, priority, *map(advanced, (k1, roughness, *fire_parameters()))]


def read_plan_options(inputs: Inputs) -> PlanOptions:
    return PlanOptions(
        objective=inputs.choice("OBJECTIVE", list(OBJECTIVES)),
        annual_budget=inputs.optional_number("ANNUAL_BUDGET"),
        new_k1=inputs.number("NEW_K1"),
        cost_table=read_table(inputs, "COST_TABLE", COST_COLUMNS),
        cost_field=inputs.text("COST_FIELD"),
        priority_field=inputs.text("PRIORITY_FIELD"),
        fires=read_fire_options(inputs),
    )


def sites_km(layers: NetworkLayers, options: PlanOptions) -> tuple[Points, Points | None]:
    """Of the links, and of the nodes if fires are to start at them."""
    return layers.sites_km() if options.objective == "fire" else (layers.link_sites_km(), None)


def plan_outputs() -> Sequence[Parameter]:
    """OUTPUT_LINKS, OUTPUT_CURVE, OUTPUT_INP and REPORT."""
    model = parameters.file_output(
        "OUTPUT_INP",
        tr("EPANET model with the plan"),
        tr("Replaced pipes are tagged ERDIP, and have their rank and year as a description."),
        tr("EPANET models (*.inp)"),
    )
    model.setCreateByDefault(False)
    return [
        parameters.layer_output(
            "OUTPUT_LINKS",
            tr("Replacement plan"),
            tr("The links, with whether to replace each, when, at what cost and for what gain."),
            compat.LINE_SOURCE,
        ),
        parameters.layer_output(
            "OUTPUT_CURVE",
            tr("Budget curve"),
            tr("A table of SSI against the money spent, as the work goes on."),
            compat.TABLE_SOURCE,
        ),
        model,
        parameters.report_output(),
    ]


def plan_numbers() -> dict[str, str]:
    return {
        "SSI_BEFORE": tr("Share of demand that keeps the required pressure (SSI), as things are"),
        "SSI_AFTER": tr("SSI with the plan"),
        "SSI_GAIN_CI95": tr("Half-width of the 95 % confidence interval of the gain in SSI"),
        "SSI_LONGEST": tr("SSI with the longest pipes replaced instead"),
        "SSI_LIKELIEST": tr("SSI with those most likely to be damaged replaced instead"),
        "OBJECTIVE_BEFORE": tr("What is to be improved, as things are"),
        "OBJECTIVE_AFTER": tr("The same, with the plan"),
        "COST": tr("Cost of the plan"),
        "LENGTH": tr("Length replaced (m)"),
        "UNSOLVED": tr("Scoring runs that could not be solved"),
    }


def deliver_plan(
    step: Step, layers: NetworkLayers, plan: Rehabilitation, options: PlanOptions
) -> dict[str, float]:
    network, outputs, progress = layers.network, step.outputs, step.progress
    links = layers.links_with(plan.links)
    outputs.layer("OUTPUT_LINKS", links, Style.REHABILITATION)
    outputs.layer("OUTPUT_CURVE", new_table(plan.curve, CURVE_FIELDS))
    roughness = step.inputs.optional_number("NEW_ROUGHNESS")
    deliver_inp(step, "OUTPUT_INP", lambda: with_plan(network, plan.links, roughness))
    # The fires' settings play no part unless the plan is for firefighting.
    unused = [] if options.objective == "fire" else [p.description() for p in fire_parameters()]
    step.report(lambda about: rehabilitation_report(network, plan, options, about.without(unused)))
    before, after = plan.ssi_before.mean, plan.ssi_after.mean
    progress.info(
        tr(
            "Replacing {km:,.1f} km for {cost:,.0f} takes the demand that keeps its pressure "
            "from {before:.1%} to {after:.1%}."
        ).format(km=plan.length_m / 1000, cost=plan.cost, before=before, after=after)
    )
    return {
        "SSI_BEFORE": before,
        "SSI_AFTER": after,
        "SSI_GAIN_CI95": plan.gain.ci95,
        "SSI_LONGEST": plan.scores["longest"].ssi.mean,
        "SSI_LIKELIEST": plan.scores["likeliest"].ssi.mean,
        "OBJECTIVE_BEFORE": plan.scores["none"].objective.mean,
        "OBJECTIVE_AFTER": plan.scores["plan"].objective.mean,
        "COST": plan.cost,
        "LENGTH": plan.length_m,
        "UNSOLVED": plan.unsolved,
    }
