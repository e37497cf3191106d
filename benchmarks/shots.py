"""The shots on which accuracy is timed, each with the truth of its traces."""
import functools
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional

import numpy

from measure import Figures, Settings, run

Array = Any
SCRATCH = tempfile.TemporaryDirectory()


@dataclass
class Shot:
    name: str
    settings: Settings
    # The box's cells for a count along x.
    cells: Callable[[int], str]
    # The exact trace of a receiver, or else the settings of a far finer run.
    exact: Optional[Callable[[int, Array], Array]] = None
    finer: Optional[Settings] = None

    def at(self, degree: int, n_cells: int, **more: Any) -> Settings:
        return {**self.settings, "Discretization/Degree": degree,
                "Geometry/Cells": self.cells(n_cells),
                **{f"Time/{key.replace('_', ' ')}": value for key, value in more.items()}}

    @functools.cached_property
    def reference(self) -> Array:
        return run({**self.settings, **(self.finer or {})})["traces"]

    def truth(self, receiver: int, times: Array) -> Array:
        if self.exact:
            return self.exact(receiver, times)
        return interpolated(self.reference[:, 0], self.reference[:, receiver + 1], times)

    def misfit(self, summary: Figures) -> float:
        """Of the worst receiver."""
        times, *traces = summary["traces"].T
        truths = [self.truth(i, times) for i in range(len(traces))]
        least = max(map(numpy.linalg.norm, truths)) / 100
        return float(max(numpy.linalg.norm(trace - truth) / max(numpy.linalg.norm(truth), least)
                         for trace, truth in zip(traces, truths)))


def interpolated(times: Array, values: Array, at: Array, n_points: int = 6) -> Array:
    first = numpy.clip(numpy.searchsorted(times, at) - n_points // 2, 0, len(times) - n_points)
    return sum(values[first + i] * math.prod((at - times[first + j])
                                             / (times[first + i] - times[first + j])
                                             for j in range(n_points) if j != i)
               for i in range(n_points))


def ricker(times: Array, frequency: float) -> Array:
    square = (math.pi * frequency * times)**2
    return (1 - 2 * square) * numpy.exp(-square)


def green_2d(times: Array, distance: float, speed: float, frequency: float) -> Array:
    """The convolution with the wavelet, made smooth by taking the lag as cosh(a) r/c."""
    angles = (numpy.arange(1500) + 0.5) * 0.002
    return sum(ricker(times - distance / speed * math.cosh(angle), frequency)
               for angle in angles) * 0.002 / (2 * math.pi * speed**2)


QUIET: Settings = {"Error estimation/Functional": "off"}

RICKER = Shot(
    "`ricker_2d.prm`",
    {**QUIET, "Geometry/Lower corner": -1500, "Geometry/Upper corner": 1500,
     "Equation/Wave speed": 2000, "Sources/Positions": "0, 0", "Sources/Frequency": 50,
     "Sources/Delay": 0, "Receivers/Positions": "800, 0", "Time/Start": -0.024, "Time/End": 0.509},
    str, lambda _, times: green_2d(times, 800, 2000, 50))

# An octant, whose mirrors make the source eight times as strong. No echo arrives in time.
FAR_IN_3D = Shot(
    "A point source in 3D, 20 wavelengths away",
    {**QUIET, "Dimension": 3, "Geometry/Upper corner": "22, 6, 6", "Boundary/Default": "neumann",
     "Sources/Positions": "0, 0, 0", "Sources/Frequency": 1, "Receivers/Positions": "20, 0, 0",
     "Time/End": 22.6},
    lambda n: f"{n}, {math.ceil(n * 6 / 22)}, {math.ceil(n * 6 / 22)}",
    lambda _, times: 8 * ricker(times - 21.2, 1) / (4 * math.pi * 20))

SURVEY: Settings = {
    **QUIET, "Geometry/Lower corner": "0, -2400", "Geometry/Upper corner": "4800, 0",
    "Equation/Physics": "acoustic", "Sources/Positions": "1210, -130", "Sources/Frequency": 8,
    "Receivers/Positions": "; ".join(f"{1500 + 250 * i}, -70" for i in range(12)), "Time/End": 2}


def survey_cells(n: int) -> str:
    return f"{n}, {n // 2}"


def survey(name: str, medium: Settings, finest: int) -> Shot:
    return Shot(name, {**SURVEY, **medium}, survey_cells, None,
                {"Discretization/Degree": 6, "Geometry/Cells": survey_cells(finest),
                 "Time/Steps per period": 200})


def uniform() -> Shot:
    return survey("Uniform", {"Equation/Wave speed": 2000}, 96)


def layered() -> Shot:
    speed = "if(y > -600, 1500, if(y > -1200, 2500, 4000))"
    return survey("Layered", {"Equation/Wave speed": speed}, 128)


def rough() -> Shot:
    """Thin dipping beds over a gradient, sampled every 10 m."""
    dice = numpy.random.default_rng(1)
    x, y = numpy.meshgrid(numpy.arange(0, 4801, 10), numpy.arange(-2400, 1, 10), indexing="ij")
    depth = 0.12 * x - y + 60 * numpy.sin(x / 400)
    beds = numpy.repeat(dice.uniform(-1, 1, 200), 3)[(depth / 7 + 12).astype(int)]
    speed = (1800 - 0.7 * y) * (1 + 0.15 * beds + 0.03 * dice.uniform(-1, 1, x.shape))
    path = Path(SCRATCH.name) / "rough.txt"
    numpy.savetxt(path, numpy.column_stack([x.ravel(), y.ravel(), speed.ravel()]), "%d %d %.1f")
    return survey("A rough gridded model", {"Equation/Wave speed file": path}, 160)
