"""The panel, driven through its buttons as a user would."""

import gc
from pathlib import Path

import pytest
import quakemains
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsPointXY,
    QgsProcessingFeatureSourceDefinition,
)
from qgis.gui import QgsMessageBar
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QLabel, QPushButton
from quakemains.install import packages
from quakemains.tests.processing.support import EAST, NORTH, UTM, column, run
from quakemains.tests.ui.waiting import wait_until
from quakemains.ui.panel.results import Picture, Results
from quakemains.ui.wording import percent


class User:
    def __init__(self, panel):
        self.panel, self.page, self.study = panel, panel.page, panel.study

    def press(self, button):
        assert button.isEnabled()
        button.click()
        wait_until(lambda: not self.panel.runner.is_busy())

    def open(self, key, **values):
        self.panel.frame.step_buttons[key].click()
        for name, value in values.items():
            self.page.form.set_value(name, value)

    def do(self, key, **values):
        self.open(key, **values)
        self.press(self.page.run_button)
        assert self.status(key) == "Done", self.page.notice.text()

    def status(self, key):
        return self.panel.frame.step_buttons[key].toolTip()

    def sees(self, kind):
        (results,) = (each for each in self.page.findChildren(Results) if not each.isHidden())
        return results.findChildren(kind)


@pytest.fixture
def desktop(plugin, qgis_iface, project):
    plugin.unload()
    windowed = quakemains.classFactory(qgis_iface)
    windowed.initGui()
    yield windowed
    windowed.unload()
    plugin.initProcessing()


@pytest.fixture
def user(desktop, tmp_path):
    desktop.desktop.actions[0].trigger()
    panel = desktop.desktop.panel
    panel.frame.folder.setFilePath(str(tmp_path / "résultats"))
    panel.parent().show()
    panel.show()
    return User(panel)


@pytest.fixture
def studied(user, inp, fault, project):
    """The village, as far as its loss of service."""
    project.addMapLayer(fault)
    user.do("network", INPUT=inp, CRS=QgsCoordinateReferenceSystem(UTM))
    user.do("earthquake", FAULT=fault.id())
    user.do("damage")
    user.do("service", RUNS=50, REQUIRED_PRESSURE=20)
    return user


def test_from_the_sample_town_to_the_report(user, project):
    assert user.status("damage") == "Waiting for an earlier step"
    user.press(user.panel.frame.sample_button)
    user.press(user.page.next_button)
    assert user.page.form.values()["MAGNITUDE"] == 6.9
    user.open("service", RUNS=40)
    assert user.page.notice.text() == "Run the step 'Earthquake' first."
    user.open("plan", BUDGET=300_000, RUNS=5)
    user.open("report", TITLE="Our <town>")
    user.press(user.panel.frame.rest_button)

    required = [step.key for step in user.study.steps if not step.is_optional]
    assert {user.status(key) for key in required} == {"Done"}
    assert Path(user.study.records["report"].files["OUTPUT"]).read_bytes().startswith(b"%PDF")
    assert not user.sees(Picture)[0].pixmap.isNull()
    assert len(project.layoutManager().printLayouts()) == 1

    roles = user.study.roles()
    network = {"NODES": roles["nodes"], "LINKS": roles["damage"], "SETTINGS": roles["settings"]}
    ssi = run("serviceability", **network, RUNS=40)["SSI"]
    user.open("service")
    assert percent(ssi) in [label.text() for label in user.sees(QLabel)]
    assert not user.sees(Picture)[0].pixmap.isNull()
    shown = project.layerTreeRoot().checkedLayers()
    assert roles["service_nodes"] in shown and roles["plan"] not in shown
    assert user.study.records["plan"].numbers["SSI_BEFORE"] == ssi


