"""What a run measured over time, and where its wall time went."""

from typing import Optional

import numpy as np
from matplotlib.axes import Axes

from .drawing import COLOURS, Picture, envelope, finish_logarithmic, panels, positive_curve
from .results import Array, Run

SYMBOLS = {"alpha0": "α₀", "alpha1": "α₁", "theta0": "ϑ₀", "theta1": "ϑ₁", "delta": "δ",
           "mu0": "μ₀", "mu1": "μ₁", "mu2": "μ₂", "epsilon0": "ε₀", "epsilon1": "ε₁",
           "elliptic_displacement": "elliptic, u", "elliptic_velocity": "elliptic, v"}
# For each block: what it accumulates, and its terms of the moment.
INDICATORS = {
    "sharp": (["space", "time", "data", "mesh_change", "initial"],
              ["elliptic_displacement", "elliptic_velocity"]),
    "published": (["alpha0", "alpha1", "theta0", "theta1", "delta", "mu0", "mu1", "mu2", "initial"],
                  ["epsilon0", "epsilon1"])}
PHASES = ["setup", "stepping", "estimation", "mesh_change", "output"]


def label_of(name: str) -> str:
    return SYMBOLS.get(name, name.replace("_", " "))


def per_step(run: Run, accumulated: Array) -> Array:
    """What each step added, on average between two evaluations."""
    n_steps = np.diff(run.history["step"], prepend=np.nan)
    return np.diff(accumulated, prepend=np.nan) / np.where(n_steps > 0, n_steps, np.nan)


def error_picture(run: Run) -> Optional[Picture]:
    history = run.history
    if not any(name.startswith(("error", "sharp", "published", "measured")) for name in history):
        return None
    figure, grid = panels(1, 2)
    for axes, quantity, norm in zip(grid[0], ["displacement", "velocity"], ["energy", "L²"]):
        curves = [(f"published_{quantity}", f"published\n{run.kind}", COLOURS[1], "-"),
                  (f"sharp_{quantity}", run.kind, COLOURS[0], "-"),
                  (f"error_{quantity}", "true error", "black", "-"),
                  (f"measured_{quantity}", "measured", COLOURS[2], "--")]
        if quantity == "displacement" and "measured_upper" in history:
            axes.fill_between(history["time"], history["measured_lower"], history["measured_upper"],
                              color=COLOURS[2], alpha=0.2, linewidth=0, label="bracket")
        if f"published_{quantity}" in history:
            curves.append((f"error_staggered_{quantity}", "true error at\nhalf steps", "grey", ":"))
        for name, label, colour, dashes in curves:
            if name in history:
                positive_curve(axes, history["time"], history[name], label, color=colour,
                               linestyle=dashes)
        title = run.unknown if quantity == "displacement" else run.rate
        finish_logarithmic(axes, f"{title.capitalize()}, in the {norm} norm",
                           decades=12 if run.status == "failed" else 5)
    return Picture("error", "Error over time",
                   f"Each {run.kind} is the largest up to its time. True errors are those of the "
                   "moment, and need an exact solution." +
                   (" So are measured errors, while the bracket is of the largest error so far."
                    if "measured_upper" in history else ""), figure)


def indicator_picture(run: Run, block: str) -> Optional[Picture]:
    history = run.history
    if f"{block}_displacement" not in history:
        return None
    figure, grid = panels(1, 2, 3.3)
    (steps, sums), time = grid[0], history["time"]
    accumulated, momentary = INDICATORS[block]
    zero = []
    for name, colour in zip(accumulated, [*COLOURS, "#8c564b"]):
        values = history[f"{block}_{name}"]
        if not np.any(values > 0):
            zero.append(label_of(name))
        positive_curve(sums, time, values, label_of(name), color=colour)
        if name != "initial":
            positive_curve(steps, time, per_step(run, values), label_of(name), color=colour)
    for name, dashes in zip(momentary, ["--", ":"]):
        positive_curve(steps, time, history[f"{block}_{name}"], label_of(name), color="#444444",
                       linestyle=dashes)
    finish_logarithmic(steps, "Per step")
    finish_logarithmic(sums, "Accumulated")
    caption = ("What each step adds, on average between two evaluations, and the sums so far. The "
               "broken lines are terms of the moment, which do not accumulate.")
    return Picture(f"{block}_indicators", f"Indicators of the {block} {run.kind}",
                   caption + (f" Zero throughout: {', '.join(zero)}." if zero else ""), figure)


def draw_from_zero(axes: Axes, run: Run, name: str, title: str) -> None:
    time, values = envelope(run.history["time"], run.history[name])
    axes.plot(time, values, marker="o" if len(time) == 1 else None,
              drawstyle="default" if name == "energy" else "steps-post")
    peak = np.nanmax(values, initial=0)
    axes.set(title=title, xlabel="time", ylim=(0, 1.08 * peak or 1))
    axes.grid(True)


def size_picture(run: Run) -> Optional[Picture]:
    if not run.history:
        return None
    figure, grid = panels(1, 3, 2.6)
    for axes, name, title in zip(grid[0], ["dofs", "time_levels", "time_step"],
                                 ["Degrees of freedom", "Time levels", "Time step"]):
        draw_from_zero(axes, run, name, title)
    grid[0, 1].yaxis.get_major_locator().set_params(integer=True)
    return Picture("size", "Size of the problem", "One time level means no local steps.", figure)


def energy_picture(run: Run) -> Optional[Picture]:
    if not run.history:
        return None
    figure, grid = panels(1, 2, 2.6)
    draw_from_zero(grid[0, 0], run, "energy", "Energy")
    time, energy = envelope(run.history["time"], run.history["energy"])
    if run.status == "failed" or np.any(energy < 0.5 * np.nanmax(energy, initial=0)):
        positive_curve(grid[0, 1], time, energy, "energy")
        finish_logarithmic(grid[0, 1], "On a logarithmic scale",
                           decades=100 if run.status == "failed" else 7)
    else:
        grid[0, 1].plot(time, (energy - energy[0]) / (np.nanmax(energy, initial=0) or 1))
        grid[0, 1].set(title="Change since the start, over the largest energy", xlabel="time")
        grid[0, 1].grid(True)
    return Picture("energy", "Energy", "Kinetic plus potential energy. Sources add to it, and "
                   "absorbing boundaries take from it.", figure)


def wall_time_picture(run: Run) -> Optional[Picture]:
    total = run.number("seconds.total")
    if not total or run.status == "running":  # Its summary.json is that of an earlier moment.
        return None
    seconds = {label_of(phase): run.number(f"seconds.{phase}") or 0 for phase in PHASES}
    if (true_errors := run.number("seconds.true_errors") or 0) > 0.001 * total:
        seconds["estimation"] -= true_errors
        seconds["true errors"] = true_errors
    if (rest := total - sum(seconds.values())) > 0.01 * total:
        seconds["other"] = rest
    names = sorted(filter(seconds.get, seconds), key=seconds.__getitem__)
    figure, grid = panels(1, 1, 2.1)
    bars = grid[0, 0].barh(names, [seconds[name] for name in names])
    grid[0, 0].bar_label(bars, [f" {seconds[name]:.3g} s, {seconds[name] / total:.0%}"
                                for name in names])
    grid[0, 0].set(xlabel="seconds", xlim=(0, 1.15 * max(seconds.values())))
    return Picture("wall_time", "Where the wall time went", f"{total:.3g} s in all.", figure)
