"""Wall time at equal true error, for adaptive runs and for uniform meshes of the same degree.

The error is the relative L2 misfit of all receivers' traces together. All else is at its default.
The arguments name experiments, and may give other tolerances.
"""
import functools
import math
import sys
from dataclasses import dataclass, field
from typing import Any, Callable, Optional

import matplotlib
import numpy

from measure import ROOT, Figures, Settings, row, run, table
from shots import interpolated

matplotlib.use("Agg")
from matplotlib import pyplot  # noqa: E402

Array = Any
RADII = (0.3, 0.6, 0.9)
# A uniform run that is worse by less counts as just as good.
SAME_MISFIT = 1.05
UNIFORM: Settings = {"Mesh change/Strategy": "prescribed"}


@dataclass
class Experiment:
    name: str
    case: Optional[str]
    settings: Settings
    tolerances: list[float]
    # The settings of the uniform meshes, from coarse to fine.
    meshes: list[Settings]
    # The exact trace of a receiver, or else the settings of a far finer run.
    exact: Optional[Callable[[int, Array], Array]] = None
    finer: Settings = field(default_factory=dict)

    def run(self, settings: Settings) -> Figures:
        return run({**self.settings, **settings}, self.case)

    @functools.cached_property
    def reference(self) -> Array:
        return self.run({**UNIFORM, "Error estimation/Functional": "off", **self.finer})["traces"]

    def measured(self, settings: Settings) -> Figures:
        summary = self.run(settings)
        times, *traces = summary["traces"].T
        truths = [self.exact(i, times) if self.exact
                  else interpolated(self.reference[:, 0], self.reference[:, i + 1], times)
                  for i in range(len(traces))]
        weights = numpy.sqrt(numpy.gradient(times))
        misfit = (numpy.linalg.norm(weights * numpy.subtract(traces, truths))
                  / numpy.linalg.norm(weights * numpy.array(truths)))
        return {**summary, "misfit": float(misfit)}


def ring(radius: float, receiver: int, times: Array) -> Array:
    """By the Hankel transform of the bump."""
    step = 0.125
    k = numpy.arange(step / 2, 10 / radius, step)
    weights = radius**2 / 2 * numpy.exp(-(k * radius / 2)**2) * bessel(radius, receiver) * k * step
    # The rule's leading error comes from its lower end.
    return numpy.concatenate([numpy.cos(numpy.outer(part, k)) @ weights for part in
                              numpy.array_split(times, 50)]) - (radius * step)**2 / 48


@functools.cache
def bessel(radius: float, receiver: int) -> Array:
    arguments = numpy.arange(0.0625, 10 / radius, 0.125) * RADII[receiver]
    n = round(arguments[-1] / 3) + 50
    return sum(numpy.cos(arguments * math.sin((i + 0.5) * math.pi / (2 * n))) for i in range(n)) / n


def shell(receiver: int, times: Array) -> Array:
    behind = RADII[receiver] - times
    return behind * numpy.exp(-(behind / 0.04)**2) / (2 * RADII[receiver])


def standing(receiver: int, times: Array) -> Array:
    r = RADII[receiver]
    return (math.sin(24 * math.pi * 0.8 * r) * math.sin(7 * math.pi * 0.6 * r)
            * numpy.cos(25 * math.pi * times))


def along(*direction: float) -> Settings:
    return {"Receivers/Positions": "; ".join(", ".join(str(r * d) for d in direction)
                                             for r in RADII)}


def boxes(*cells: object) -> list[Settings]:
    return [{"Geometry/Cells": count} for count in cells]


def l_shape(refinements: int) -> Settings:
    return {"Geometry/Global refinements": refinements}


EXPERIMENTS = [
    Experiment("layers", "layers_2d", {}, [0.1, 0.01],
               boxes(*(f"{32 * n}, {16 * n}" for n in (8, 12, 16, 24))),
               finer={"Discretization/Degree": 6, "Mesh change/Level": "if(y > -0.5, 4, 2)",
                      "Time/Steps per period": 150}),
    Experiment("long_ring", "ring_2d", {**along(0.8, 0.6), "Equation/Constants": "radius=0.00125"},
               [0.6, 0.3], boxes(1024, 1280, 1536), functools.partial(ring, 0.00125)),
    Experiment("corner", "corner_2d",
               {**l_shape(2), "Mesh change/Level": 0, "Discretization/Degree": 4,
                "Mesh change/Maximum level": 20, "Time/End": 1.2,
                "Equation/Initial displacement": "exp(-((x+0.45)^2 + (y+0.3)^2)/0.08^2)",
                "Receivers/Positions": "0.3, -0.1; -0.1, 0.3; 0.5, -0.4"},
               [3e-3, 1e-3], [l_shape(n) for n in range(5, 9)],
               finer={**l_shape(6), "Discretization/Degree": 6, "Time/Courant number": 0.5,
                      "Mesh change/Level": "max(0, min(9, floor(log2(0.05/sqrt(x^2+y^2)))))"}),
    Experiment("ring", "ring_2d", along(0.8, 0.6), [0.3, 0.03],
               boxes(256, 320, 384, 448, 512), functools.partial(ring, 0.005)),
    Experiment("shell", "shell_3d", along(2 / 7, 3 / 7, 6 / 7), [0.2, 0.05],
               boxes(24, 28, 32, 36, 40), shell),
    Experiment("standing", None,
               {**along(0.8, 0.6), "Geometry/Cells": 4, "Discretization/Degree": 4, "Time/End": 4,
                "Equation/Initial displacement": "sin(24*pi*x)*sin(7*pi*y)"},
               [0.1, 0.01], boxes(40, 48, 64, 80, 96, 128), standing),
]


