"""The solution and the mesh at several times."""

from dataclasses import replace
from pathlib import Path
from typing import Iterator, Optional, Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from .drawing import WIDTH, Picture, drawable, envelope, panels
from .results import Array, ReportError, Run
from .section import Plane, Section, bounds, plane_through_wave, section_of
from .snapshot import Snapshot, read_snapshot

# Of the next snapshot's peak: what a wavelet's foot leaves at the start.
AT_REST = 1e-3
LEVELS = {"refinement_level": ("refinement level", ["#f4f7f5", "#a8ddb5", "#43a2ca", "#08519c"]),
          "time_level": ("time level", ["#faf7f0", "#fed98e", "#fe9929", "#b5400a"])}


def spread(entries: list[tuple[float, Path]], count: int) -> list[tuple[float, Path]]:
    return [entries[i] for i in np.unique(np.linspace(0, len(entries) - 1, count).round()
                                          .astype(int))]


def level_scale(kind: str, meshes: Sequence[object]) -> ScalarMappable:
    n_levels = 1 + max(int(getattr(mesh, kind).max(initial=0)) for mesh in meshes)
    colours = LinearSegmentedColormap.from_list(kind, LEVELS[kind][1][:max(2, n_levels)], 256)
    return ScalarMappable(BoundaryNorm(np.arange(max(2, n_levels) + 1) - 0.5, 256), colours)


def mark_levels(bar: Colorbar) -> None:
    bar.set_ticks(np.arange(len(bar.norm.boundaries) - 1))
    bar.minorticks_off()


def add_level_bar(figure: Figure, axes: Sequence[Axes], kind: str, scale: ScalarMappable) -> None:
    mark_levels(figure.colorbar(scale, ax=axes, label=LEVELS[kind][0], pad=0.015,
                                aspect=4 * figure.get_figheight()))


def draw_space_time(axes: Axes, snapshots: list[Snapshot], kind: str) -> ScalarMappable:
    """Each mesh is drawn over the times that are nearer to it than to any other snapshot."""
    times = np.array([snapshot.time for snapshot in snapshots])
    edges = np.concatenate([times[:1], (times[1:] + times[:-1]) / 2, times[-1:]])
    if len(times) == 1:
        edges += [-1, 1]
        axes.set_yticks(times)
    scale = level_scale(kind, snapshots)
    for snapshot, start, end in zip(snapshots, edges, edges[1:]):
        ends = np.sort(snapshot.points[:, [0, -1], 0], axis=1)
        order = np.argsort(ends[:, 0])
        nodes, levels = np.append(ends[order, 0], ends.max()), getattr(snapshot, kind)[order]
        changes = np.flatnonzero(np.diff(levels, prepend=-1))
        axes.pcolormesh(np.append(nodes[changes], nodes[-1]), [start, end], [levels[changes]],
                        cmap=scale.cmap, norm=scale.norm, rasterized=True)
        if len(nodes) <= 450:
            axes.add_collection(LineCollection([[(x, start), (x, end)] for x in nodes],
                                               colors="#00000070", linewidths=0.3, rasterized=True))
    axes.set(xlabel="x", ylabel="time")
    return scale


def draw_profile(axes: Axes, snapshot: Snapshot, colour: object) -> None:
    x = snapshot.points.ravel()
    order = np.argsort(x, kind="stable")
    axes.plot(*envelope(x[order], snapshot.displacement.ravel()[order]), color=colour,
              label=f"t = {snapshot.time:.4g}")
    axes.set(xlabel="x")


def line_pictures(run: Run) -> list[Picture]:
    solution, grid = panels(1, 1)
    shown = spread(run.snapshots, 5)
    for entry, shade in zip(shown, np.linspace(0, 0.85, len(shown))[::-1]):
        draw_profile(grid[0, 0], read_snapshot(*entry), matplotlib.colormaps["viridis"](shade))
    grid[0, 0].set_ylabel(run.unknown)
    grid[0, 0].legend(loc="center left", bbox_to_anchor=(1, 0.5))

    snapshots = [read_snapshot(*entry) for entry in spread(run.snapshots, 200)]
    mesh, grid = panels(2, 1, 2.6, sharex=True)
    for axes, kind in zip(grid[:, 0], LEVELS):
        add_level_bar(mesh, [axes], kind, draw_space_time(axes, snapshots, kind))
        axes.label_outer()
    return [Picture("solution", "Solution", f"The {run.unknown} at several times.", solution),
            Picture("mesh", "Space-time mesh",
                    "The mesh of each snapshot, with its nodes where these can be told apart. "
                    "Cells on time level ℓ step by Δt/2^ℓ. More Snapshots "
                    "resolve the mesh changes more finely.", mesh)]


