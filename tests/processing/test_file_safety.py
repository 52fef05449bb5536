"""A full disk, a locked GeoPackage or a killed process leaves earlier results whole."""

import contextlib
import shutil
import sqlite3
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest
from osgeo import ogr
from qgis.core import QgsProcessingException
from quakemains.engine.progress import QUIET
from quakemains.processing.outputs import geopackage, transaction
from quakemains.tests.processing.mishaps import unlucky_qgis
from quakemains.tests.processing.support import UTM, Log, records, refusal, run, village_inp

NETWORK = ("NODES", "LINKS", "SETTINGS")
_LOCKER = """
import sqlite3, sys
database = sqlite3.connect(sys.argv[1], isolation_level=None)
database.executescript(sys.argv[2])
print(flush=True)
sys.stdin.read()
"""


@pytest.fixture(scope="module")
def attempt():
    with unlucky_qgis() as attempt:
        yield attempt


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """Larger than the village, whose results it is to replace."""
    path = tmp_path_factory.mktemp("town") / "town.inp"
    path.write_text(village_inp(side=14))
    return str(path)


@pytest.fixture
def study(inp, tmp_path):
    run("importinp", **importing(inp, path := tmp_path / "study.gpkg"))
    return path


def importing(inp, path):
    return {"INPUT": inp, "CRS": UTM} | {f"OUTPUT_{name}": str(path) for name in NETWORK}


def everything_in(path):
    """Tables, styles, history and indices, as another program finds them."""
    with contextlib.closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        names = database.execute("SELECT name FROM sqlite_master WHERE rootpage AND type='table'")
        return {n: database.execute(f'SELECT * FROM "{n}"').fetchall() for (n,) in list(names)}


