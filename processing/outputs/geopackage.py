"""Puts a table, its style and its metadata into a GeoPackage, which may be open in QGIS."""

from pathlib import Path

from osgeo import gdal, ogr

from ...engine.progress import Progress
from ..layers.gdal_calls import checked
from ..translation import tr

# QGIS's own table. Its method for filling it can open a dialog, which a worker thread must not.
_STYLES = "layer_styles"
_STYLE_NAME = "QuakeMains"
_STYLE_FIELDS = {
    "f_table_catalog": ogr.OFTString,
    "f_table_schema": ogr.OFTString,
    "f_table_name": ogr.OFTString,
    "f_geometry_column": ogr.OFTString,
    "styleName": ogr.OFTString,
    "styleQML": ogr.OFTString,
    "styleSLD": ogr.OFTString,
    "useAsDefault": ogr.OFTInteger,
    "description": ogr.OFTString,
    "owner": ogr.OFTString,
    "ui": ogr.OFTString,
    "update_time": ogr.OFTDateTime,
}
ROWS_INDEXED_AT_ONCE = 10_000
_QGIS_METADATA = "http://mrcc.com/qgis.dtd"  # names the format in which QGIS looks for it


def opened(path: Path) -> gdal.Dataset:
    """Open for writing. The file closes when the last reference to the result goes."""
    dataset = checked(gdal.OpenEx, str(path), gdal.OF_VECTOR | gdal.OF_UPDATE, ["GPKG"])
    if dataset is None:
        raise OSError(tr("It is not a GeoPackage that can be changed"))
    return dataset


def copy_table(source: Path, dataset: gdal.Dataset, table: str, progress: Progress) -> None:
    """Add or replace one table, its style and its metadata, within the caller's transaction."""
    origin = opened(source)
    checked(_copy_rows, origin.GetLayerByName(table), dataset, progress)
    style = origin.GetLayerByName(_STYLES).GetNextFeature()
    _save_style(dataset, table, style["styleQML"])
    _save_metadata(dataset, table, _metadata(origin, table))


def _copy_rows(rows: ogr.Layer, dataset: gdal.Dataset, progress: Progress) -> None:
    # Not VectorTranslate, which ends the transaction.
    options = ["OVERWRITE=YES", f"FID={rows.GetFIDColumn()}"]
    options.append(f"GEOMETRY_NAME={rows.GetGeometryColumn() or 'geom'}")
    shape = rows.GetSpatialRef(), rows.GetGeomType()
    copy = checked(dataset.CreateLayer, rows.GetName(), *shape, options)
    for field in rows.schema:
        checked(copy.CreateField, field)
    for count, row in enumerate(rows, start=1):
        progress.check()
        feature = ogr.Feature(copy.GetLayerDefn())
        feature.SetFrom(row)
        feature.SetFID(row.GetFID())
        # At once: after a full disk SQLite has rolled back, and would commit the next row alone.
        if copy.CreateFeature(feature) != ogr.OGRERR_NONE:
            raise OSError(gdal.GetLastErrorMsg())
        # GDAL puts off the spatial index until this call, which cannot be interrupted.
        if count % ROWS_INDEXED_AT_ONCE == 0:
            checked(copy.SyncToDisk)
    checked(copy.SyncToDisk)


def save_style(path: Path, table: str, qml: str) -> None:
    """Make this the style, with aliases, that the table has whenever it is opened."""
    _save_style(opened(path), table, qml)


def save_metadata(path: Path, table: str, xml: str) -> None:
    """For a table that has just been written, and so has none."""
    _save_metadata(opened(path), table, xml)


def metadata(path: Path, table: str | int) -> str:
    """QGIS's metadata of a table, given by its name or number. Empty if there is none."""
    dataset = checked(gdal.OpenEx, str(path), gdal.OF_VECTOR, ["GPKG"])
    layer = None if dataset is None else dataset.GetLayer(table)
    return "" if layer is None else _metadata(dataset, layer.GetName())


def _metadata(dataset: gdal.Dataset, table: str) -> str:
    if not _first(dataset, "SELECT name FROM sqlite_master WHERE name = 'gpkg_metadata'"):
        return ""
    return _first(
        dataset,
        "SELECT metadata FROM gpkg_metadata JOIN gpkg_metadata_reference ON md_file_id = id "
        "WHERE table_name = {} AND md_standard_uri = {} ORDER BY id DESC",
        table,
        _QGIS_METADATA,
    )


def _save_metadata(dataset: gdal.Dataset, table: str, xml: str) -> None:
    # GDAL makes the standard's two tables once it has an item of its own to put in them.
    dataset.GetLayerByName(table).SetMetadataItem("MADE_WITH", "QuakeMains")
    checked(dataset.FlushCache)
    _first(
        dataset,
        "INSERT INTO gpkg_metadata (md_scope, md_standard_uri, mime_type, metadata) "
        "VALUES ('dataset', {}, 'text/xml', {})",
        _QGIS_METADATA,
        xml,
    )
    _first(
        dataset,
        "INSERT INTO gpkg_metadata_reference (reference_scope, table_name, md_file_id) "
        "VALUES ('table', {}, last_insert_rowid())",
        table,
    )


def _first(dataset: gdal.Dataset, sql: str, *texts: str) -> str:
    """Run a statement, and return its first value. GDAL cannot bind texts, so they go as hex."""
    literals = (f"CAST(X'{text.encode().hex()}' AS TEXT)" for text in texts)
    rows = checked(dataset.ExecuteSQL, sql.format(*literals))
    if rows is None:
        return ""
    try:
        row = rows.GetNextFeature()
        return "" if row is None else str(row.GetField(0))
    finally:
        dataset.ReleaseResultSet(rows)


def _save_style(dataset: gdal.Dataset, table: str, qml: str) -> None:
    styles = dataset.GetLayerByName(_STYLES) or _create_styles_table(dataset)
    for old in [row for row in styles if row["f_table_name"] == table]:
        if old["styleName"] == _STYLE_NAME:
            checked(styles.DeleteFeature, old.GetFID())
        else:
            old["useAsDefault"] = 0
            checked(styles.SetFeature, old)
    style = ogr.Feature(styles.GetLayerDefn())
    style["f_table_catalog"] = style["f_table_schema"] = ""
    style["f_table_name"] = table
    style["f_geometry_column"] = dataset.GetLayerByName(table).GetGeometryColumn()
    style["styleName"] = _STYLE_NAME
    style["styleQML"] = qml
    style["useAsDefault"] = 1
    checked(styles.CreateFeature, style)


def _create_styles_table(dataset: gdal.Dataset) -> ogr.Layer:
    styles = checked(dataset.CreateLayer, _STYLES, None, ogr.wkbNone, ["FID=id"])
    for name, kind in _STYLE_FIELDS.items():
        field = ogr.FieldDefn(name, kind)
        if kind == ogr.OFTInteger:
            field.SetSubType(ogr.OFSTBoolean)
        checked(styles.CreateField, field)
    return styles
