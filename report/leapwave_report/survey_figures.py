"""The model with what stands in it, and the maps."""

from dataclasses import replace
from typing import Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.patches import Rectangle
from matplotlib.tri import Triangulation

from .drawing import WIDTH, Picture, drawable, envelope, panels
from .results import Array, Run
from .section import Plane, section_of
from .snapshot import read_snapshot

MARKS = {"receivers": {"marker": "v", "color": "#d55e00", "markersize": 5},
         "sources": {"marker": "*", "color": "#f0e442", "markersize": 13}}
LAYER_COLOUR = "#c9ced3"
# A map shows so wide a range below its peak.
MAP_RANGE = 1e3
MAP_TITLES = {"peak": "peak", "rms": "RMS"}


def survey_plane(run: Run, plane: Optional[Plane]) -> Plane:
    """Upright, through the first source."""
    lower, upper, sources = (run.layout[name] for name in ("lower", "upper", "sources"))
    if len(lower) < 3:
        return Plane(2, 0)
    place = sources[0] if len(sources) else (lower + upper) / 2
    chosen = plane or Plane(1, float(np.clip(place[1], lower[1], upper[1])))
    return chosen.just_inside(lower, upper)


def draw_points(axes: Axes, run: Run, shown: list[int]) -> None:
    """In 1D they stand on the axis."""
    for name, style in MARKS.items():
        if len(points := run.layout[name]):
            x, *y = points[:, shown].T
            axes.plot(x, y[0] if y else 0 * x, linestyle="none", markeredgecolor="black",
                      markeredgewidth=0.3, clip_on=False, zorder=3, label=name, **style,
                      transform=axes.transData if y else axes.get_xaxis_transform())


def plan_panels(run: Run, count: int, shown: list[int]) -> Array:
    """Side by side, or stacked for a wide domain."""
    size = (run.layout["upper"] - run.layout["lower"])[shown]
    aspect = float(np.clip(size[1] / size[0], 0.1, 2))
    n_rows, n_columns = (count, 1) if aspect < 0.5 else (1, count)
    _, grid = panels(n_rows, n_columns, min(5, aspect * (WIDTH / n_columns - 1.6)) + 0.9)
    for axes in grid.flat:
        axes.set(aspect="equal", xlabel="xyz"[shown[0]], ylabel="xyz"[shown[1]])
    return grid.ravel()


def in_plane(run: Run, plane: Plane) -> str:
    return (f" in the plane {plane}, onto which the points are projected"
            if len(run.layout["lower"]) == 3 else "")


def model_picture(run: Run, plane: Plane) -> Picture:
    """Raises a ValueError if the first snapshot is damaged."""
    lower, upper, widths = (run.layout[name] for name in ("lower", "upper", "layer_widths"))
    outer = np.array([lower - widths[:, 0], upper + widths[:, 1]])
    wanted = (lambda piece: plane.crosses(piece.points)) if len(lower) == 3 else None
    snapshot = read_snapshot(*run.snapshots[0], wanted) if run.snapshots else None
    if len(lower) == 1:
        axes, shown = panels(1, 1, 2.2)[1][0, 0], [0]
        axes.set(xlabel="x", ylabel="wave speed", xlim=outer[:, 0])
        for i, ends in enumerate([(outer[0, 0], lower[0]), (upper[0], outer[1, 0])]):
            if widths[0, i]:
                axes.axvspan(*ends, color=LAYER_COLOUR,
                             label=None if i and widths[0, 0] else "PML")
        if snapshot:
            order = np.argsort(snapshot.points.ravel(), kind="stable")
            axes.plot(*envelope(snapshot.points.ravel()[order], snapshot.speed.ravel()[order]))
    else:
        shown = plane.other_axes
        axes = plan_panels(run, 1, shown)[0]
        axes.set(xlim=outer[:, shown[0]], ylim=outer[:, shown[1]])
        if widths.any():
            axes.add_patch(Rectangle(outer[0, shown], *np.ptp(outer, axis=0)[shown],
                                     color=LAYER_COLOUR, label="PML", zorder=0))
        axes.add_patch(Rectangle(lower[shown], *(upper - lower)[shown], color="white", zorder=0))
        if snapshot and len(snapshot.points):
            section = section_of(replace(snapshot, displacement=snapshot.speed), plane)
            x, y, speeds = section.triangles.reshape(-1, 3).T
            # A uniform medium still needs a scale.
            scale = Normalize(0.999 * speeds.min(), 1.001 * speeds.max())
            field = axes.tripcolor(Triangulation(x, y, np.arange(len(x)).reshape(-1, 3)), speeds,
                                   shading="gouraud", cmap="GnBu", norm=scale, rasterized=True)
            axes.figure.colorbar(field, cax=axes.inset_axes([1.02, 0.05, 0.02, 0.9]),
                                 label="wave speed" if run.n_components == 1 else "shear speed")
    draw_points(axes, run, shown)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1.02), ncol=3)
    return Picture("model", "Model", f"The medium and what stands in it{in_plane(run, plane)}."
                   + ("" if snapshot else " The wave speed needs a snapshot."), axes.figure)


def map_picture(run: Run, plane: Plane) -> Optional[Picture]:
    lower, upper = run.layout["lower"], run.layout["upper"]
    maps = {MAP_TITLES[name]: values for name, values in run.maps.items()
            if values.ndim == len(lower)}
    if not maps:
        return None
    shown = [0] if len(lower) == 1 else plane.other_axes
    grid = panels(1, len(maps))[1][0] if len(lower) == 1 else plan_panels(run, len(maps), shown)
    for axes, (title, values) in zip(grid, maps.items()):
        axes.set_title(f"{title} {run.unknown}", pad=10)
        lines = [np.linspace(a, b, count) for a, b, count in zip(lower, upper, values.shape)]
        if len(lower) == 3:
            values = values.take(np.abs(lines[plane.axis] - plane.position).argmin(), plane.axis)
        values = drawable(values)
        if len(lower) == 1:
            axes.plot(*envelope(lines[0], values))
            axes.set_xlabel("x")
        else:
            top = float(np.nan_to_num(values).max()) or 1
            least = max(top / MAP_RANGE, min(float(np.nan_to_num(values, nan=top).min()), top / 2))
            image = axes.pcolormesh(*(lines[axis] for axis in shown), np.maximum(values.T, least),
                                    shading="nearest", cmap="magma", norm=LogNorm(least, top),
                                    rasterized=True)
            axes.figure.colorbar(image, cax=axes.inset_axes([1.02, 0.05, 0.025, 0.9]))
        draw_points(axes, run, shown)
    return Picture("maps", "Maps", f"Over the whole run{in_plane(run, plane)}.", grid[0].figure)


def survey_pictures(run: Run, plane: Optional[Plane]) -> list[Optional[Picture]]:
    """The model, and the maps."""
    if not run.layout:
        return [None, None]
    chosen = survey_plane(run, plane)
    has_marks = any(run.layout[name].size for name in MARKS) or run.layout["layer_widths"].any()
    try:
        model = model_picture(run, chosen) if has_marks else None
    except ValueError:
        model = model_picture(replace(run, snapshots=[]), chosen)
    return [model, map_picture(run, chosen)]
