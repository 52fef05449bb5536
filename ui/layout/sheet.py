"""Fills a print layout from the top down, and starts a new page when one is full.

Lengths are in millimetres of a page as wide as A4. Other pages are that design, scaled.
"""

import base64
from dataclasses import dataclass

from qgis.core import (
    QgsFillSymbol,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemShape,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsPrintLayout,
)
from qgis.PyQt.QtCore import Qt

from ... import compat
from ...engine.progress import Progress
from .. import palette
from . import type as types
from .type import Type, literal

PAGE_SIZES_MM = {"A4": (210.0, 297.0), "A3": (297.0, 420.0), "Letter": (215.9, 279.4)}
LEFT, WIDTH, TOP = 15.0, 180.0, 15.0
_FOOTER = 18.0


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float


@dataclass(frozen=True)
class Picture:
    """Held in the layout itself, so that a project can be sent on without its files."""

    data: bytes
    is_svg: bool
    aspect: float  # width over height


class Sheet:
    """`y` is where the next block goes, on the last page."""

    def __init__(
        self, layout: QgsPrintLayout, page_size: str, footer: str, progress: Progress
    ) -> None:
        self.layout, self.y, self._progress = layout, TOP, progress
        self._size_mm, self._footer = PAGE_SIZES_MM[page_size], footer
        self.scale = self._size_mm[0] / (WIDTH + 2 * LEFT)
        self._bottom = self._size_mm[1] / self.scale - _FOOTER

    def room(self) -> float:
        return self._bottom - self.y

    def new_page(self, heading: str = "") -> None:
        self._progress.check()
        page = QgsLayoutItemPage(self.layout)
        page.setPageSize(QgsLayoutSize(*self._size_mm))
        self.layout.pageCollection().addPage(page)
        line = self._bottom + 4
        self.shade(Box(LEFT, line, WIDTH, 0.2), palette.PALE_GREY)
        self.label(types.NOTE.cut(self._footer, 160), types.NOTE, Box(LEFT, line + 1.5, 162, 5))
        number = self.label("", types.NOTE, Box(LEFT + WIDTH - 18, line + 1.5, 18, 5))
        number.setText("[% @layout_page %] / [% @layout_numpages %]")
        number.setHAlign(Qt.AlignmentFlag.AlignRight)
        self.y = TOP
        if heading:
            self.text(types.HEADING.cut(heading, WIDTH), types.HEADING, after=3)

    def need(self, height: float) -> None:
        if height > self.room() and self.y > TOP:
            self.new_page()

    def text(
        self, text: str, kind: Type = types.BODY, *, after: float = 2.5, width: float = WIDTH
    ) -> None:
        text, height = kind.wrapped(text, width)
        self.need(height)
        self.label(text, kind, Box(LEFT, self.y, width, height + 1))
        self.y += height + after

    def subheading(self, text: str) -> None:
        self.y += 2
        self.need(22)  # never alone at the foot of a page
        self.text(text, types.SUBHEADING, after=1.5)

    def item(self, lead: str, text: str, kind: Type = types.BODY) -> None:
        """A paragraph with a few bold words in the margin."""
        bold, indent = Type(kind.size_pt, bold=True), 36
        lead, lead_height = bold.wrapped(lead, indent - 3)
        text, height = kind.wrapped(text, WIDTH - indent)
        self.need(max(height, lead_height))
        self.label(lead, bold, Box(LEFT, self.y, indent - 3, lead_height + 1))
        self.label(text, kind, Box(LEFT + indent, self.y, WIDTH - indent, height + 1))
        self.y += max(height, lead_height) + 2.2

    def figure(self, picture: Picture) -> None:
        self.need(height := WIDTH / picture.aspect)
        self.picture(picture, Box(LEFT, self.y, WIDTH, height))
        self.y += height + 2

    def label(self, text: str, kind: Type, box: Box) -> QgsLayoutItemLabel:
        label = QgsLayoutItemLabel(self.layout)
        label.setText(literal(text))
        label.setMargin(0)
        label.setHAlign(Qt.AlignmentFlag.AlignLeft)
        compat.set_label_format(label, kind.format(self.scale))
        self.place(label, box)
        return label

    def shade(self, box: Box, colour: str) -> None:
        shape = QgsLayoutItemShape(self.layout)
        shape.setShapeType(QgsLayoutItemShape.Shape.Rectangle)
        shape.setSymbol(QgsFillSymbol.createSimple({"color": colour, "outline_style": "no"}))
        self.place(shape, box)

    def picture(self, picture: Picture, box: Box) -> QgsLayoutItemPicture:
        item = QgsLayoutItemPicture(self.layout)
        self.place(item, box)
        kind = compat.SVG_PICTURE if picture.is_svg else compat.RASTER_PICTURE
        item.setPicturePath("base64:" + base64.b64encode(picture.data).decode("ascii"), kind)
        return item

    def place(self, item: QgsLayoutItem, box: Box) -> None:
        if item.scene() is None:
            self.layout.addLayoutItem(item)
        item.attemptResize(QgsLayoutSize(self.scale * box.width, self.scale * box.height))
        corner = QgsLayoutPoint(self.scale * box.left, self.scale * box.top)
        item.attemptMove(corner, page=self.layout.pageCollection().pageCount() - 1)
