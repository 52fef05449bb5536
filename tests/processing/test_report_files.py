"""The report's files, and the ways of running it."""

import json
import re
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import ogr
from qgis.core import (
    QgsApplication,
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProject,
)
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtGui import QColor, QImage
from quakemains.tests.processing.reporting import headings, items, reported, study_of
from quakemains.tests.processing.support import UTM, Log, damage, edit, records, run
from quakemains.tests.processing.test_ways_of_running import ROOT, add_step
from quakemains.ui import palette
from quakemains.ui.layout import export

pytestmark = pytest.mark.usefixtures("project")


def pages_pt(pdf):
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", Path(pdf).read_bytes())
    return [(round(float(width)), round(float(height))) for width, height in boxes]


def colours(image):
    return {
        QColor(image.pixel(x, y)).name()
        for x in range(0, image.width(), 5)
        for y in range(image.height() // 2)
    }


def test_the_pdf_the_pictures_and_the_logo(damaged, tmp_path):
    logo = QImage(60, 30, QImage.Format.Format_RGB32)
    logo.fill(QColor("#00c080"))
    logo.save(str(tmp_path / "logo é.jpg"), "PNG")  # under the wrong name, as often happens
    (folder := tmp_path / "pages").mkdir()
    for name in ("report-page-09.png", "mine.png"):
        (folder / name).touch()
    files = {"OUTPUT": str(tmp_path / "report.pdf"), "OUTPUT_PNG": str(folder)}
    reported(LINKS=damaged["LINKS"], LOGO=str(tmp_path / "logo é.jpg"), PAGE_SIZE=2, **files)
    assert pages_pt(files["OUTPUT"]) == [(612, 792)] * 3
    names = sorted(path.name for path in folder.iterdir())
    assert names == ["mine.png", *(f"report-page-0{page}.png" for page in (1, 2, 3))]
    assert "#00c080" in colours(QImage(str(folder / names[1])))
    assert palette.DAMAGE[2] in colours(QImage(str(folder / names[2])))


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).astype(int)


@pytest.mark.parametrize("most", [export.MOST_VECTOR_FEATURES, 0], ids=["lines", "picture"])
def test_a_saved_page_is_what_qgis_draws_of_the_layout(damaged, tmp_path, monkeypatch, most):
    monkeypatch.setattr(export, "MOST_VECTOR_FEATURES", most)
    pdf = tmp_path / "report.pdf"
    layout = reported(LINKS=damaged["LINKS"], OUTPUT=str(pdf), OUTPUT_PNG=str(tmp_path))
    saved = pixels(QImage(str(tmp_path / "report-page-02.png")))
    drawn = pixels(QgsLayoutExporter(layout).renderPageToImage(1, dpi=150))
    # A picture lands up to a pixel away, which changes the edges of the lines.
    assert (np.abs(saved - drawn) > (128 if most == 0 else 0)).mean() < 0.0002
    assert (b"/Subtype /Image" in pdf.read_bytes()) == (most == 0)


@pytest.mark.parametrize("output", ["OUTPUT", "OUTPUT_PNG"])
def test_cancel_is_heeded_while_a_map_is_drawn(damaged, project, tmp_path, monkeypatch, output):
    (earlier := tmp_path / ("report.pdf" if output == "OUTPUT" else "report-page-01.png")).touch()
    log, calls = Log(), []

    class Job(export.QgsMapRendererCustomPainterJob):
        def start(self):
            calls.append("start")
            super().start()
            log.cancel()

        def cancel(self):
            calls.append("cancel")
            super().cancel()

    monkeypatch.setattr(export, "QgsMapRendererCustomPainterJob", Job)
    fires = run("firerisk", NODES=damaged["NODES"], UNIFORM_PGA=1, OUTPUT_NODES="memory:")
    two_maps = {"LINKS": damaged["LINKS"], "FIRE_NODES": fires["OUTPUT_NODES"]}
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        reported(log, **two_maps, **{output: str(earlier if output == "OUTPUT" else tmp_path)})
    assert calls == ["start", "cancel"]
    assert [(path, path.read_bytes()) for path in tmp_path.iterdir()] == [(earlier, b"")]
    assert not project.layoutManager().layouts()


