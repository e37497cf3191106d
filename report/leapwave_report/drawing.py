"""The look that all figures share."""

import io
import warnings
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .results import Array

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"]
WIDTH = 10.0

# A user's matplotlibrc must not send names through TeX.
matplotlib.rcdefaults()
matplotlib.rcParams.update({
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS), "axes.spines.top": False,
    "axes.spines.right": False, "axes.titlesize": 10, "axes.formatter.limits": (-3, 5),
    "font.size": 9, "grid.color": "#e6e6e6", "legend.frameon": False, "lines.linewidth": 1.3,
    "agg.path.chunksize": 10000})


@dataclass
class Picture:
    # Of its files.
    name: str
    title: str
    caption: str
    figure: Figure

    def rendered(self, file_format: str) -> bytes:
        stream = io.BytesIO()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Such as a glyph of a name that the font lacks.
            self.figure.savefig(stream, format=file_format, dpi=140,
                                metadata={"CreationDate": None} if file_format == "pdf" else {})
        return stream.getvalue()


def panels(n_rows: int, n_columns: int, row_height: float = 3.0,
           **options: Any) -> tuple[Figure, Array]:
    figure = Figure(figsize=(WIDTH, n_rows * row_height), constrained_layout=True)
    return figure, figure.subplots(n_rows, n_columns, squeeze=False, **options)


def plain(text: str, length: int = 28) -> str:
    """A user's text, short enough for a label, in which nothing is taken for a formula."""
    text = "".join(c if c.isprintable() else " " for c in text)
    return (text if len(text) <= length else text[:length - 1] + "…").replace("$", r"\$")


def drawable(values: Array) -> Array:
    """Without what an unstable run leaves, on which an axis would overflow."""
    return np.where(np.abs(values) < 1e150, values, np.nan)


def envelope(x: Array, y: Array, n_bins: int = 1500) -> tuple[Array, Array]:
    """Thins a long curve and keeps its peaks."""
    y = drawable(y)
    if len(x) <= 2 * n_bins:
        return x, y
    starts = np.linspace(0, len(x), n_bins, endpoint=False).astype(int)
    extremes = np.stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)], axis=1)
    return np.repeat(x[starts], 2), extremes.ravel()


def positive_curve(axes: Axes, x: Array, y: Array, label: str, **style: Any) -> None:
    """For a logarithmic axis. A quantity that is mostly zero gets dots, and one that always is,
    nothing."""
    shown = drawable(y) > 0
    if not shown.any():
        return
    if shown.sum() < max(2, 0.6 * np.isfinite(y).sum()):
        style = {**style, "linestyle": "none", "marker": "o", "markersize": 3}
    axes.plot(*envelope(x[shown], y[shown]), label=label, **style)


def finish_logarithmic(axes: Axes, title: str, x_label: str = "time", decades: int = 7) -> None:
    axes.set(title=title, xlabel=x_label)
    if not axes.lines:
        axes.text(0.5, 0.5, "nothing above zero", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    axes.set_yscale("log")
    values = np.concatenate([line.get_ydata() for line in axes.lines])
    floor = values.max() * 10.0**-decades
    if values.min() < floor:  # Rounding noise would flatten all the rest.
        axes.set_ylim(floor, values.max() * 2)
    for line in axes.lines:
        if (peak := max(line.get_ydata())) < floor:
            line.set_label(f"{line.get_label()},\nup to {peak:.1e}")
    axes.grid(True)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1.8)
