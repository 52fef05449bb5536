"""Material, joint, year laid and soil, from the utility's own records."""

from typing import Any

import pandas as pd

from ... import compat
from ...engine.damage.register.columns import find_columns
from ...engine.damage.register.records import read_records
from ...engine.damage.register.transfer import NO_PIPE, STRANGE, Places, transfer
from ...engine.errors import InputError
from ...engine.network.validation import checked_links
from ...engine.tables.cells import cell_text
from ...ui.register_report import register_report
from ...ui.styles import Style
from .. import parameters
from ..base import Algorithm, Group, paragraphs
from ..groups.network import links_parameter
from ..groups.register import mapping_parameter, read_register, register_parameters
from ..inputs import Inputs
from ..layers.line_pairs import in_metres
from ..layers.network import link_table
from ..layers.writing import extended_links
from ..register_issues import issue_features, warn_of_issues
from ..step import Step
from ..translation import tr

_WAYS = ("both", "id", "location")


class AssetRegister(Algorithm):
    ID = "assetregister"
    GROUP = Group.NETWORK

    def displayName(self) -> str:
        return tr("Add materials from an asset register")

    def tags(self) -> list[str]:
        return tr("asset,register,mains,material,joint,year,age,soil,join,match,gis").split(",")

    def shortHelpString(self) -> str:
        return paragraphs(
            tr(
                "Brings each pipe's material, joint, year laid and soil corrosivity from the "
                "utility's layer or table of mains. Run it before 'Estimate pipe damage', which "
                "takes a pipe with no material for cast iron."
            ),
            tr(
                "A pipe takes the record with its id, or else the main that it runs along, however "
                "the two are split. Filter abandoned mains out of the register first."
            ),
            tr(
                "Common names and abbreviations in nine languages are recognised. Doubtful ones "
                "are not guessed: they are listed, with the pipes and records that did not match, "
                "and you can give them codes in a table of your own."
            ),
        )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        self.add(
            links_parameter(),
            *register_parameters(),
            parameters.choice(
                "MATCH",
                tr("Match"),
                tr("The first choice uses whichever of ids and lines the register has."),
                [tr("By id, then by location"), tr("By id"), tr("By location")],
            ),
            parameters.number(
                "TOLERANCE",
                tr("Greatest distance between a pipe and its main (m)"),
                tr("In metres whatever the CRS. With none, the pipes' lengths give the scale."),
                default=5,
                limits=(0.01, 100),
            ),
            parameters.switch(
                "OVERWRITE",
                tr("Overwrite values that the links already have"),
                tr("Otherwise only blanks are filled. A blank in the register erases nothing."),
            ),
            mapping_parameter(),
            parameters.advanced(
                parameters.field(
                    "LINK_ID_FIELD",
                    tr("Field of the links that holds the register's ids"),
                    tr("If it is not id. Some models keep the asset's number in tag."),
                    "LINKS",
                )
            ),
            parameters.layer_output(
                "OUTPUT_LINKS",
                tr("Links with materials"),
                tr("The links, with the register's values and how each pipe was matched."),
                compat.LINE_SOURCE,
            ),
            parameters.layer_output(
                "OUTPUT_UNMATCHED",
                tr("Not matched"),
                tr("Pipes, records and words that need a look, each with the reason."),
                compat.LINE_SOURCE,
            ),
            parameters.report_output(),
        )
        self.add_numbers(
            MATCHED=tr("Pipes with a record"),
            MATCHED_LENGTH_SHARE=tr("Their share of the length of pipe"),
            UNMATCHED_PIPES=tr("Pipes with no record"),
            UNMATCHED_RECORDS=tr("Records with no pipe"),
            UNRECOGNISED=tr("Words and years that were not recognised"),
        )

    def execute(self, step: Step) -> dict[str, float]:
        inputs, progress = step.inputs, step.progress
        way, tolerance_m = inputs.choice("MATCH", _WAYS), inputs.number("TOLERANCE")
        register, layer = read_register(inputs), inputs.layer("LINKS")
        links = step.compute(checked_links, link_table(layer), progress)
        ids = _link_ids(inputs, links)
        columns = step.compute(find_columns, register.table, register.chosen, ids, progress)
        records = step.compute(read_records, register.table, columns, register.vocabulary, progress)

        use_ids, places = way != "location" and "id" in columns, None
        if way != "id" and register.lines is not None:
            lines = in_metres(layer, links, register.lines)
            places = Places(*lines, tolerance_m)
        if places is None and way == "location":
            raise InputError(tr("The register has no lines. Give a line layer, or match by id."))
        if places is None and not use_ids:
            raise InputError(tr("No field of the register has a usual name for ids. Choose it."))
        result = step.compute(
            transfer,
            links,
            records,
            ids if use_ids else None,
            places,
            overwrite=inputs.switch("OVERWRITE"),
            trust_ids="id" in register.chosen,
            progress=progress,
        )

        filled, issues = links.assign(**result.links), result.unmatched
        pipes = filled[filled["type"] == "pipe"]
        matched = pipes[pipes["register_match"] != "none"]
        warn_of_issues(issues, len(matched), len(pipes), progress)
        if "k1" in links and any(
            (links[n] != filled[n]).any() for n in ("material", "joint", "soil")
        ):
            progress.warn(tr("The pipes have changed. Run 'Estimate pipe damage' again."))
        progress.info(tr("{:,} of {:,} pipes match a record.").format(len(matched), len(pipes)))
        features = extended_links(layer, links, result.links)
        step.outputs.layer("OUTPUT_LINKS", features, Style.MATERIALS)
        features = issue_features(issues, layer, register.lines)
        step.outputs.layer("OUTPUT_UNMATCHED", features, Style.UNMATCHED)
        step.report(lambda about: register_report(pipes, records, columns, issues, about))
        return {
            "MATCHED": len(matched),
            "MATCHED_LENGTH_SHARE": float(
                matched["length_m"].sum() / (pipes["length_m"].sum() or 1)
            ),
            "UNMATCHED_PIPES": len(pipes) - len(matched),
            "UNMATCHED_RECORDS": int((issues["issue"] == NO_PIPE).sum()),
            "UNRECOGNISED": int((issues["issue"] == STRANGE).sum()),
        }


def _link_ids(inputs: Inputs, links: pd.DataFrame) -> list[str]:
    name = str(inputs.given("LINK_ID_FIELD") or "id")
    if name not in links and name.lower() not in links:
        raise InputError(tr("The links have no field '{}'. Choose another.").format(name))
    return [cell_text(cell) for cell in links[name if name in links else name.lower()]]
