"""The user's own packages of pipes to harden, and how their benefits are counted."""

from ...engine.errors import InputError
from ...engine.planning.vulnerability import VulnerabilityOptions
from .. import parameters
from ..inputs import Inputs
from ..layers.cells import texts
from ..parameters import Parameter
from ..translation import tr
from .network import NetworkLayers

_MOST_PACKAGES = 20
_NONE, _MARKS = ("", "0", "no", "n", "false", "f"), ("1", "yes", "y", "true", "t", "x")


def package_parameters() -> list[Parameter]:
    """PACKAGE_FIELD, HORIZON and FIRE_CHANCE."""
    field = parameters.field(
        "PACKAGE_FIELD",
        tr("Links' field with your own packages"),
        tr("1 or yes for one package; or names, with semicolons between if a pipe is in several."),
        "LINKS",
    )
    horizon = parameters.number(
        "HORIZON",
        tr("Planning horizon (years)"),
        tr("Benefits are counted over this time, without discounting."),
        default=VulnerabilityOptions.horizon_years,
        limits=(1, 200),
        decimals=0,
    )
    fire = parameters.number(
        "FIRE_CHANCE",
        tr("Chance that a fire needs the hydrant while the pipes are out"),
        tr(
            "The dissertation takes 1, which makes every benefit an upper bound. The report gives "
            "the chance at which each package would break even."
        ),
        default=VulnerabilityOptions.fire_chance,
        limits=(0, 1),
        decimals=5,
    )
    return [field, horizon, fire]


def read_packages(inputs: Inputs, layers: NetworkLayers) -> dict[str, list[str]]:
    """The ids of the pipes in each."""
    packages: dict[str, list[str]] = {}
    if not (field := inputs.text("PACKAGE_FIELD")):
        return packages
    cells = texts(layers.links, field)
    for pipe, cell in zip(layers.network.links["id"], cells, strict=True):
        for name in map(str.strip, cell.split(";")):
            if name.lower() not in _NONE:
                packages.setdefault("1" if name.lower() in _MARKS else name, []).append(pipe)
    if len(packages) > _MOST_PACKAGES:
        raise InputError(
            tr("The field '{}' names {:,} packages. Choose one that names at most {}.").format(
                field, len(packages), _MOST_PACKAGES
            )
        )
    if not packages:
        inputs.progress.warn(tr("No pipe is marked in the field '{}'.").format(field))
    return {field: packages["1"]} if list(packages) == ["1"] else dict(sorted(packages.items()))
