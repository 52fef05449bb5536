"""The pages on hydrants and on spreading fire."""

from collections.abc import Iterator

from ...processing.translation import tr
from . import fire_findings as findings
from . import fire_lists as lists
from .findings import joined
from .study import Options, Study
from .topic import Topic


def fire_topics(study: Study, options: Options) -> Iterator[Topic]:
    if study.urban_fire:
        is_earthquake = study.is_fire_after_earthquake()
        yield Topic(
            tr("How far fire spreads"),
            joined(
                findings.urban_fire(study, options), findings.urban_fire_details(study, options)
            ),
            tr(
                "Darker buildings are more likely to burn, from their own fire or a neighbour's. "
                "The model is not calibrated on real fires, so trust comparisons more than totals."
            ),
            ("urban_fire", "mains"),
            "urban_fire",
            (
                tr("Buildings with the greatest expected loss"),
                lists.buildings_at_risk(
                    study.urban_fire.table, options, is_earthquake=is_earthquake
                ),
            ),
        )
    if study.fire_flow:
        is_hydrant = findings.tested_noun(study.fire_flow) == "hydrant"
        title = tr("Hydrant") if is_hydrant else tr("Junction")
        yield Topic(
            tr("Fire flow at hydrants"),
            findings.fire_flow(study),
            tr(
                "Colours show the flow that each can give today, opened alone, in the classes of "
                "NFPA 291. A ring marks one that gives less than is needed there."
            ),
            ("fire_flow", "mains"),
            "fire_flow",
            (
                tr("The weakest"),
                lists.weakest_hydrants(study.fire_flow.table, title, options.units),
            ),
        )
    if study.hardening:
        yield Topic(
            tr("Pipes that hydrants depend on"),
            findings.hardening(study, options),
            tr(
                "For a few chosen hydrants, the riskiest sets of failing pipes were found. Darker "
                "pipes are in more of them. This page shows weak points: share it with care."
            ),
            ("hardening",),
            "hardening",
            (tr("The most critical"), lists.critical_pipes(study.hardening.table, options)),
        )
    if study.design:
        yield Topic(
            tr("Larger mains for fire flow"),
            findings.design(study, options),
            tr("This work is for everyday fires. It is apart from any replacement plan."),
            ("design",),
            "design",
            (tr("The costliest pipes"), lists.enlargements(study.design.table, options)),
        )
