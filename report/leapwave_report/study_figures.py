"""Convergence over the runs of a study."""

from typing import Optional

import numpy as np
from matplotlib.axes import Axes

from .drawing import COLOURS, Picture, finish_logarithmic, panels
from .results import Array, Study


def quantities(study: Study) -> dict[str, dict[str, str]]:
    """For each field, the label of each column that the study has."""
    groups = {
        f"{study.last.unknown.capitalize()}, in the energy norm": {
            "error_displacement": "true error", "sharp_displacement": study.kind,
            "published_displacement": f"published {study.kind}",
            "measured_displacement": "measured", "error_displacement_l2": "true L² error"},
        f"{study.last.rate.capitalize()}, in the L² norm": {
            "error_velocity": "true error", "sharp_velocity": study.kind,
            "published_velocity": f"published {study.kind}",
            "measured_velocity": "measured", "error_staggered_velocity": "at half steps"}}
    known = {title: {name: label for name, label in group.items() if name in study.table}
             for title, group in groups.items()}
    return {title: group for title, group in known.items() if group}


def draw_convergence(axes: Axes, sizes: Array, curves: dict[str, Array], title: str) -> None:
    """Draws each curve, and a reference line for each order that some curve ends near."""
    anchors: dict[float, float] = {}
    for (label, values), colour, marker in zip(curves.items(), ["black", *COLOURS], "osD^v"):
        if not np.any(values > 0):
            continue
        axes.plot(sizes[values > 0], values[values > 0], marker=marker, markersize=4, label=label,
                  color=colour)
        if len(values) > 1 and values[-2:].min() > 0:
            observed = np.log(values[-2] / values[-1]) / np.log(sizes[-2] / sizes[-1])
            order = 0.5 if 0.25 < observed < 0.75 else max(1, round(observed))
            anchors[order] = min(anchors.get(order, np.inf), values[-1])
    for (order, value), dashes in zip(sorted(anchors.items()), ["--", ":", "-.", (0, (8, 3))]):
        axes.plot(sizes, 0.6 * value * (sizes / sizes[-1])**order, color="grey", linewidth=1,
                  linestyle=dashes, label=f"order {order:g}")
    axes.set_xscale("log")
    finish_logarithmic(axes, title, "mesh size h", decades=16)
    axes.set_xticks(sizes)
    axes.set_xticklabels([f"{size:.3g}" for size in sizes])
    axes.set_xticks([], minor=True)


def convergence_picture(study: Study) -> Optional[Picture]:
    groups = quantities(study)
    if not groups:
        return None
    sizes = 0.5**np.arange(len(study.table["run"]))
    figure, grid = panels(1, len(groups), 3.6)
    for axes, (title, group) in zip(grid[0], groups.items()):
        draw_convergence(axes, sizes, {label: study.table[name] for name, label in group.items()},
                         title)
        axes.set_xticklabels(["1", *(f"1/{2**i}" for i in range(1, len(sizes)))])
        axes.set_xlabel("mesh size over the first run's")
    return Picture("convergence", "Convergence",
                   "Each run halves the mesh size, the time step and any tolerance. The grey "
                   "lines are reference slopes.", figure)


def convergence_rows(study: Study, group: dict[str, str]) -> list[list[str]]:
    columns = [("run", "run", ".0f"), ("dofs", "DoFs", ",.0f"), ("steps", "steps", ",.0f")]
    for name, label in group.items():
        columns += [(name, label, ".3e"), (f"{name}_order", "order", ".2f"),
                    (f"{name}_ratio", "ratio", ".2f")]
    cells = [[label, *(format(v, form) if np.isfinite(v) else "–" for v in study.table[name])]
             for name, label, form in columns if name in study.table]
    return [list(row) for row in zip(*cells)]