def test_the_spreadsheet_has_every_pipe_and_no_formula(village, fault, tmp_path):
    inputs, numbers = study_of(village, fault)
    pipes = sorted(
        (r for r in records(inputs["PLAN"]) if r["rehab"]), key=lambda r: r["rehab_rank"]
    )
    edit(inputs["PLAN"], pipes[0]["id"], id="=1+1", material="007\x01<&")
    path = tmp_path / "plan.xlsx"
    reported(PLAN=inputs["PLAN"], TITLE="=A1", OUTPUT_SPREADSHEET=str(path))
    book = ogr.Open(str(path))
    rows = [list(row.items().values()) for row in book.GetLayerByName("Plan")][-len(pipes) :]
    assert [row[1] for row in rows] == ["=1+1", *(pipe["id"] for pipe in pipes[1:])]
    assert rows[0][4] == "007 <&"
    assert float(rows[-1][8]) == pytest.approx(numbers["COST"], abs=0.01)
    with zipfile.ZipFile(path) as archive:
        assert not any(re.search(rb"<f[ >]", archive.read(name)) for name in archive.namelist())


def test_the_layout_survives_in_a_saved_project_and_a_second_leaves_it_alone(
    village, project, tmp_path
):
    links = damage(village["LINKS"], OUTPUT_LINKS=str(tmp_path / "damage.gpkg"))
    names = [reported(LINKS=links, TITLE="Risk").name() for _ in range(2)]
    assert names == ["Risk", "Risk (2)"]
    assert reported(LINKS=links, SKIP_LAYOUT=True) is None
    assert project.write(str(tmp_path / "study.qgz"))
    saved = QgsProject()
    assert saved.read(str(tmp_path / "study.qgz"))
    layout = saved.layoutManager().layoutByName("Risk")
    assert headings(layout) == ["Risk", "Pipe damage", "Assumptions"]
    assert palette.DAMAGE[2] in colours(QgsLayoutExporter(layout).renderPageToImage(1, dpi=100))
    saved.clear()


def test_in_a_model_the_layout_outlives_the_temporary_layers(inp, project):
    model = QgsProcessingModelAlgorithm("study", "tests")
    add_step(model, "importinp", INPUT=inp, CRS=UTM)
    add_step(model, "pipedamage", LINKS=("importinp", "OUTPUT_LINKS"), UNIFORM_PGV=50)
    add_step(model, "managementreport", LINKS=("pipedamage", "OUTPUT_LINKS"))
    context = QgsProcessingContext()
    context.setProject(project)
    assert model.run({}, context, Log())[1]
    context.temporaryLayerStore().removeAllMapLayers()
    (layout,) = project.layoutManager().layouts()
    (layer,) = items(layout, QgsLayoutItemMap)[0].layers()
    assert layer.featureCount() == 26
    assert "Import EPANET model" in layer.metadata().abstract()


def test_a_background_task_makes_the_same_report(damaged, project, tmp_path):
    algorithm = QgsApplication.processingRegistry().algorithmById("quakemains:managementreport")
    context, log, loop, ended = QgsProcessingContext(), Log(), QEventLoop(), []
    context.setProject(project)
    parameters = {"LINKS": damaged["LINKS"], "OUTPUT": str(tmp_path / "report.pdf")}
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log)
    task.executed.connect(lambda succeeded, results: (ended.append(results), loop.quit()))
    QTimer.singleShot(120_000, loop.quit)
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    (results,) = ended
    assert pages_pt(results["OUTPUT"]) == [(595, 842)] * 3
    assert project.layoutManager().layoutByName(results["LAYOUT"]).thread() == project.thread()


def test_from_the_command_line_with_no_project(village, tmp_path):
    damage(village["LINKS"], OUTPUT_LINKS=str(tmp_path / "damage.gpkg"))
    command = [ROOT / "scripts/qgis_process", "--json", "run", "quakemains:managementreport", "--"]
    arguments = ["LINKS=damage.gpkg", "PAGE_SIZE=1", "OUTPUT=report.pdf"]
    process = subprocess.run([*command, *arguments], cwd=tmp_path, capture_output=True, text=True)
    assert process.returncode == 0, process.stderr
    assert json.loads(process.stdout)["results"]["PAGES"] == 3
    assert pages_pt(tmp_path / "report.pdf") == [(842, 1191)] * 3
