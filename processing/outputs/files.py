"""Writes layers to files, and moves finished files into place. Failures are `OSError`s."""

import json
import os
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsField, QgsProcessingContext, QgsVectorFileWriter
from qgis.PyQt import sip

from ... import compat
from ...engine.progress import Progress
from ...engine.tables.cells import guarded
from ..layers.gdal_calls import checked
from ..layers.reading import cancellable
from ..layers.writing import Column, Features, unused_name
from ..translation import tr
from .destinations import Destination, is_geopackage
from .transaction import Transaction, refuse_if_locked

# These describe a file's old contents. SQLite would even replay an old journal into the new file.
_STALE_COMPANIONS = (".aux.xml", ".ovr", "-wal", "-shm", "-journal")
_FEATURES_BETWEEN_UPDATES = 500
_SPARE_BYTES, _NEARLY_FULL_BYTES = 2**16, 2**23
# What keeps text from being run as a formula, by driver. In xlsx, the cell's own type does.
_GUARDS: dict[str, Callable[[str], str]] = {
    "CSV": guarded,
    "ODS": lambda text: f"'{text}" if text.startswith("of:=") else text,  # GDAL's mark for one
}


def check_writable(path: Path, progress: Progress, *, as_table: bool) -> None:
    if not path.parent.is_dir():
        raise OSError(tr("The folder does not exist"))
    if path.exists():
        if as_table:
            Transaction(path, progress).close()
        elif is_geopackage(path) and not path.is_dir():
            refuse_if_locked(path, progress)
        else:
            # Not a GeoPackage: closing it here would drop the locks that QGIS holds on it.
            path.open("r+b").close()


def is_disk_full(path: Path) -> bool:
    """Or nearly so, since a write that failed may have given back its room."""
    try:
        return shutil.disk_usage(path.parent).free < _NEARLY_FULL_BYTES
    except OSError:
        return False


def confirm_whole(folder: Path) -> None:
    """Qt and several of GDAL's formats say nothing when the disk fills, and leave a file cut short.

    Such a file cannot grow, so each is made to, and is then put back and written through to disk.
    """
    for path in filter(Path.is_file, folder.rglob("*")):
        with path.open("ab") as file:
            size = file.tell()
            file.write(os.urandom(_SPARE_BYTES))  # zeros would take no room on some disks
            file.flush()
            os.fsync(file.fileno())
            file.truncate(size)
            os.fsync(file.fileno())


def home_of_folder(path: Path) -> Path:
    """Where the files for a folder can wait: in it, or beside it if it is yet to be made."""
    if path.exists() and not path.is_dir():
        raise OSError(tr("It is a file, not a folder"))
    return path if path.exists() else path.parent


def move_all(scratch: Path, folder: Path, pattern: str) -> str:
    """Move files into a folder, in place of those of an earlier run, which match the pattern."""
    folder.mkdir(exist_ok=True)
    placed = [new.replace(folder / new.name) for new in list(scratch.iterdir())]
    for old in set(folder.glob(pattern)).difference(placed):
        old.unlink()
    return str(folder)


def write_layer(
    features: Features, path: Path, table: str, context: QgsProcessingContext, progress: Progress
) -> None:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix)
    options.layerName = table
    options.fileEncoding = "UTF-8"
    options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(options.driverName)
    options.layerOptions = (
        _geopackage_options(features)
        if is_geopackage(path)
        else QgsVectorFileWriter.defaultLayerOptions(options.driverName)
    )
    columns = [_storable(column) for column in features.columns]
    if guard := _GUARDS.get(options.driverName):
        columns = [_as_text(each, guard) for each in cancellable(columns, progress, every=1)]
    features = replace(features, columns=columns)
    shape = features.fields(), features.wkb_type, features.crs
    writer = QgsVectorFileWriter.create(str(path), *shape, context.transformContext(), options)
    try:
        if writer.hasError():
            raise OSError(writer.errorMessage())
        for count, feature in enumerate(features):
            if count % _FEATURES_BETWEEN_UPDATES == 0:
                progress.update(count / len(features))
            if not writer.addFeature(feature):
                raise OSError(writer.errorMessage())
    finally:
        # This closes the file, and first builds its spatial index.
        progress.abandonable(lambda: checked(sip.delete, writer))


def move(scratch: Path, destination: Destination) -> str:
    """Move a file, and any that were made with it, out of its scratch folder."""
    folder = scratch.parent.parent
    scratch.replace(folder / scratch.name)
    for ending in _STALE_COMPANIONS:
        (folder / (scratch.name + ending)).unlink(missing_ok=True)
    for companion in scratch.parent.iterdir():
        companion.replace(folder / companion.name)
    return destination.uri()


def _geopackage_options(features: Features) -> list[str]:
    """Name the key and the geometry so that they do not collide with the user's fields.

    A field `fid` stays the key if it can be one. After a merge or an edit it often cannot.
    """
    names = features.fields().names()
    fids = next((each.values for each in features.columns if each.field.name() == "fid"), [None])
    is_key = all(type(fid) is int and fid > 0 for fid in fids) and len(set(fids)) == len(fids)
    key = "fid" if is_key else unused_name("fid", names)
    return [f"FID={key}", f"GEOMETRY_NAME={unused_name('geom', names)}"]


def _storable(column: Column) -> Column:
    """Lists and maps as JSON text, since not every format and version of QGIS can store them."""
    if column.field.type() not in compat.COLLECTION_FIELD_TYPES:
        return column
    field = QgsField(column.field.name(), compat.FIELD_TYPES[str])
    return Column(field, [None if value is None else _json(value) for value in column.values])


def _as_text(column: Column, guard: Callable[[str], str]) -> Column:
    field = QgsField(column.field)
    field.setName(guard(field.name()))
    return Column(field, [guard(v) if isinstance(v, str) else v for v in column.values])


def _json(value: object) -> str:
    def other(item: object) -> str | None:
        return None if compat.plain_values([item]) == [None] else str(item)

    return json.dumps(value, ensure_ascii=False, default=other)
