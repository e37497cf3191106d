"""The counterparts of the paper's eight figures, each with a panel for either side."""

from dataclasses import dataclass
from functools import partial
from typing import Callable, Iterator

import numpy as np
from matplotlib.axes import Axes

from leapwave_report.drawing import COLOURS, Picture, finish_logarithmic, panels, positive_curve
from leapwave_report.field_figures import draw_profile, draw_space_time
from leapwave_report.history_figures import INDICATORS, label_of, per_step
from leapwave_report.results import Run, Study
from leapwave_report.snapshot import read_snapshot
from leapwave_report.study_figures import draw_convergence

BASE_SIZE = 0.1
# Of exp(−4x²) on the real line.
L2_NORM, ENERGY_NORM = (np.pi / 8)**0.25, (2 * np.pi)**0.25


@dataclass
class Side:
    title: str
    block: str
    coarse: Run
    study: Study
    # The study's first run.
    base: Run


def draw_mesh(axes: Axes, side: Side) -> None:
    draw_space_time(axes, [read_snapshot(*entry) for entry in side.coarse.snapshots],
                    "refinement_level")


def draw_solution(axes: Axes, side: Side) -> None:
    for index, colour, height in zip([0, -1], COLOURS, [-0.1, -0.17]):
        snapshot = read_snapshot(*side.coarse.snapshots[index])
        draw_profile(axes, snapshot, colour)
        nodes = np.unique(snapshot.points)
        axes.vlines(nodes, height - 0.025, height + 0.025, color=colour, linewidth=0.5)
    x = np.linspace(-10, 10, 1000)
    axes.plot(x, np.exp(-4 * (x - 2)**2), ":", color="black", linewidth=0.9, label="exact, t = 1")
    axes.legend(loc="upper left")


def draw_orders(axes: Axes, side: Side, columns: dict[str, tuple[str, float]]) -> None:
    """`columns` gives the name and the divisor for each label."""
    table = side.study.table
    draw_convergence(axes, BASE_SIZE / 2**(table["run"] - 1),
                     {label: table[name] / norm for label, (name, norm) in columns.items()}, "")


def draw_estimates(axes: Axes, side: Side) -> None:
    draw_orders(axes, side, {"true error, u": ("error_displacement", 1),
                             "estimate, u": (f"{side.block}_displacement", 1),
                             "estimate, v": (f"{side.block}_velocity", 1)})


def draw_errors(axes: Axes, side: Side) -> None:
    draw_orders(axes, side, {"energy norm": ("error_displacement", ENERGY_NORM),
                             "L² norm": ("error_displacement_l2", L2_NORM)})


def draw_indicators(axes: Axes, side: Side, accumulated: bool, **names: list[str]) -> None:
    history = side.base.history
    for name, colour in zip(names[side.block], COLOURS):
        values = history[f"{side.block}_{name}"]
        if not accumulated and name in INDICATORS[side.block][0]:
            values = per_step(side.base, values) / history["time_step"]
        positive_curve(axes, history["time"], values, label_of(name), color=colour)
    finish_logarithmic(axes, "", decades=16)
    lower, upper = axes.get_ylim()
    axes.set_ylim(lower / 2, upper * 2)


FIGURES: list[tuple[str, str, str, Callable[[Axes, Side], None]]] = [
    ("mesh", "The mesh over time", "Nodes for h = 20/67. Halved cells are green.", draw_mesh),
    ("solution", "Solution and mesh", "At the start and the end, for h = 20/67.", draw_solution),
    ("estimates", "Convergence of the estimates",
     "For u in the energy norm and v in the L² norm.", draw_estimates),
    ("errors", "Convergence of the errors",
     "The largest errors of u over time, relative to the norms of the exact solution.",
     draw_errors),
    ("accumulated_0", "The time indicator, accumulated", "Integrals over time, for h = 0.1.",
     partial(draw_indicators, accumulated=True, published=["theta0"], sharp=["time"])),
    ("accumulated_1", "The other indicators, accumulated",
     "Integrals over time, for h = 0.1. The paper's α is α₀ + α₁.",
     partial(draw_indicators, accumulated=True, published=["theta1", "alpha1", "alpha0", "mu0"],
             sharp=["time", "space", "mesh_change"])),
    ("momentary_0", "Indicators of the displacement", "Values at each step, for h = 0.1.",
     partial(draw_indicators, accumulated=False, published=["epsilon0", "theta0"],
             sharp=["elliptic_displacement", "time"])),
    ("momentary_1", "Indicators of the velocity", "Values at each step, for h = 0.1.",
     partial(draw_indicators, accumulated=False,
             published=["epsilon1", "theta1", "alpha1", "alpha0"],
             sharp=["elliptic_velocity", "time", "space"]))]


def pictures(sides: list[Side]) -> Iterator[Picture]:
    for number, (name, title, caption, draw) in enumerate(FIGURES, 1):
        figure, grid = panels(1, len(sides), 3.2)
        for axes, side in zip(grid[0], sides):
            draw(axes, side)
            axes.set_title(side.title)
        limits = np.array([axes.get_ylim() for axes in grid[0]])
        for axes in grid[0]:
            axes.set_ylim(limits.min(), limits.max())
        yield Picture(f"{number}_{name}", f"{number}. {title}", caption, figure)
