"""Each step on generated cities, in QGIS, on one thread. Times are processor times."""

from functools import cache

from .city_study import Case, Figures, in_own_process

_RUNS = {3_000: 320, 30_000: 64, 300_000: 16}  # enough to fill the solver's lanes
_STEPS = {
    "importinp": "Import",
    "faultshaking": "Fault shaking",
    "pipedamage": "Pipe damage",
    "firerisk": "Fire risk",
    "serviceability": "Serviceability",
    "rehabilitation": "Planning",
}
_PARTS = {
    "Parsing and checking the .inp": ("importinp", "parsing_s"),
    "Writing the three GeoPackages": ("importinp", "writing_s"),
    "Reading them back, with damage": ("serviceability", "reading_s"),
    "Checking the layers": ("serviceability", "checking_s"),
    "Opening and solving the intact model once": ("serviceability", "intact_s"),
    "Ordering and the solver's arrays": ("serviceability", "solver_s"),
}
_FOR_A_RUN = {
    "Correlated field, a run": ("serviceability", "fields_s", None),
    "Serviceability, a run": ("serviceability", "serviceability_s", "setup_s"),
    "Planning, a run": ("rehabilitation", "rehabilitation_s", "setup_s"),
}

HEADER = ("Step", *(f"{pipes:,} pipes, {runs} runs" for pipes, runs in _RUNS.items()))
CASES = (*_STEPS.values(), *_PARTS, *_FOR_A_RUN)


def measure(row: str) -> tuple[str, ...]:
    """A whole step has its time, its peak memory and the longest that the main thread waited."""
    return (row, *(cell(row, _figures(pipes), runs) for pipes, runs in _RUNS.items()))


def cell(row: str, figures: Figures, runs: int) -> str:
    """One city's entry in a row."""
    if row in _PARTS:
        step, part = _PARTS[row]
        return f"{figures[step][part]:.2f} s"
    if row in _FOR_A_RUN:
        step, part, once = _FOR_A_RUN[row]
        seconds = figures[step][part] - (figures[step][once] if once else 0.0)
        return f"{1000 * seconds / runs:,.1f} ms"
    (whole,) = (figures[step] for step, title in _STEPS.items() if title == row)
    return "{processor_s:.1f} s, {peak_mb:,.0f} MB, gap {busy_gap_s:.2f} s".format(**whole)


@cache
def _figures(pipes: int) -> Figures:
    return in_own_process(Case(pipes, _RUNS[pipes], threads=1, from_midnight=False))
