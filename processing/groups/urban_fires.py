"""What starts the fires, the wind that drives them, and the engines that fight them."""

import re

from ...engine.analysis.urban_fire.hazards import Earthquake, Everyday
from ...engine.damage.failure.chances import FailureChances
from ...engine.errors import InputError
from ...engine.fire.outbreaks import MAX_HOURS
from ...engine.fire.urban.brigade import Response
from ...engine.fire.urban.wind import DEFAULT_WIND_MS, MOST_WIND_MS, WindRose
from .. import parameters
from ..inputs import Inputs
from ..parameters import Parameter, advanced, number
from ..translation import tr
from .damage import damage_parameters, read_damage_options
from .network import NetworkLayers
from .tables import read_table, table_parameter


def hazard_parameters() -> list[Parameter]:
    """IGNITION, EARTHQUAKE_CHANCE, REPAIR_DAYS, and the earthquake's options."""
    ignition = parameters.choice(
        "IGNITION",
        tr("Fires"),
        tr(
            "Everyday fires come one at a time, and use links from 'Estimate pipe failure' if you "
            "give them. An earthquake needs the outputs of 'Estimate fire risk' and 'Estimate pipe "
            "damage' as the nodes and the links."
        ),
        [tr("Everyday fires"), tr("Fires after the earthquake")],
    )
    chance = number(
        "EARTHQUAKE_CHANCE",
        tr("Yearly chance of the earthquake"),
        tr("It scales the yearly figures. If empty, the links' p_earthquake, or else 1 in 475."),
        default=None,
        limits=(0.00001, 1),
        decimals=5,
    )
    repair = number(
        "REPAIR_DAYS",
        tr("Days that a failed pipe is out of service"),
        tr("For everyday fires. With 365, every failure of the year meets the fire, as in Kanta."),
        default=Everyday.repair_days,
        limits=(0, 365),
    )
    return [ignition, *map(advanced, (chance, repair, *damage_parameters()))]


def read_hazard(inputs: Inputs, layers: NetworkLayers) -> Everyday | Earthquake:
    if not inputs.choice("IGNITION", (False, True)):
        return Everyday(inputs.number("REPAIR_DAYS"))
    given = inputs.optional_number("EARTHQUAKE_CHANCE")
    chance = given or FailureChances.of(layers.network.links).p_earthquake
    if not chance:
        inputs.progress.warn(tr("The earthquake's yearly chance is not given: 1 in 475 is used."))
    sites_km = layers.sites_km()
    return Earthquake(chance or Earthquake.per_year, read_damage_options(inputs), *sites_km)


def wind_parameters() -> list[Parameter]:
    """WIND_ROSE, WIND_SENSE and WIND_SPEED."""
    rose = table_parameter(
        "WIND_ROSE",
        tr("Wind rose"),
        tr(
            "A table with the columns direction (such as NE, 45 or calm), probability, and "
            "perhaps speed_ms. Without it, a sample from Texas is used."
        ),
        optional=True,
    )
    sense = parameters.choice(
        "WIND_SENSE",
        tr("Its directions are those that the wind blows"),
        tr("Weather services give where it comes from. Kanta's Table 4.2 gives where it goes."),
        [tr("From"), tr("Towards")],
    )
    speed = number(
        "WIND_SPEED",
        tr("Wind speed (m/s)"),
        tr("Where the wind rose gives none. 4.47 m/s is 10 mph."),
        default=DEFAULT_WIND_MS,
        limits=(0, MOST_WIND_MS),
    )
    return [rose, advanced(sense), speed]


def read_wind(inputs: Inputs) -> WindRose:
    speed_ms = inputs.number("WIND_SPEED")
    table = read_table(inputs, "WIND_ROSE", ["direction", "probability"], ["speed_ms"])
    if table is None:
        inputs.progress.warn(tr("No wind rose is given, so that of Amarillo, Texas, is used."))
        return WindRose.sample(speed_ms)
    for title in table.columns:
        if "speed" in str(title).lower() and title != "speed_ms":
            inputs.progress.warn(
                tr("The wind rose's '{}' is not used. Give m/s, and call it speed_ms.").format(
                    title
                )
            )
    return WindRose.of(table, speed_ms, is_from=inputs.choice("WIND_SENSE", (True, False)))


def response_parameters() -> list[Parameter]:
    """RESPONSE_DELAY, ENGINE_ARRIVALS, HOSE_REACH, ENGINE_FLOW, BURN_TIME and HOURS."""
    delay = number(
        "RESPONSE_DELAY",
        tr("Delay before the alarm (minutes)"),
        tr("From when a fire starts until engines are called."),
        default=Response.delay_min,
        limits=(0, 10_000),
    )
    arrivals = parameters.text(
        "ENGINE_ARRIVALS",
        tr("When each engine arrives (minutes after the alarm)"),
        tr("A whole number for each engine, with commas between; or the word none."),
        default=", ".join(f"{minutes:g}" for minutes in Response.arrivals_min),
    )
    reach = number(
        "HOSE_REACH",
        tr("Reach of the hoses (m)"),
        tr("From a hydrant to a building, in a straight line."),
        default=Response.hose_reach_m,
        limits=(1, 10_000),
    )
    flow = number(
        "ENGINE_FLOW",
        tr("Most that an engine pumps (L/s)"),
        tr("95 L/s is 1,500 US gallons a minute."),
        default=Response.engine_lps,
        limits=(1, 1000),
    )
    burn = number(
        "BURN_TIME",
        tr("Time in which a building burns out (minutes)"),
        tr("If nobody puts it out. After that it needs no water and lights nothing."),
        default=Response.burn_min,
        limits=(1, 10_000),
    )
    hours = number(
        "HOURS",
        tr("Most hours to simulate"),
        tr("A scenario ends sooner if no fire can spread any further."),
        default=Response.hours,
        limits=(0.1, MAX_HOURS),
    )
    return [delay, arrivals, reach, *map(advanced, (flow, burn, hours))]


def read_response(inputs: Inputs) -> Response:
    text = inputs.text("ENGINE_ARRIVALS").strip()
    words = [] if text.lower() == "none" else re.findall(r"[^\s,;]+", text)
    if not all(word.isdecimal() for word in words) or not (words or text.lower() == "none"):
        raise InputError(
            tr("The engines' arrivals are '{}'. Enter whole minutes, as in 5, 10; or none.").format(
                text
            )
        )
    return Response(
        delay_min=inputs.number("RESPONSE_DELAY"),
        arrivals_min=tuple(map(float, words)),
        engine_lps=inputs.number("ENGINE_FLOW"),
        hose_reach_m=inputs.number("HOSE_REACH"),
        burn_min=inputs.number("BURN_TIME"),
        hours=inputs.number("HOURS"),
    )
