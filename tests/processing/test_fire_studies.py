import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDateTimeRange,
    QgsVectorLayerTemporalContext,
)
from qgis.PyQt.QtCore import QDateTime
from quakemains.tests.processing.support import (
    EAST,
    NORTH,
    UTM,
    Log,
    column,
    edit,
    memory_layer,
    native,
    opened,
    records,
    refusal,
    run,
)
from quakemains.tests.ui.drawing import legend_labels
from quakemains.ui.temporal import restore_time


def house(east, north, *attributes):
    corners = [(0, 0), (20, 0), (20, 10), (0, 10), (0, 0)]
    ring = ", ".join(f"{EAST + east + x} {NORTH + north + y}" for x, y in corners)
    return f"Polygon(({ring}))", *attributes


def floor_areas(village, buildings, log=None, **more):
    given = {"NODES": village["NODES"], "UNIFORM_PGA": 0.3, "OUTPUT_NODES": "memory:"}
    nodes = run("firerisk", log, BUILDINGS=buildings, **given, **more)["OUTPUT_NODES"]
    return {name: area for name, area in column(nodes, "floor_area_used_m2").items() if area}


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", "EPSG:3857", "EPSG:2227"])
def test_floor_area_is_footprint_times_storeys_at_the_nearest_junction(village, crs):
    rows = [house(210, 190, "3"), house(150, 220, None), house(590, 0, "2,5"), house(9000, 0, "1")]
    buildings = memory_layer(f"Polygon?crs={UTM}&field=Floors:string", *rows)
    log = Log()
    found = floor_areas(village, native("reprojectlayer", buildings, TARGET_CRS=crs), log)
    assert found == pytest.approx({"J1_1": 800, "J3_0": 500}, rel=2e-3)
    assert log.warned("1 of the 4 buildings have no storeys") and log.warned("over 500 m")


def test_other_layers_of_buildings(village):
    points = memory_layer(
        f"Point?crs={UTM}&field=floor_area_m2:double", (f"Point({EAST + 390} {NORTH})", 77)
    )
    assert floor_areas(village, points) == {"J2_0": 77}
    given = {"NODES": village["NODES"], "UNIFORM_PGA": 0.3}
    years = memory_layer(f"Polygon?crs={UTM}&field=built:integer", house(200, 0, 1950))
    assert "not storeys" in refusal("firerisk", BUILDINGS=years, STOREYS_FIELD="built", **given)
    far = memory_layer(f"Polygon?crs={UTM}", house(9000, 0))
    assert "None of the buildings" in refusal("firerisk", BUILDINGS=far, **given)
    for layer in (village["NODES"], village["LINKS"], years):
        layer.setCrs(QgsCoordinateReferenceSystem())
    assert "give the links too" in refusal("firerisk", BUILDINGS=years, **given)
    assert floor_areas(village, years, LINKS=village["LINKS"], DEFAULT_STOREYS=2) == {"J1_0": 400}


def test_fire_risk_along_pipes_adds_up_to_that_at_nodes(village):
    given = {"NODES": village["NODES"], "LINKS": village["LINKS"], "UNIFORM_PGA": 0.4}
    result = run("firerisk", **given, IGNITION_MODEL=1, OUTPUT_LINKS="memory:")
    fires = column(result["OUTPUT_LINKS"], "fires_expected")
    assert sum(fires.values()) == pytest.approx(result["FIRES"]) == pytest.approx(0.476, rel=2e-3)
    assert fires["E1_1"] == pytest.approx(result["FIRES"] / 16 * (1 / 4 + 1 / 4))
    assert fires["Main"] == fires["Gate"] == 0


@pytest.fixture
def burning(damaged):
    nodes = run("firerisk", NODES=damaged["NODES"], UNIFORM_PGA=1, OUTPUT_NODES="memory:")
    return damaged | {"NODES": nodes["OUTPUT_NODES"], "RUNS": 60, "HOURS": 10}