def colour_limit(section: Section, values: Array) -> float:
    """Below the peak, if that is a spike such as a point source's, which would hide the wave."""
    heights = np.abs(values).reshape(-1, 3).max(axis=1)
    if not heights.any():
        return 1
    sides = section.triangles[:, 1:, :2] - section.triangles[:, :1, :2]
    order = np.argsort(heights)
    area = np.abs(np.linalg.det(sides))[order].cumsum()
    usual = heights[order[np.searchsorted(area, 0.995 * area[-1])]]
    return float(np.clip(2 * usual, heights.max() / 8, heights.max()))


def add_field_bar(axes: Axes, field: ScalarMappable, width: float = 0.035) -> None:
    exceeded = np.any(np.abs(field.get_array()) > field.norm.vmax)
    axes.figure.colorbar(field, cax=axes.inset_axes([1.02, 0.05, width, 0.85]),
                         extend="both" if exceeded else "neither")


def draw_displacement(axes: Axes, section: Section) -> ScalarMappable:
    x, y, values = section.triangles.reshape(-1, 3).T
    values = np.nan_to_num(drawable(values))
    limit = colour_limit(section, values)
    is_signed = values.min(initial=0) < 0 or not values.any()
    return axes.tripcolor(Triangulation(x, y, np.arange(len(x)).reshape(-1, 3)), values,
                          shading="gouraud", cmap="RdBu_r" if is_signed else "Reds",
                          norm=Normalize(-limit if is_signed else 0, limit), rasterized=True)


def draw_cells(axes: Axes, section: Section, kind: str, scale: ScalarMappable) -> None:
    # Lines fade as cells shrink, so that a fine region keeps its colour.
    size = np.ptp(section.outlines, axis=1).max(axis=1)
    relative = size / np.ptp(section.outlines.reshape(-1, 2), axis=0).max()
    faces = scale.to_rgba(getattr(section, kind))
    lines = faces.copy()
    lines[:, :3] *= 1 - np.clip(45 * (relative[:, None] - 0.004), 0, 0.55)
    axes.add_collection(PolyCollection(section.outlines, facecolors=faces, edgecolors=lines,
                                       linewidths=0.3, rasterized=True))


def aspect_of(section: Section) -> float:
    lower, upper = bounds(section.outlines)
    return float(np.clip((upper - lower)[1] / (upper - lower)[0], 0.1, 2))


def frame(axes: Axes, lower: Array, upper: Array, names: str) -> None:
    axes.set(xlim=(lower[0], upper[0]), ylim=(lower[1], upper[1]), aspect="equal",
             xlabel=names[0], ylabel=names[1])
    axes.label_outer()


