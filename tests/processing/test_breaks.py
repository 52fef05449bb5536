from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsFeatureRequest, QgsProcessingFeatureSourceDefinition
from quakemains.tests.processing.support import (
    EAST,
    NORTH,
    UTM,
    Log,
    column,
    edit,
    memory_layer,
    native,
    records,
    refusal,
    run,
)
from quakemains.tests.ui.drawing import legend_labels

LAYERS = {f"OUTPUT_{name}": "memory:" for name in ("NODES", "LINKS", "VALVES")}


def ranked(network, log=None, **more):
    return run("breakimpact", log, **network | more, OUTPUT_LINKS="memory:")["OUTPUT_LINKS"]


@pytest.fixture
def corner_valves():
    """In longitude and latitude and with no fields: they shut off the north-east corner."""
    places = [(EAST + 405, NORTH + 601), (EAST + 599, NORTH + 405)]
    layer = memory_layer(f"Point?crs={UTM}", *([f"Point({x} {y})"] for x, y in places))
    return native("reprojectlayer", layer, TARGET_CRS="EPSG:4326")


def test_every_pipe_is_ranked_and_drawn(village, corner_valves, tmp_path):
    edit(village["LINKS"], "Main", id="<b>$Main$")
    links = ranked(village, VALVES=corner_valves, REPORT=f"{tmp_path}/report.html")
    assert column(links, "shortage_m3")["<b>$Main$"] == pytest.approx(16 * 2 * 3.6, rel=1e-4)
    assert column(links, "valves_to_close")["E2_3"] == "E2_3 at J2_3, N3_2 at J3_2"
    assert column(links, "isolated_lps")["N3_2"] == pytest.approx(2, rel=1e-4)
    for record, (label,) in zip(records(links), legend_labels(links), strict=True):
        assert label.startswith(record["impact_class"] or "Valve")
    html = Path(tmp_path, "report.html").read_text()
    assert html.count("<img") == 2
    assert "&lt;b&gt;$Main$" in html
    assert "<b>" not in html

    again = ranked(village | {"LINKS": links})
    assert again.fields().names() == links.fields().names()
    assert set(column(again, "segment").values()) == {None}


def test_the_chance_of_a_break(village, damaged, tmp_path):
    links = ranked(damaged, LIKELIHOOD=1)
    assert column(links, "break_probability")["Main"] == column(links, "p_break")["Main"] > 0
    assert "Estimate pipe damage" in refusal("breakimpact", **village, LIKELIHOOD=1)

    edit(village["LINKS"], "Main", material="DI")
    (rates := tmp_path / "rates.csv").write_text("Material;Breaks per km year\nDuctile iron;0,4\n")
    chance = column(ranked(village, BREAK_RATES=str(rates)), "break_probability")["Main"]
    assert chance == pytest.approx(1 - np.exp(-0.4 * 0.5))


@pytest.mark.parametrize("name", ["breakimpact", "pipefailure"])
def test_both_steps_read_break_rates_alike(village, tmp_path, name):
    def given(rows):
        (rates := tmp_path / "rates.csv").write_text(f"material,breaks_per_km_year\n{rows}")
        layers = village if name == "breakimpact" else {"LINKS": village["LINKS"]}
        return layers | {"BREAK_RATES": str(rates), "OUTPUT_LINKS": "memory:"}

    assert "two rates" in refusal(name, **given("DI,1\nductile iron,2\n"))
    assert "row 3 needs a rate" in refusal(name, **given("CI,1\nDI,-1\n"))
    edit(village["LINKS"], "Main", material="DI")
    links = run(name, **given("PVC,\nDI,0.4\n"))["OUTPUT_LINKS"]
    field = "break_probability" if name == "breakimpact" else "p_fail_ageing"
    assert column(links, field)["Main"] == pytest.approx(1 - np.exp(-0.4 * 0.5))


def test_a_footprint_agrees_with_the_ranking(village, corner_valves, tmp_path):
    links, report, log = ranked(village), tmp_path / "report.html", Log()
    (pipe,) = (each for each in records(links) if each["id"] == "E2_3")
    chosen = {"PIPES": " E2_3 ,", "VALVES": corner_valves, "REPORT": str(report)}
    for given in (village["LINKS"], links):
        result = run("breakfootprint", log, **village | {"LINKS": given}, **chosen, **LAYERS)
        assert f">{pipe['outflow_rank']} ({pipe['outflow_class']})<" in report.read_text()
    assert not log.warned("other settings")
    assert result["OUTFLOW"] == pipe["outflow_m3"]
    assert sum(column(result["OUTPUT_NODES"], "is_affected").values()) == pipe["affected_nodes"]
    mains = records(result["OUTPUT_LINKS"])
    assert sum(each["length_m"] for each in mains if each["is_scoured"]) == pipe["scoured_m"]
    labels = dict(zip((m["id"] for m in mains), legend_labels(result["OUTPUT_LINKS"]), strict=True))
    assert set(labels["E2_3"]) == {"The break", "Broken", "Shut for the repair"}
    assert ["No result"] not in [*labels.values(), *legend_labels(result["OUTPUT_NODES"])]
    eastings = [each.geometry().asPoint().x() for each in result["OUTPUT_VALVES"].getFeatures()]
    assert eastings == pytest.approx([EAST + 405, EAST + 599], abs=0.01)

    run("breakfootprint", log, **village | {"LINKS": links}, **chosen, DURATION=2)
    assert log.warned("other settings")


def test_pipes_can_be_selected_on_the_map(village, project):
    links = project.addMapLayer(village["LINKS"].materialize(QgsFeatureRequest()))
    links.selectByExpression("id IN ('E0_0', 'N1_1', 'Gate')")
    selected = QgsProcessingFeatureSourceDefinition(links.id(), True)
    result = run("breakfootprint", **village, SELECTED_PIPES=selected, PIPES="Main", **LAYERS)
    effects = column(result["OUTPUT_LINKS"], "break_effect")
    assert {name for name in effects if effects[name] == "broken"} == {"E0_0", "N1_1", "Main"}


@pytest.mark.parametrize(
    ("pipes", "words"), [("", "No pipe is chosen"), ("E0_0,x", "no id 'x'"), ("Gate", "Only pipes")]
)
def test_a_bad_choice_of_pipes_is_explained(village, pipes, words):
    assert words in refusal("breakfootprint", **village, PIPES=pipes)