def visible(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


@contextlib.contextmanager
def locked(path, sql):
    command = [sys.executable, "-c", _LOCKER, str(path), sql]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        yield


@pytest.mark.parametrize("fatal", [False, True], ids=["full", "killed"])
@pytest.mark.parametrize("name", ["a.gpkg", "a.geojson", "a.csv", "a.xlsx", "a.tif", "a.inp"])
def test_a_file_that_cannot_be_finished_replaces_nothing(attempt, study, town, name, fatal):
    (folder := study.parent / "results").mkdir()
    path, layers = str(folder / name), {n: f"{study}|layername={n.lower()}" for n in NETWORK}
    step = {
        "a.tif": ("pointshaking", {"EPICENTRE": "-122,37", "CELL_SIZE": 1000, "OUTPUT": path}),
        "a.inp": ("exportinp", layers | {"OUTPUT": path}),
    }.get(name, ("importinp", {"INPUT": town, "CRS": UTM, "OUTPUT_LINKS": path}))
    run(step[0], **step[1])
    before = visible(folder)
    outcome = attempt(*step, room=len(before[name]) - 100, fatal=fatal)  # the last write fails
    assert ("killed" if fatal else "hoose another file") in outcome
    assert visible(folder) == before
    assert fatal or len(list(folder.iterdir())) == len(before)


@pytest.mark.parametrize("mishap", ["full", "killed in a write", "killed between tables"])
def test_the_tables_of_a_geopackage_are_replaced_together(attempt, study, town, mishap):
    before = everything_in(study)
    shutil.copy(study, trial := study.with_name("trial.gpkg"))
    run("importinp", **importing(town, trial))
    room = trial.stat().st_size - 20_000
    assert room > study.stat().st_size
    how = {"tables": 2} if "tables" in mishap else {"room": room, "fatal": mishap != "full"}
    outcome = attempt("importinp", importing(town, study), **how)
    assert ("cannot be saved" if mishap == "full" else "killed") in outcome
    assert len(records(f"{study}|layername=links")) == 26
    assert everything_in(study) == before
    run("importinp", **importing(town, study))
    assert len(records(f"{study}|layername=links")) == 366
    assert len(everything_in(study)["rtree_links_geom_rowid"]) == 366  # its spatial index


def test_cancelling_between_tables_undoes_the_first(study, town, monkeypatch):
    before, log, copy = everything_in(study), Log(), geopackage.copy_table
    monkeypatch.setattr(geopackage, "copy_table", lambda *given: (copy(*given), log.cancel()))
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("importinp", log, **importing(town, study))
    assert everything_in(study) == before


@pytest.mark.parametrize("table", ["", "|layername=links"])
@pytest.mark.parametrize(
    "sql", ["BEGIN IMMEDIATE", "BEGIN EXCLUSIVE", "PRAGMA journal_mode=WAL; BEGIN IMMEDIATE"]
)
def test_a_locked_geopackage_is_refused_before_the_work(study, town, monkeypatch, table, sql):
    monkeypatch.setattr(transaction, "LOCK_WAIT_MS", 10)
    before = everything_in(study)
    with locked(study, sql):
        message = refusal("importinp", INPUT=town, OUTPUT_LINKS=f"{study}{table}")
    assert "locked" in message and "Close the file" in message
    assert everything_in(study) == before


@pytest.mark.parametrize(
    ("table", "sql"),
    [
        ("", "BEGIN IMMEDIATE"),
        ("|layername=links", "BEGIN IMMEDIATE"),
        ("|layername=links", "BEGIN; SELECT * FROM links"),
    ],
)
def test_a_lock_taken_during_the_work_stops_every_output(study, town, monkeypatch, table, sql):
    monkeypatch.setattr(transaction, "LOCK_WAIT_MS", 10)
    (nodes := study.with_name("nodes.csv")).write_text("earlier")
    before, log, taken = everything_in(study), Log(), []
    outputs = {"OUTPUT_NODES": str(nodes), "OUTPUT_LINKS": f"{study}{table}"}
    with contextlib.ExitStack() as stack, pytest.raises(QgsProcessingException, match="locked"):
        log.progressChanged.connect(
            lambda _: taken or taken.append(stack.enter_context(locked(study, sql)))
        )
        run("importinp", log, INPUT=town, **outputs)
    assert everything_in(study) == before
    assert nodes.read_text() == "earlier"


LOCKS = {
    "a writer, for the file": ("", "BEGIN IMMEDIATE"),
    "a writer": ("|layername=links", "BEGIN IMMEDIATE"),
    "a writer that shuts readers out": ("|layername=links", "BEGIN EXCLUSIVE"),
    "a reader, at the commit": ("|layername=links", "BEGIN; SELECT * FROM links"),
}


def between_tries(monkeypatch, act):
    """The wait then ends through `act`, or not at all."""
    monkeypatch.setattr(transaction, "LOCK_WAIT_MS", 60_000)
    clock = SimpleNamespace(monotonic=time.monotonic, sleep=lambda _: act())
    monkeypatch.setattr(transaction, "time", clock)


@pytest.mark.parametrize(("table", "sql"), LOCKS.values(), ids=LOCKS)
def test_cancel_ends_the_wait_for_a_lock(study, town, monkeypatch, table, sql):
    before, log = everything_in(study), Log()
    between_tries(monkeypatch, log.cancel)
    with locked(study, sql), pytest.raises(QgsProcessingException, match="Cancelled"):
        run("importinp", log, INPUT=town, OUTPUT_LINKS=f"{study}{table}")
    assert everything_in(study) == before


@pytest.mark.parametrize(("table", "sql"), LOCKS.values(), ids=LOCKS)
def test_a_lock_that_is_lifted_in_time_does_no_harm(study, town, monkeypatch, table, sql):
    with contextlib.ExitStack() as lock:
        lock.enter_context(locked(study, sql))
        between_tries(monkeypatch, lock.close)
        links = run("importinp", INPUT=town, OUTPUT_LINKS=f"{study}{table}")["OUTPUT_LINKS"]
    assert len(records(links)) == 366
    assert table == "" or len(everything_in(study)["rtree_links_geom_rowid"]) == 366


def test_sqlite_itself_waits_only_a_moment(study):
    with contextlib.closing(transaction.Transaction(study, QUIET)) as begun:
        assert geopackage._first(begun._dataset, "PRAGMA busy_timeout") == "50"


def test_a_files_name_is_no_sign_of_a_lock(inp, tmp_path):
    (path := tmp_path / "unlocked.gpkg").write_text("no GeoPackage")
    assert len(records(run("importinp", INPUT=inp, OUTPUT_LINKS=str(path))["OUTPUT_LINKS"])) == 26


def test_the_spatial_index_grows_with_the_table(study, town, monkeypatch):
    monkeypatch.setattr(geopackage, "ROWS_INDEXED_AT_ONCE", 150)
    sync, indexed = ogr.Layer.SyncToDisk, []
    copy_rows = geopackage._copy_rows

    def watched_copy(rows, dataset, progress):
        def watched_sync(layer):
            sync(layer)
            indexed.append(geopackage._first(dataset, "SELECT count(*) FROM rtree_links_geom"))

        monkeypatch.setattr(ogr.Layer, "SyncToDisk", watched_sync)
        copy_rows(rows, dataset, progress)

    monkeypatch.setattr(geopackage, "_copy_rows", watched_copy)
    run("importinp", INPUT=town, CRS=UTM, OUTPUT_LINKS=f"{study}|layername=links")
    assert indexed == ["150", "300", "366"]


@pytest.mark.parametrize("batch", [50, 150])
def test_a_table_indexed_in_batches_is_like_one_indexed_at_once(study, town, monkeypatch, batch):
    def saved(path):
        run("importinp", INPUT=town, CRS=UTM, OUTPUT_LINKS=f"{path}|layername=links")
        queries = (
            "SELECT * FROM rtree_links_geom ORDER BY id",
            "SELECT name, sql FROM sqlite_master ORDER BY name",
            "SELECT min_x, min_y, max_x, max_y FROM gpkg_contents WHERE table_name = 'links'",
            "SELECT * FROM gpkg_ogr_contents ORDER BY table_name",
        )
        with contextlib.closing(sqlite3.connect(path)) as database:
            return [database.execute(sql).fetchall() for sql in queries]

    at_once = saved(shutil.copy(study, study.with_name("other.gpkg")))
    monkeypatch.setattr(geopackage, "ROWS_INDEXED_AT_ONCE", batch)
    assert saved(study) == at_once


def test_cancelling_with_part_of_the_index_built_undoes_it(study, town, monkeypatch):
    monkeypatch.setattr(geopackage, "ROWS_INDEXED_AT_ONCE", 150)
    before, log, sync = everything_in(study), Log(), ogr.Layer.SyncToDisk
    monkeypatch.setattr(ogr.Layer, "SyncToDisk", lambda layer: (sync(layer), log.cancel()))
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("importinp", log, INPUT=town, CRS=UTM, OUTPUT_LINKS=f"{study}|layername=links")
    assert everything_in(study) == before
