"""Elastic steps at degree 4, beside a leapfrog on deal.II's MatrixFree and the scalar kernel."""
import math
from typing import Any

import numpy
from numpy.typing import NDArray

from measure import Settings, probe, pulse, row, run, run_parts, table
from speed import SHELL, best, rate
from surveys import LAYER, steps

# Cells a direction for a solid, and for a scalar wave with about as many unknowns.
BOXES = {2: (384, 544), 3: (32, 48)}
REFINEMENTS = {2: 7, 3: 4}


def solid(settings: Settings) -> Settings:
    shape, dimension = settings["Equation/Initial displacement"], settings["Dimension"]
    return {**settings, "Equation/Physics": "elastic",
            "Equation/Shear speed": f"({settings.get('Equation/Wave speed', 1)})/2",
            "Equation/Initial displacement": "; ".join([shape] * dimension)}


def kernel() -> None:
    table("Rates are in million unknowns a second", "Cells", "Million unknowns", "leapwave",
          "Baseline", "Ratio", "Time an unknown, over the scalar kernel's")
    for dimension, (cells, scalar_cells) in BOXES.items():
        shell = {**pulse(dimension, 4, 8, 60), "Geometry/Shape": "generator",
                 "Geometry/Generator": "hyper_shell", "Equation/Wave speed": "1 + x^2/4",
                 "Geometry/Generator arguments": SHELL[dimension],
                 "Geometry/Global refinements": REFINEMENTS[dimension]}
        cases: list[tuple[str, Settings, Settings, list[object]]] = [
            ("Rectangular", pulse(dimension, 4, cells, 200),
             pulse(dimension, 4, scalar_cells, 200), [cells]),
            ("Curved, varying medium", shell, shell,
             [REFINEMENTS[dimension], "hyper_shell", SHELL[dimension]])]
        for name, own, scalar, words in cases:
            baseline = probe("benchmark_baseline", ["elastic", dimension, 4, *words])
            ours, theirs = best(solid(own)), baseline["dofs"] / baseline["step"]
            row(f"{name}, {dimension}D", f"{ours['dofs']['max'] / 1e6:.1f}",
                f"{rate(ours) / 1e6:.0f}", f"{theirs / 1e6:.1f}", f"{rate(ours) / theirs:.1f}×",
                f"{rate(best(scalar)) / rate(ours):.2f}×")


def memory() -> None:
    table("Peak bytes an unknown", "Case", "Million unknowns", "Order 2",
          "Order 4", "Order 4, no estimator")
    for dimension, cells in (2, 560), (3, 38):
        case = {**solid(pulse(dimension, 4, cells, 3)), "Error estimation/Functional": "residual"}
        runs = [run({**case, "Time/Order": order}) for order in (2, 4)]
        runs.append(run({**case, "Time/Order": 4, "Error estimation/Functional": "off"}))
        dofs = runs[0]["dofs"]["max"]
        row(f"{dimension}D", f"{dofs / 1e6:.1f}", *(f"{own['bytes'] / dofs:.0f}" for own in runs))


def features() -> None:
    table("Time an unknown at order 4, over that of a uniform solid", "With", "2D", "3D")
    lossy = {"Equation/Quality": 50, "Equation/Reference frequency": 1}
    variants: dict[str, Settings] = {
        "A medium that varies in each cell": {"Equation/Wave speed": "1 + x^2/4"},
        "One Q": lossy, "Qp and Qs": {**lossy, "Equation/Shear quality": 30}}
    for name, more in variants.items():
        cases = [{**pulse(dimension, 4, cells, 30), "Time/Order": 4}
                 for dimension, cells in ((2, 256), (3, 24))]
        row(name, *(f"{rate(best(solid(case))) / rate(best(solid({**case, **more}))):.1f}×"
                    for case in cases))
    costs = []
    for dimension, cells, n_steps in (2, 48, 1000), (3, 16, 40):
        case = solid(pulse(dimension, 4, cells, n_steps))
        plain, lined = steps(dimension, cells, n_steps, case, {**case, **LAYER})
        costs.append((lined / plain - 1) / (((cells + 6) / cells)**dimension - 1))
    row("A cell of the matched layer", *(f"{cost:.1f}×" for cost in costs))


def echoes() -> None:
    """Source and receivers lie one cell above the layer, with four cells in the S wavelength."""
    angles = [0, 45, 74, 82]
    table("The echo's peak over the trace's", "Layer cells", *(f"{angle}°" for angle in angles))
    places = [(2 * math.tan(math.radians(angle)), 1.0 if angle else 2.0) for angle in angles]

    def shot(depth: int, n_cells: int) -> NDArray[Any]:
        return numpy.asarray(run({
            "Equation/Physics": "elastic", "Equation/Wave speed": "sqrt(3)",
            "Equation/Shear speed": 1, "Discretization/Degree": 4, "Time/End": 28,
            "Geometry/Lower corner": f"-30, {-depth}", "Geometry/Upper corner": "44, 30",
            "Geometry/Cells": f"74, {30 + depth}", "Boundary/Default": "absorbing",
            "Time/Order": 4,
            "Boundary/Matched layer cells": n_cells, "Sources/Positions": "0, 1", "Time/Step": 0.08,
            "Sources/Force": "0.6, 0.8", "Sources/Frequency": 0.25,
            "Receivers/Positions": "; ".join(f"{x}, {y}" for x, y in places),
            "Error estimation/Functional": "off"})["traces"][:, 1:]).reshape(-1, len(angles), 2)

    deep = shot(30, 3)
    for n_cells in 3, 6:
        misses = numpy.abs(shot(0, n_cells) - deep).max(axis=(0, 2))
        row(n_cells, *(f"{miss:.2%}" for miss in misses / numpy.abs(deep).max(axis=(0, 2))))


if __name__ == "__main__":
    run_parts(kernel, memory, features, echoes)