def section_grid(sections: list[Section], names: str, n_kinds: int) -> tuple[Figure, Array]:
    """Panels indexed by kind and time. Times run across the page, or down for a wide domain."""
    lower, upper = bounds(sections[0].outlines)
    aspect = aspect_of(sections[0])
    if n_kinds == 1:
        n_columns = 1 if aspect < 0.3 else min(len(sections), 2 if aspect < 0.8 else 3)
        n_rows = -(-len(sections) // n_columns)
    else:
        n_rows, n_columns = (len(sections), 2) if aspect < 0.8 else (2, len(sections))
    margin = 1.15 if n_kinds == 1 or aspect < 0.8 else 0.5
    figure, grid = panels(n_rows, n_columns, min(4, aspect * (WIDTH / n_columns - margin)) + 0.55,
                          sharex=True, sharey=True)
    for axes in grid.flat:
        frame(axes, lower, upper, names)
    if n_kinds == 1:
        for axes in grid.flat[len(sections):]:
            axes.remove()
        return figure, grid.reshape(1, -1)
    return figure, grid.T if aspect < 0.8 else grid


def same_mesh(a: Section, b: Section) -> bool:
    return np.array_equal(a.outlines, b.outlines) and np.array_equal(a.time_level, b.time_level)


def overview(section: Section, names: str, unknown: str) -> Figure:
    """The field and the levels: side by side, or stacked for a wide domain."""
    lower, upper = bounds(section.outlines)
    aspect = aspect_of(section)
    kinds = list(LEVELS) if section.time_level.any() else ["refinement_level"]
    n = 1 + len(kinds)
    figure, grid = (panels(n, 1, aspect * (WIDTH - 2.8) + 0.4, sharex=True) if aspect < 0.5 else
                    panels(1, n, min(5, aspect * (WIDTH / n - 0.75)) + 0.7, sharey=True))
    bar_width = min(0.035, aspect / 20)
    add_field_bar(grid.flat[0], draw_displacement(grid.flat[0], section), bar_width)
    grid.flat[0].set_title(f"{unknown} at t = {section.time:.4g}")
    for axes, kind in zip(grid.flat[1:], kinds):
        scale = level_scale(kind, [section])
        draw_cells(axes, section, kind, scale)
        mark_levels(figure.colorbar(scale, cax=axes.inset_axes([1.02, 0.05, bar_width, 0.85])))
        axes.set_title(LEVELS[kind][0])
    for axes in grid.flat:
        frame(axes, lower, upper, names)
    return figure


def section_pictures(sections: list[Section], names: str, where: str,
                     unknown: str) -> list[Picture]:
    levels = "Refinement level 0 is the base mesh, and cells on time level ℓ step by Δt/2^ℓ."
    middle = sections[len(sections) // 2]
    pictures = [Picture("overview", "Wave and mesh", f"One moment{where}. {levels}",
                        overview(middle, names, unknown))]
    if len(sections) == 1:
        return pictures

    solution, grid = section_grid(sections, names, 1)
    for axes, section in zip(grid[0], sections):
        axes.set_title(f"t = {section.time:.4g}")
        add_field_bar(axes, draw_displacement(axes, section))
    pictures.append(Picture("solution", "Solution",
                            f"The {unknown}{where}. Each time has its own scale, which has "
                            "pointed ends if a narrow peak exceeds it.", solution))
    if all(same_mesh(section, middle) for section in sections):
        return pictures

    few = sections if len(sections) <= 3 else [sections[0], middle, sections[-1]]
    mesh, grid = section_grid(few, names, 2)
    for row, kind in zip(grid, LEVELS):
        scale = level_scale(kind, few)
        for axes, section in zip(row, few):
            axes.set_title(f"t = {section.time:.4g}")
            draw_cells(axes, section, kind, scale)
        add_level_bar(mesh, list(row), kind, scale)
    return [*pictures, Picture("mesh", "Mesh", f"The cells{where}. {levels}", mesh)]


def wave_picture(snapshots: Iterator[Snapshot], plane: Plane, names: str, where: str) -> Picture:
    pairs = [[section_of(replace(snapshot, displacement=snapshot.waves[..., i]), plane)
              for i in range(2)] for snapshot in snapshots]
    figure, grid = section_grid([pair[0] for pair in pairs], names, 2)
    for column, pair in zip(grid.T, pairs):
        for axes, section, wave in zip(column, pair, "PS"):
            axes.set_title(f"{wave} at t = {section.time:.4g}")
            add_field_bar(axes, draw_displacement(axes, section))
    return Picture("waves", "P and S waves",
                   f"The divergence of the displacement{where} shows the P waves, and "
                   f"{'the length of ' if where else ''}its curl the S waves. A surface wave has "
                   "both. Each panel has its own scale.", figure)


def plane_pictures(run: Run, shown: list[tuple[float, Path]], plane: Plane,
                   dimension: int) -> list[Picture]:
    def read(entry: tuple[float, Path]) -> Snapshot:
        return read_snapshot(*entry, (lambda piece: plane.crosses(piece.points))
                             if dimension == 3 else None)

    names = "".join("xyz"[axis] for axis in plane.other_axes)
    where = f" in the plane {plane}" if dimension == 3 else ""
    pictures = section_pictures([section_of(read(entry), plane) for entry in shown], names, where,
                                run.unknown if run.n_components == 1 else "displacement's length")
    if run.n_components > 1:
        pictures.insert(2, wave_picture(map(read, spread(shown[:4], 3)), plane, names, where))
    return pictures


def field_pictures(run: Run, plane: Optional[Plane]) -> list[Picture]:
    """Raises a ValueError if a snapshot is damaged."""
    if not run.snapshots:
        return []
    first = read_snapshot(*run.snapshots[0])
    if first.dimension == 1:
        return line_pictures(run)
    # A run that starts at rest has nothing to show yet.
    at_rest = len(run.snapshots) > 1 and (np.abs(first.displacement).max() <= AT_REST * np.abs(
        read_snapshot(*run.snapshots[1]).displacement).max())
    shown = spread(run.snapshots[1:] if at_rest else run.snapshots, 6)
    if first.dimension == 2:
        return plane_pictures(run, shown, Plane(2, 0), 2)

    for entry in shown:
        if first.displacement.any() and not at_rest:
            break
        first, at_rest = read_snapshot(*entry), False
    lower, upper = bounds(first.points)
    chosen = (plane or plane_through_wave(first)).just_inside(lower, upper)
    if not chosen.crosses(first.points).any():
        raise ReportError(f"The slice {chosen} misses the mesh. Choose one from "
                          f"{lower[chosen.axis]:.12g} to {upper[chosen.axis]:.12g}.")
    del first
    return plane_pictures(run, shown, chosen, 3)
