"""Prints the manual's tables of figures, as Markdown."""

import argparse
from collections.abc import Sequence

from ..engine.errors import InputError
from . import (
    agreement,
    break_agreement,
    breaks,
    cancelling,
    city_plan,
    critical_pipes,
    design,
    endurance,
    fires,
    fronts,
    hydrants,
    memory,
    modena,
    net3,
    peers,
    plan_methods,
    run_up,
    scale,
    scale_study,
    speed,
    threads,
    urban_fire,
)
from .networks import MissingNetworkError

_TABLES = {
    "speed": speed,
    "peers": peers,
    "threads": threads,
    "agreement": agreement,
    "endurance": endurance,
    "memory": memory,
    "fires": fires,
    "modena": modena,
    "net3": net3,
    "methods": plan_methods,
    "city": city_plan,
    "breaks": breaks,
    "break_agreement": break_agreement,
    "hydrants": hydrants,
    "critical_pipes": critical_pipes,
    "fronts": fronts,
    "design": design,
    "urbanfire": urban_fire,
    "scale": scale,
    "scale_study": scale_study,
    "run_up": run_up,
    "cancelling": cancelling,
}


def _print_row(cells: Sequence[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    """Measure the tables named on the command line, or all of them."""
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    parser.add_argument("table", nargs="?", choices=_TABLES)
    chosen = parser.parse_args().table
    for name in [chosen] if chosen else _TABLES:
        table = _TABLES[name]
        print(f"\n{table.__doc__}\n")
        _print_row(table.HEADER)
        _print_row(["---"] * len(table.HEADER))
        for case in table.CASES:
            try:
                _print_row(table.measure(case))
            except (MissingNetworkError, InputError) as reason:
                _print_row((case, f"skipped: {reason}"))


main()
