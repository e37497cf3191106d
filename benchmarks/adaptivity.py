"""Error against wall time, for adaptive runs and for uniform meshes of the same degree.

The error is the relative L2 misfit of the velocity at receivers. Each uniform mesh is tried with
several time steps. The figure goes to output/adaptivity.png.
"""
import math
import sys
from dataclasses import dataclass
from typing import Any, Callable, Optional

import matplotlib
import numpy

from measure import ROOT, Figures, Settings, row, run, table

matplotlib.use("Agg")
from matplotlib import pyplot  # noqa: E402

Array = Any
Reference = Callable[[int, Array], Array]
RADII = (0.3, 0.6, 0.9)


@dataclass
class Experiment:
    case: str
    settings: Settings
    tolerances: list[float]
    meshes: list[str]
    exact: Optional[Reference] = None


def ring(receiver: int, times: Array) -> Array:
    """By the Hankel transform of the bump."""
    radius, k = 0.005, numpy.arange(0.125, 2000, 0.25)
    angles = (numpy.arange(1200) + 0.5) * math.pi / 2400
    bessel = numpy.cos(numpy.outer(k * RADII[receiver], numpy.sin(angles))).mean(axis=1)
    weights = radius**2 / 8 * numpy.exp(-(k * radius / 2)**2) * bessel * k
    return numpy.concatenate([numpy.cos(numpy.outer(part, k)) @ weights
                              for part in numpy.array_split(times, 20)])


def shell(receiver: int, times: Array) -> Array:
    behind = RADII[receiver] - times
    return behind * numpy.exp(-(behind / 0.04)**2) / (2 * RADII[receiver])


def along(direction: tuple[float, ...]) -> Settings:
    return {"Receivers/Positions": "; ".join(", ".join(str(r * d) for d in direction)
                                             for r in RADII)}


EXPERIMENTS = [
    Experiment("ring_2d", along((0.8, 0.6)), [0.3, 0.1], ["128", "192", "256", "384"], ring),
    Experiment("layers_2d", {}, [0.3, 0.1], ["192, 96", "256, 128", "384, 192", "512, 256"]),
    Experiment("shell_3d", along((2 / 7, 3 / 7, 6 / 7)), [0.4, 0.2], ["16", "24", "32", "48"],
               shell),
]


def misfit(summary: Figures, reference: Reference) -> float:
    times, *traces = summary["traces"].T
    wanted = [numpy.gradient(reference(i, times), times) for i in range(len(traces))]
    found = [numpy.gradient(trace, times) for trace in traces]
    return float(numpy.linalg.norm(numpy.subtract(found, wanted)) / numpy.linalg.norm(wanted))


def estimate(summary: Figures) -> float:
    return float(summary["sharp"]["displacement"] / math.sqrt(2 * summary["energy"]["max"]))


def seconds(summary: Figures) -> float:
    return float(summary["seconds"]["total"])


def front(runs: list[Figures], key: str) -> list[Figures]:
    """The runs that no faster one matches."""
    best: list[Figures] = []
    for summary in sorted(runs, key=seconds):
        if not best or summary[key] < best[-1][key]:
            best.append(summary)
    return best


def gain(adaptive: Figures, uniform: list[Figures], key: str) -> str:
    """Over the uniform runs at the same value of `key`, interpolated between them."""
    best = front(uniform, key)[::-1]
    places = numpy.log([summary[key] for summary in best])

    def ratio(figure: Callable[[Figures], float]) -> float:
        level = numpy.interp(math.log(adaptive[key]), places, numpy.log([figure(s) for s in best]))
        return math.exp(level) / figure(adaptive)

    prefix = "over " if adaptive[key] < best[0][key] else ""
    return f"{prefix}{ratio(seconds):.1f}×, {ratio(lambda s: s['dofs']['mean']):.1f}×"


def uniform_runs(experiment: Experiment) -> list[Figures]:
    runs = []
    for cells in experiment.meshes:
        common = {**experiment.settings, "Mesh change/Strategy": "prescribed",
                  "Geometry/Cells": cells}
        runs += [run({**common, "Time/Courant number": courant}, experiment.case)
                 for courant in ((0.9, 0.45) if cells == experiment.meshes[-1] else (0.9, 0.45,
                                                                                     0.2))]
    return runs


def compare(experiment: Experiment, axes: Any) -> None:
    def adaptive_run(tolerance: float) -> Figures:
        return run({**experiment.settings, "Mesh change/Tolerance": tolerance}, experiment.case)

    adaptive, uniform = list(map(adaptive_run, experiment.tolerances)), uniform_runs(experiment)
    reference = experiment.exact
    if reference is None:
        times, *traces = adaptive_run(experiment.tolerances[-1] / 8)["traces"].T

        def reference(receiver: int, at: Array) -> Array:
            return numpy.interp(at, times, traces[receiver])

    for summary in adaptive + uniform:
        summary["misfit"], summary["estimate"] = misfit(summary, reference), estimate(summary)
    for summary in adaptive:
        parts = (summary["seconds"][part] for part in ("stepping", "estimation", "mesh_change"))
        row(experiment.case, summary["tolerance"], f"{summary['estimate']:.3f}",
            f"{summary['misfit']:.3f}", f"{seconds(summary):.1f}",
            " / ".join(f"{part / seconds(summary):.0%}" for part in parts),
            gain(summary, uniform, "misfit"), gain(summary, uniform, "estimate"))
    for name, runs, colour in (("adaptive", adaptive, "C0"), ("uniform", uniform, "C1")):
        for key, style in (("misfit", "o-"), ("estimate", "s--")):
            best = front(runs, key)
            axes.loglog(list(map(seconds, best)), [s[key] for s in best], style, color=colour,
                        label=f"{name}, {key}")
    axes.set(title=experiment.case, xlabel="wall time in seconds", ylabel="relative error")
    axes.legend()


def corner(axes: Any) -> None:
    """The same graded mesh with local steps and without."""
    table("The graded corner", "Local steps", "Seconds", "Stepping / estimation", "Estimate")
    runs = {form: run({"Local time stepping/Form": form}, "corner_2d")
            for form in ("smooth", "off")}
    for form, summary in runs.items():
        row(form, f"{seconds(summary):.2f}",
            " / ".join(f"{summary['seconds'][part] / seconds(summary):.0%}"
                       for part in ("stepping", "estimation")), f"{estimate(summary):.3f}")
        axes.loglog(seconds(summary), estimate(summary), "s", label=f"Form = {form}, estimate")
    print(f"\nLocal steps are {seconds(runs['off']) / seconds(runs['smooth']):.1f}× faster.")
    axes.set(title="corner_2d", xlabel="wall time in seconds", ylabel="relative error")
    axes.legend()


def main() -> None:
    names = [experiment.case for experiment in EXPERIMENTS] + ["corner_2d"]
    chosen = sys.argv[1:] or names
    if not set(chosen) <= set(names):
        sys.exit(f"Choose among: {', '.join(names)}.")
    figure, panels = pyplot.subplots(2, 2, figsize=(10, 8), constrained_layout=True)
    table("Gains over uniform meshes, in time and in mean DoFs", "Case", "Tolerance", "Estimate",
          "Misfit", "Seconds", "Stepping / estimation / mesh change", "At equal misfit",
          "At equal estimate")
    for experiment, axes in zip(EXPERIMENTS, panels.flat):
        if experiment.case in chosen:
            compare(experiment, axes)
    if "corner_2d" in chosen:
        corner(panels.flat[-1])
    figure.savefig(ROOT / "output/adaptivity.png", dpi=120)


if __name__ == "__main__":
    main()
