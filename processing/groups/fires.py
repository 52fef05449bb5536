"""What a fire needs, and when fires start."""

from ...engine.fire.outbreaks import MAX_HOURS, FireOptions
from ..inputs import Inputs
from ..parameters import Parameter, advanced, number
from ..translation import tr


def _need_parameters() -> list[Parameter]:
    """FIRE_FLOW and FIRE_PRESSURE."""
    flow = number(
        "FIRE_FLOW",
        tr("Flow that a fire needs (L/s)"),
        tr("90 L/s, about 1,400 US gallons a minute, is the Chinese code's for a city."),
        default=FireOptions.flow_lps,
        limits=(0.1, 5000),
        decimals=1,
    )
    pressure = number(
        "FIRE_PRESSURE",
        tr("Pressure that it needs (m)"),
        tr("At the junction, while it draws. Below this it gets only part of its flow."),
        default=FireOptions.pressure_m,
        limits=(0.1, 500),
    )
    return [flow, pressure]


def fire_parameters() -> list[Parameter]:
    """Those two, FIRE_DURATION, HOURS, the Weibull's shape and scale, and CISTERN_REACH."""
    duration = number(
        "FIRE_DURATION",
        tr("How long it needs it (hours)"),
        tr("Every fire ends after this time, whether or not it was fed. None spreads."),
        default=FireOptions.duration_h,
        limits=(0.05, MAX_HOURS),
    )
    hours = number(
        "HOURS",
        tr("Hours to simulate"),
        tr("Nothing is repaired or valved off meanwhile, so later hours are pessimistic."),
        default=FireOptions.hours,
        limits=(1, MAX_HOURS),
        decimals=0,
    )
    scale = number(
        "IGNITION_TIME_SCALE",
        tr("Time by which 63 % of fires have started (hours)"),
        tr(
            "Some fires start at once, and others hours later, as when power comes back. A smaller "
            "number makes more burn at the same time, which is harder on the water supply. "
            "15 hours fits Japan's earthquakes: keep it unless you have local records."
        ),
        default=FireOptions.weibull_scale_h,
        limits=(0.01, 1000),
    )
    shape = number(
        "IGNITION_TIME_SHAPE",
        tr("How the fires' starts are spread in time"),
        tr(
            "Below 1, many fires start in the first minutes and a few much later. Above 1, they "
            "bunch around the time by which 63 % have started. Keep 0.7 unless you have local "
            "records. It is the shape of a Weibull distribution."
        ),
        default=FireOptions.weibull_shape,
        limits=(0.1, 10),
    )
    reach = number(
        "CISTERN_REACH",
        tr("How far a cistern's water can be taken (m)"),
        tr("Cisterns are in the nodes' field cistern_m3. With 0, each serves only its own node."),
        default=FireOptions.cistern_reach_m,
        limits=(0, 10_000),
        decimals=1,
    )
    return [*_need_parameters(), duration, hours, *map(advanced, (scale, shape, reach))]


def read_fire_options(inputs: Inputs) -> FireOptions:
    return FireOptions(
        flow_lps=inputs.number("FIRE_FLOW"),
        duration_h=inputs.number("FIRE_DURATION"),
        pressure_m=inputs.number("FIRE_PRESSURE"),
        weibull_shape=inputs.number("IGNITION_TIME_SHAPE"),
        weibull_scale_h=inputs.number("IGNITION_TIME_SCALE"),
        hours=inputs.whole_number("HOURS"),
        cistern_reach_m=inputs.number("CISTERN_REACH"),
    )
