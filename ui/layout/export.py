"""Saves the report as a PDF or as pictures, in such a way that it can be cancelled.

QGIS draws a layout's maps in one call that nothing can stop. So for an export each map is emptied,
and a stand-in draws its layers in the background, as the map canvas does.
"""

import contextlib
import time
from collections.abc import Iterator
from pathlib import Path

from qgis.core import (
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsMapRendererCustomPainterJob,
    QgsMapSettings,
    QgsPrintLayout,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QCoreApplication, QEventLoop, Qt, QThreadPool
from qgis.PyQt.QtGui import QImage, QPainter
from qgis.PyQt.QtWidgets import QGraphicsRectItem

from ... import compat
from ...engine.progress import Progress
from ...processing.translation import tr

PAGE_FILES = "report-page-[0-9]*.png"
# Qt compresses a page of a PDF in one go. A map with more features than this goes in as a picture.
MOST_VECTOR_FEATURES = 100_000
_PDF_DPI, _PNG_DPI = 300, 150
_MM_PER_INCH = 25.4
_POLL_S = 0.01
_SUCCESS = QgsLayoutExporter.ExportResult.Success


def export_pdf(layout: QgsPrintLayout, path: Path, progress: Progress) -> None:
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.dpi = _PDF_DPI
    settings.textRenderFormat = compat.TEXT_AS_TEXT  # so that it can be searched and read aloud
    settings.appendGeoreference = False  # it would be that of one map, for every page
    with _stand_ins(layout, progress):
        outcome = QgsLayoutExporter(layout).exportToPdf(str(path), settings)
    progress.check()
    if outcome != _SUCCESS:
        raise OSError(tr("QGIS could not write the PDF"))


def export_pages(layout: QgsPrintLayout, folder: Path, progress: Progress) -> None:
    with _stand_ins(layout, progress):
        for page in range(layout.pageCollection().pageCount()):
            image = QgsLayoutExporter(layout).renderPageToImage(page, dpi=_PNG_DPI)
            progress.check()
            if not image.save(str(folder / f"report-page-{page + 1:02}.png")):
                raise OSError(tr("QGIS could not write a page"))


@contextlib.contextmanager
def _stand_ins(layout: QgsPrintLayout, progress: Progress) -> Iterator[None]:
    frames = [item for item in layout.items() if isinstance(item, QgsLayoutItemMap)]
    stand_ins = [_StandIn(frame, progress) for frame in frames]
    try:
        yield
    finally:
        for stand_in in stand_ins:
            stand_in.withdraw()


class _StandIn(QGraphicsRectItem):
    """Lies just under a map, which is left with only its frame to draw."""

    def __init__(self, frame: QgsLayoutItemMap, progress: Progress) -> None:
        super().__init__(frame.rect())
        self._frame, self._layers, self._progress = frame, frame.layers(), progress
        self.setPos(frame.pos())
        self.setZValue(frame.zValue() - 0.5)
        frame.layout().addItem(self)
        frame.setLayers([])  # it then shows the project's visible layers, and there are none
        frame.setBackgroundEnabled(False)

    def withdraw(self) -> None:
        self._frame.layout().removeItem(self)
        self._frame.setLayers(self._layers)
        self._frame.setBackgroundEnabled(True)

    def paint(self, painter: QPainter, *_: object) -> None:
        """No exception can pass through Qt, so on Cancel the pages that are left are skipped."""
        frame, dpi = self._frame, painter.device().logicalDpiX()
        dots_per_mm = dpi / _MM_PER_INCH
        settings = frame.mapSettings(frame.extent(), self.rect().size() * dots_per_mm, dpi, False)
        settings.setLayers(self._layers)
        painter.save()
        painter.setClipRect(self.rect())
        painter.scale(1 / dots_per_mm, 1 / dots_per_mm)
        vectors = [each for each in self._layers if isinstance(each, QgsVectorLayer)]
        if sum(each.featureCount() for each in vectors) > MOST_VECTOR_FEATURES:
            painter.drawImage(0, 0, _picture(settings, self._progress))
        else:
            _draw(settings, painter, self._progress)
        painter.restore()
        if self._progress.is_cancelled():
            for page in frame.layout().pageCollection().pages():
                page.setExcludeFromExports(True)


def _picture(settings: QgsMapSettings, progress: Progress) -> QImage:
    image = QImage(settings.outputSize(), QImage.Format.Format_RGB32)
    dots_per_m = round(1000 * settings.outputDpi() / _MM_PER_INCH)
    image.setDotsPerMeterX(dots_per_m)
    image.setDotsPerMeterY(dots_per_m)
    image.fill(Qt.GlobalColor.white)
    painter = QPainter(image)
    _draw(settings, painter, progress)
    painter.end()
    return image


def _draw(settings: QgsMapSettings, painter: QPainter, progress: Progress) -> None:
    job, pool = QgsMapRendererCustomPainterJob(settings, painter), QThreadPool.globalInstance()
    pool.releaseThread()  # the job needs one, and tasks may hold them all
    job.start()
    while job.isActive():
        if progress.is_cancelled():
            job.cancel()
        time.sleep(_POLL_S)
        # The job learns of its own end through an event.
        QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    pool.reserveThread()