@pytest.mark.parametrize("in_dialog", [False, True], ids=["panel", "full dialog"])
def test_cancel_can_be_pressed_while_the_report_holds_the_main_thread(
    studied, project, qgis_iface, in_dialog
):
    qgis_iface.browserModel.return_value = None
    pressed = []

    def press_cancel():
        if (dialog := QApplication.activeModalWidget()) is not None and not pressed:
            (button,) = (b for b in dialog.findChildren(QPushButton) if "Cancel" in b.text())
            pressed.append(button.click())

    studied.open("report")
    timer = QTimer(timeout=press_cancel)
    timer.start(0)
    if in_dialog:
        studied.page.options_button.click()
        studied.panel.runner.dialog.runAlgorithm()
    else:
        studied.press(studied.page.run_button)
        assert studied.page.notice.text() == "Cancelled."
    timer.stop()
    assert pressed and studied.status("report") == "Ready to run"
    assert not project.layoutManager().layouts()


def test_an_edit_outdates_what_follows_and_the_project_remembers(studied, project, tmp_path):
    repairs = studied.study.records["damage"].numbers["REPAIRS"]
    links = studied.study.roles()["links"]
    links.startEditing()
    for feature in links.getFeatures():
        links.changeAttributeValue(feature.id(), links.fields().indexOf("material"), "DI")
    links.commitChanges()
    assert [studied.status(key) for key in ("network", "service")] == ["Done", "Out of date"]
    assert not studied.page.run_button.isEnabled()
    for key in "earthquake", "damage":
        studied.do(key)
    assert studied.study.records["damage"].numbers["REPAIRS"] == pytest.approx(repairs / 2)
    assert len(project.mapLayersByName("Pipe damage")) == 1

    assert project.write(str(tmp_path / "study.qgz"))
    project.clear()
    assert studied.status("network") == "Ready to run"
    assert project.read(str(tmp_path / "study.qgz"))
    assert [studied.status(key) for key in ("damage", "service")] == ["Done", "Out of date"]
    studied.open("plan")
    assert studied.page.form.values()["REQUIRED_PRESSURE"] == 20
    project.removeMapLayer(studied.study.roles()["shaking"])
    assert studied.status("damage") == "Out of date"


def test_a_plan_is_outdated_by_another_required_pressure(studied):
    studied.do("plan")
    assert studied.study.records["plan"].values["RUNS"] is None  # the planner chooses
    assert studied.study.records["plan"].values["SCORING_RUNS"] == 50
    studied.do("service")
    assert studied.status("plan") == "Done"
    studied.do("service", REQUIRED_PRESSURE=25)
    assert studied.status("plan") == "Out of date"


def test_the_full_dialog_is_filled_in_and_its_result_counts(studied, project, qgis_iface):
    qgis_iface.browserModel.return_value = None
    studied.open("service")
    before = studied.study.records["service"]
    studied.page.options_button.click()
    dialog = studied.panel.runner.dialog
    dialog.setParameters({"SEED": 7})
    dialog.runAlgorithm()
    wait_until(lambda: studied.study.records["service"] is not before)
    record = studied.study.records["service"]
    assert record.values == {"REQUIRED_PRESSURE": 20, "RUNS": 50, "SEED": 7}
    assert len(project.mapLayersByName("Service at nodes")) == 1
    studied.do("service")
    assert studied.study.records["service"].numbers == record.numbers


def test_bad_input_is_explained_and_no_layer_is_guessed(user, inp, fault, project, tmp_path):
    user.press(user.page.run_button)
    assert user.page.notice.text() == "Fill in 'EPANET model'."
    (tmp_path / "bad.inp").write_text("[JUNCTIONS]\na 0\n[PIPES]\nmain a <b>lost 9 99 99\n")
    user.open("network", INPUT=str(tmp_path / "bad.inp"))
    user.press(user.page.run_button)
    assert "<b>lost" in user.page.notice.text()
    assert list((tmp_path / "résultats").iterdir()) == []

    user.do("network", INPUT=inp, CRS=QgsCoordinateReferenceSystem(UTM))
    user.press(user.panel.frame.rest_button)
    assert user.page.notice.text() == "Fill in 'Fault trace'."


