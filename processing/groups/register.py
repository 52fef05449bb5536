"""The utility's register as an input: its layer or table, its fields, and the user's mapping."""

from dataclasses import dataclass, replace

import pandas as pd
from qgis.core import QgsGeometry, QgsVectorLayer, QgsWkbTypes

from ... import compat
from ...engine.damage.register.columns import HEADER_NAMES, ROLES
from ...engine.damage.register.vocabulary import Vocabulary, vocabulary_from
from ...engine.errors import InputError
from ..inputs import Inputs
from ..layers.cells import layer_table
from ..layers.reading import Layer
from ..parameters import Parameter, field
from ..translation import tr
from .tables import read_table, table_parameter


@dataclass(frozen=True)
class Register:
    """`lines` is its layer, if that holds lines. `chosen` has the fields that the user named."""

    table: pd.DataFrame
    lines: Layer | None
    chosen: dict[str, str]
    vocabulary: Vocabulary


def register_parameters() -> list[Parameter]:
    """REGISTER, and its five fields."""
    fields = {
        "id": (tr("Id field"), tr("Holds the ids of the model's pipes.")),
        "material": (tr("Material field"), tr("Codes or names, such as CI, uPVC or Grauguss.")),
        "joint": (tr("Joint field"), tr("Cement, gasket, welded, screwed or riveted.")),
        "year": (tr("Year laid field"), tr("Years or dates. 0 and 9999 count as empty.")),
        "soil": (tr("Soil corrosivity field"), tr("Corrosive or not: yes or no, high or low.")),
    }
    guessed = tr("If left empty, a field with a usual name is used, and the log says which.")
    return [
        table_parameter(
            "REGISTER",
            tr("Asset register"),
            tr("The utility's mains: a line layer in any CRS, or a table such as CSV or xlsx."),
        ),
        *(
            field(f"{role.upper()}_FIELD", label, f"{help_text} {guessed}", "REGISTER")
            for role, (label, help_text) in fields.items()
        ),
    ]


def mapping_parameter() -> Parameter:
    return table_parameter(
        "MAPPING",
        tr("Your own words for materials, joints and soils"),
        tr(
            "A table with the columns text and code, such as 'FC' and 'AC'. It adds to the "
            "built-in spellings, and overrides them."
        ),
        optional=True,
    )


def read_register(inputs: Inputs) -> Register:
    mapping = read_table(inputs, "MAPPING", ("text", "code"), ("field",), knows=Vocabulary().knows)
    vocabulary = Vocabulary() if mapping is None else vocabulary_from(mapping, inputs.progress)
    given = {role: inputs.given(f"{role.upper()}_FIELD") for role in ROLES}
    chosen = {role: str(name) for role, name in given.items() if name is not None}
    layer = inputs.map_layer("REGISTER")
    lines = None
    if isinstance(layer, QgsVectorLayer) and _may_hold_lines(layer):
        lines = inputs.layer("REGISTER")
        table = layer_table(lines)
    else:
        hints = [*chosen.values(), *HEADER_NAMES]
        table = read_table(inputs, "REGISTER", (), hints=hints, knows=vocabulary.knows)
    if table is None or len(table) == 0:
        raise InputError(tr("The register has no records. Check its filter and the selection."))
    return Register(table, lines and _as_lines(lines), chosen, vocabulary)


def _may_hold_lines(layer: QgsVectorLayer) -> bool:
    """Some formats do not say which kind of geometry they hold."""
    kind = layer.wkbType()
    return kind == compat.WkbType.Unknown or QgsWkbTypes.geometryType(kind) == compat.LINE_GEOMETRY


def _as_lines(layer: Layer) -> Layer | None:
    """With anything that is not a line emptied, or None if nothing is left."""
    is_line = [each.type() == compat.LINE_GEOMETRY for each in layer.shapes()]
    pairs = zip(layer.geometries, is_line, strict=True)
    geometries = [each if keep else QgsGeometry() for each, keep in pairs]
    lines = replace(layer, geometries=geometries, wkb_type=compat.WkbType.MultiLineString)
    return lines if any(is_line) else None