def estimate(summary: Figures) -> float:
    sharp = summary["sharp"]
    return float(max(sharp["displacement"], sharp["velocity"])
                 / math.sqrt(2 * summary["energy"]["max"]))


def uniform_runs(experiment: Experiment, least_misfit: float) -> list[Figures]:
    """From coarse to fine until one is as good, each also with a shorter step if that may pay."""
    runs = []
    for mesh in experiment.meshes:
        runs.append(experiment.measured({**UNIFORM, **mesh}))
        sharp = runs[-1]["sharp"]
        if runs[-1]["misfit"] > least_misfit and sharp["time"] > sharp["space"]:
            runs.append(experiment.measured({**UNIFORM, **mesh, "Time/Courant number": 0.65}))
        if runs[-1]["misfit"] <= SAME_MISFIT * least_misfit:
            break
    return runs


def front(runs: list[Figures]) -> list[Figures]:
    """The runs that no faster one matches."""
    best: list[Figures] = []
    for summary in sorted(runs, key=lambda summary: float(summary["wall"])):
        if not best or summary["misfit"] < best[-1]["misfit"]:
            best.append(summary)
    return best


def gain(adaptive: Figures, uniform: list[Figures], key: str) -> str:
    """Over the uniform runs at the same misfit, interpolated between them."""
    best = front(uniform)[::-1]
    level = numpy.interp(math.log(adaptive["misfit"]), numpy.log([s["misfit"] for s in best]),
                         numpy.log([s[key] for s in best]))
    prefix = "over " if SAME_MISFIT * adaptive["misfit"] < best[0]["misfit"] else ""
    return f"{prefix}{math.exp(level) / adaptive[key]:.2f}×"


def compare(experiment: Experiment, tolerances: list[float], axes: Any) -> None:
    adaptive = [experiment.measured({"Mesh change/Strategy": "tolerance",
                                     "Mesh change/Tolerance": tolerance})
                for tolerance in tolerances]
    uniform = uniform_runs(experiment, min(summary["misfit"] for summary in adaptive))
    for summary in adaptive:
        row(experiment.name, summary["tolerance"], f"{estimate(summary):.2g}",
            f"{summary['misfit']:.1e}", f"{summary['wall']:.1f}",
            f"{summary['mesh_changes']}: {summary['seconds']['mesh_change'] / summary['wall']:.0%}",
            gain(summary, uniform, "wall"), gain(summary, uniform, "bytes"))
    for name, runs in ("adaptive", adaptive), ("uniform", front(uniform)):
        axes.loglog([s["wall"] for s in runs], [s["misfit"] for s in runs], "o-", label=name)
    axes.set(title=experiment.name, xlabel="wall time in seconds", ylabel="misfit")
    axes.legend()


def local_steps() -> None:
    table("The graded mesh of `corner_2d.prm`", "Local steps", "Seconds")
    for form in "smooth", "off":
        row(form, f"{run({'Local time stepping/Form': form}, 'corner_2d')['wall']:.1f}")


def main() -> None:
    names = [experiment.name for experiment in EXPERIMENTS] + ["local_steps"]
    tolerances = [float(word) for word in sys.argv[1:] if word[0].isdigit()]
    chosen = [word for word in sys.argv[1:] if not word[0].isdigit()] or names
    if not set(chosen) <= set(names):
        sys.exit(f"Choose among: {', '.join(names)}.")
    figure, panels = pyplot.subplots(2, 3, figsize=(14, 8), constrained_layout=True)
    table("Gains over the best uniform mesh at equal misfit", "Case", "Tolerance", "Estimate",
          "Misfit", "Seconds", "Changes, and their share", "Gain in time", "In memory")
    for experiment, axes in zip(EXPERIMENTS, panels.flat):
        if experiment.name in chosen:
            compare(experiment, tolerances or experiment.tolerances, axes)
    if "local_steps" in chosen:
        local_steps()
    (ROOT / "output").mkdir(exist_ok=True)
    figure.savefig(ROOT / "output/adaptivity.png", dpi=120)


if __name__ == "__main__":
    main()
