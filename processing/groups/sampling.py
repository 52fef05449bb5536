"""How many earthquakes a Monte Carlo study simulates, and which."""

from ...engine.analysis.monte_carlo import MAX_RUNS, Sampling
from ...engine.hazard.residuals import DEFAULT_CORRELATION_RANGE_KM
from .. import parameters
from ..inputs import Inputs
from ..parameters import LARGEST_WHOLE_NUMBER, Parameter, advanced
from ..translation import tr


def sampling_parameters(
    runs_label: str, runs_help: str, default_runs: int | None
) -> list[Parameter]:
    """RUNS, SEED, CORRELATION_RANGE, THREADS and SCHEDULER."""
    return [runs_parameter(runs_label, runs_help, default_runs), *running_parameters()]


def runs_parameter(label: str, help_text: str, default: int | None) -> Parameter:
    return parameters.number(
        "RUNS", label, help_text, default=default, limits=(1, MAX_RUNS), decimals=0
    )


def running_parameters() -> list[Parameter]:
    """The other four."""
    seed = parameters.number(
        "SEED",
        tr("Random seed"),
        tr(
            "The same seed gives the same earthquakes, and so the same result. Keep it when you "
            "compare two versions of a network."
        ),
        default=Sampling.seed,
        limits=(0, LARGEST_WHOLE_NUMBER),
        decimals=0,
    )
    correlation = parameters.number(
        "CORRELATION_RANGE",
        tr("Correlation range of shaking (km)"),
        tr(
            "Where shaking is stronger than predicted, it tends to be so nearby as well. This is "
            "the distance at which that link has all but gone."
        ),
        default=DEFAULT_CORRELATION_RANGE_KM,
        limits=(0, 1000),
        decimals=1,
    )
    scheduler = parameters.text(
        "SCHEDULER",
        tr("Dask scheduler (empty for this computer)"),
        tr(
            "The address of a cluster to do the runs on, as tcp://host:port or tls://host:port. "
            "The result is the same. Use only a scheduler that you trust: it receives your "
            "network, and can run code on this computer."
        ),
        default=None,
    )
    return [advanced(seed), advanced(correlation), threads_parameter(), advanced(scheduler)]


def threads_parameter() -> Parameter:
    threads = parameters.number(
        "THREADS",
        tr("Processors to use (empty for all)"),
        tr("Use fewer to keep the computer free for other work. The result is the same."),
        default=None,
        limits=(1, 1024),
        decimals=0,
    )
    return advanced(threads)


def read_sampling(inputs: Inputs, runs_if_empty: int = Sampling.runs) -> Sampling:
    return Sampling(
        runs=inputs.whole_number("RUNS") or runs_if_empty,
        seed=inputs.whole_number("SEED"),
        correlation_range_km=inputs.number("CORRELATION_RANGE"),
        threads=inputs.optional_whole_number("THREADS"),
        scheduler=inputs.text("SCHEDULER").strip(),
    )