def test_the_whole_study_saved_and_played(burning, tmp_path):
    outputs = dict.fromkeys(
        ("OUTPUT_NODES", "OUTPUT_HOURLY", "OUTPUT_HOURLY_NODES"), str(tmp_path / "f.gpkg")
    )
    start, report = QDateTime(2026, 4, 18, 5, 12), tmp_path / "fire.html"
    result = run(
        "fireserviceability",
        **burning,
        **outputs,
        POPULATION=8000,
        START_TIME=start,
        REPORT=str(report),
    )
    hourly = records(result["OUTPUT_HOURLY"])
    assert [row["hour"] for row in hourly] == list(range(1, 11)) and result["UNSOLVED"] == 0
    assert result["FIRE_SUPPLY_8H"] == pytest.approx(
        np.mean([r["fire_supply_share"] for r in hourly[:8]])
    )
    assert result["FIRE_WATER_8H"] < result["FIRE_SUPPLY_8H"] < 1
    assert result["FIRES_MEAN"] == pytest.approx(3.28, abs=0.7)
    worst = min(row["service_share"] for row in hourly)
    assert result["PEOPLE_WITHOUT_WATER"] == pytest.approx(8000 * (1 - worst), rel=0.01)
    assert {len(labels) for labels in legend_labels(opened(result["OUTPUT_NODES"]))} == {1}
    assert column(result["OUTPUT_NODES"], "p_unfed_if_fire")["J3_3"] == 1
    assert report.read_text("utf-8").count("<img") == 4

    layer = opened(result["OUTPUT_HOURLY_NODES"])
    restore_time([layer])  # as when it joins a project
    times = layer.temporalProperties()
    assert times.isActive() and (times.startField(), times.endField()) == ("start_time", "end_time")
    third = {
        (row["start_time"].toString("d HH:mm:ss.zzz"), row["end_time"].toString("d HH:mm:ss.zzz"))
        for row in records(layer)
        if row["hour"] == 3
    }
    assert third == {("18 07:12:00.000", "18 08:12:00.000")}
    context = QgsVectorLayerTemporalContext()
    context.setLayer(layer)
    frame = QgsDateTimeRange(start.addSecs(7200), start.addSecs(10_800), True, False)
    condition = times.createFilterString(context, frame)
    assert [feature["hour"] for feature in layer.getFeatures(condition)] == [3] * 17, condition


def test_a_what_if_is_one_edit_or_one_layer_away(burning, tmp_path):
    before = run("fireserviceability", **burning, SKIP_CASES=True)
    cistern = memory_layer(f"Point?crs={UTM}", [f"Point({EAST + 410} {NORTH + 410})"])
    report = tmp_path / "fire.html"
    drawn = run("fireserviceability", **burning, NEW_CISTERNS=cistern, REPORT=str(report))
    assert drawn["FIRE_SUPPLY_8H_GAIN"] == pytest.approx(
        drawn["FIRE_SUPPLY_8H"] - before["FIRE_SUPPLY_8H"]
    )
    assert drawn["FIRE_SUPPLY_8H_GAIN"] > 0 and "What the changes gain" in report.read_text("utf-8")

    network = {name: burning[name] for name in ("NODES", "LINKS", "SETTINGS")}
    plan = run(
        "rehabilitation",
        **network,
        LENGTH_PERCENT=50,
        RUNS=300,
        SCORING_RUNS=1,
        OUTPUT_LINKS="memory:",
    )
    planned = run("fireserviceability", **burning, PLAN=plan["OUTPUT_LINKS"])
    assert planned["DELIVERED_GAIN"] == pytest.approx(planned["DELIVERED"] - before["DELIVERED"])
    assert planned["DELIVERED_GAIN"] > 0

    edit(burning["NODES"], "J2_2", cistern_m3=300)
    assert run("fireserviceability", **burning)["FIRE_SUPPLY_8H"] == drawn["FIRE_SUPPLY_8H"]


def test_lis_damage_is_far_heavier(burning):
    usual, li = (run("fireserviceability", **burning, DAMAGE_MODEL=n)["DELIVERED"] for n in (0, 1))
    assert 1 - li > 2 * (1 - usual)


def test_inputs_from_the_wrong_step(burning, village):
    assert "Estimate fire risk" in refusal(
        "fireserviceability", **burning | {"NODES": village["NODES"]}
    )
    assert "no field 'rehab'" in refusal("fireserviceability", **burning, PLAN=village["LINKS"])
