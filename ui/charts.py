"""What all charts share. Each has a figure of its own and no pyplot, so any thread may draw."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from . import palette

WIDTH_PX = 760
_PX_PER_INCH = 100
_SHARPNESS = 2  # image pixels to a page pixel, for print and dense screens
_LONGEST_LABEL = 24


@dataclass(frozen=True)
class Chart:
    png: bytes
    description: str  # for those who cannot see it


def new_axes(height_in: float, x_label: str, y_label: str = "") -> Axes:
    figure = Figure((WIDTH_PX / _PX_PER_INCH, height_in), _SHARPNESS * _PX_PER_INCH)
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label, axisbelow=True)
    axes.grid(axis="y" if y_label else "x", color="#e6e9ec")
    axes.tick_params(color=palette.GREY)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(palette.GREY)
    return axes


def name_bars(axes: Axes, labels: Sequence[str]) -> None:
    """Top to bottom. A label may be the user's text, in which `$` must not start a formula."""
    short = [s if len(s) <= _LONGEST_LABEL else f"{s[: _LONGEST_LABEL - 1]}…" for s in labels]
    axes.set_yticks(range(len(short)), [" ".join(s.split()).replace("$", r"\$") for s in short])
    axes.invert_yaxis()


def finish(axes: Axes, description: str, columns: int = 2) -> Chart:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(
            loc="lower right", bbox_to_anchor=(1, 1), ncol=columns, frameon=False, borderpad=0
        )
    canvas, png = FigureCanvasAgg(axes.figure.figure), io.BytesIO()
    canvas.figure.tight_layout()
    canvas.print_png(png)
    return Chart(png.getvalue(), description)