def test_a_selected_fault_never_becomes_the_whole_layer(studied, fault, project):
    fault.selectAll()
    studied.do("earthquake", FAULT=QgsProcessingFeatureSourceDefinition(fault.id(), True))
    assert studied.page.form.values()["FAULT"].selectedFeaturesOnly
    fault.removeSelection()
    project.removeMapLayer(studied.study.roles()["shaking"])
    studied.press(studied.panel.frame.rest_button)
    assert "Select them again" in studied.page.notice.text()
    studied.press(studied.page.discard_button)
    assert studied.status("earthquake") == "Ready to run"


def test_a_click_on_a_pipe_replaces_the_last_footprint(studied, project, qgis_iface):
    canvas, links = qgis_iface.mapCanvas(), studied.study.roles()["links"]
    canvas.setDestinationCrs(links.crs())
    canvas.setExtent(links.extent())
    studied.open("break")
    studied.press(studied.page.pick_button)

    def click(east_m, north_m):
        at = canvas.getCoordinateTransform().transform(QgsPointXY(EAST + east_m, NORTH + north_m))
        QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=at.toQPointF().toPoint())

    click(100, 100)
    assert "no pipe there" in studied.page.notice.text()
    click(300, 200)
    click(400, 500)  # before the first has finished
    wait_until(lambda: not studied.panel.runner.is_busy())
    assert studied.study.records["break"].values["PIPES"] == "N2_2"
    click(300, 200)
    wait_until(lambda: not studied.panel.runner.is_busy())

    roles = studied.study.roles()
    network = {name: roles[name.lower()] for name in ("NODES", "LINKS", "SETTINGS")}
    alone = run("breakfootprint", **network, PIPES="E1_1", OUTPUT_NODES="memory:")
    assert studied.study.records["break"].numbers["OUTFLOW"] == alone["OUTFLOW"]
    (layer,) = project.mapLayersByName("Break footprint at nodes")
    assert column(layer, "is_affected") == column(alone["OUTPUT_NODES"], "is_affected")
    studied.open("network")
    assert canvas.mapTool() is None


def test_cancelling_and_unloading_in_mid_run(studied, desktop, project):
    studied.open("service", RUNS=1_000_000)
    studied.page.run_button.click()
    studied.press(studied.panel.frame.cancel_button)
    assert studied.page.notice.text() == "Cancelled."
    assert studied.status("service") == "Done"  # the earlier result stands

    studied.page.run_button.click()
    ours = [studied.panel, studied.study, *desktop.desktop.actions]
    desktop.unload()
    assert all(map(sip.isdeleted, ours))
    assert QgsApplication.processingRegistry().providerById("quakemains") is None
    wait_until(lambda: not QgsApplication.taskManager().countActiveTasks())
    gc.collect()
    project.removeMapLayers([each.id() for each in project.mapLayersByName("Service in pipes")])

    desktop.initGui()
    desktop.desktop.show_panel()
    assert User(desktop.desktop.panel).status("service") == "Done"


def test_with_a_package_missing_the_button_offers_to_install(desktop, qgis_iface, monkeypatch):
    bar, needed = QgsMessageBar(), [*packages.needed(), packages.Package("qm_absent", "", "")]
    monkeypatch.setattr(qgis_iface, "messageBar", lambda: bar)
    monkeypatch.setattr(packages, "needed", lambda: needed)
    desktop.unload()
    desktop.initGui()
    assert "qm_absent" in bar.currentItem().text()
    gc.collect()
    bar.currentItem().findChild(QPushButton).click()
    desktop.desktop.actions[0].trigger()
    assert desktop.desktop.panel is None
    assert "qm_absent" in desktop.desktop.installer.needs.text()
    desktop.unload()
    assert bar.items() == []
    sip.delete(bar)
