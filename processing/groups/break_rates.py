"""The user's own table of everyday break rates."""

import numpy as np

from ...engine.analysis.breaks.fields import BREAK_RATE_FIELD
from ...engine.damage.materials import MATERIALS, material_code
from ...engine.errors import InputError
from ...engine.tables.cells import cell_text
from ...engine.tables.numbers import numbers_in
from ..inputs import Inputs
from ..translation import tr
from .tables import read_table


def read_break_rates(inputs: Inputs) -> dict[str, float] | None:
    """BREAK_RATES, by material code. A material whose rate is blank keeps the built-in one."""
    columns, label = ("material", BREAK_RATE_FIELD.name), inputs.label("BREAK_RATES")
    table = read_table(
        inputs, "BREAK_RATES", columns, knows=lambda text: material_code(text) in MATERIALS
    )
    if table is None:
        return None
    given = numbers_in(table, BREAK_RATE_FIELD.name, label).tolist()
    rates: dict[str, float] = {}
    for row, material, rate in zip(table.index, table["material"], given, strict=True):
        if rate < 0:
            raise InputError(tr("In {}, row {} needs a rate of 0 or more.").format(label, row))
        code = material_code(cell_text(material))
        if not np.isnan(rate) and rates.setdefault(code, rate) != rate:
            raise InputError(
                tr("In {label}, '{code}' has two rates. Keep one.").format(label=label, code=code)
            )
    if not rates:
        raise InputError(tr("{} holds no rate. Fill it in, or leave it out.").format(label))
    return rates
