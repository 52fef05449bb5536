"""What the reports' tables share."""

import pandas as pd

from ..engine.analysis.monte_carlo import Estimate
from .wording import fixed, interval, percent

_WORST = 10


def estimate(share: Estimate) -> str:
    return f"{percent(share.mean)} ({interval(share)})"


def top(table: pd.DataFrame, score: pd.Series) -> pd.DataFrame:
    """The rows that score most, leaving out any that score nothing."""
    return table.loc[score[score > 0].nlargest(_WORST).index]


def fixed_column(values: pd.Series, decimals: int = 0) -> list[str]:
    return [fixed(value, decimals) for value in values]
