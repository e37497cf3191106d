"""What a matched layer, attenuation and a large model cost, and what the layer returns."""
import math
import tempfile
from pathlib import Path

import numpy

from measure import Settings, pulse, row, run, run_parts, step_time, table

LAYER: Settings = {"Boundary/Default": "absorbing", "Boundary/Matched layer cells": 3}
SIZES = ((2, 160, 200), (3, 24, 30))


def steps(dimension: int, cells: int, n_steps: int, *variants: Settings) -> list[float]:
    """The time of a step for each variant, as the least of three rounds through all."""
    plain = {**pulse(dimension, 4, cells, n_steps), "Time/Order": 4,
             "Time/Skip quiet cells": "false"}
    rounds = [[step_time(run({**plain, **more})) for more in variants] for _ in range(3)]
    return [min(times) for times in zip(*rounds)]


def layer() -> None:
    table("A cell of the layer, in plain cells, if those keep their speed", "Case", "Order 4",
          "Order 2")
    for dimension, cells, n_steps in (2, 48, 2000), (3, 16, 60):
        costs = []
        for order in 4, 2:
            plain, lined = steps(dimension, cells, n_steps, {"Time/Order": order},
                                 {"Time/Order": order, **LAYER})
            costs.append((lined / plain - 1) / (((cells + 6) / cells)**dimension - 1))
        row(f"{dimension}D, 3 cells round {cells} a side", *(f"{cost:.1f}" for cost in costs))
    plain, lined = steps(2, 512, 30, {}, LAYER)
    row("A whole step on 512² cells, with the layer over without", f"{lined / plain:.2f}", "")


def attenuation() -> None:
    table("A step with attenuation, over one without", "Case", "Order 4", "Order 2")
    media = [(physics, quality) for physics in ("acoustic", "shear")
             for quality in ("30", "30 + 50*x")]
    for dimension, cells, n_steps in SIZES:
        times = [steps(dimension, cells, n_steps, {"Time/Order": order}, *(
            {"Time/Order": order, "Equation/Physics": physics, "Equation/Quality": quality,
             "Equation/Reference frequency": 1} for physics, quality in media)) for order in (4, 2)]
        for i, (physics, quality) in enumerate(media, 1):
            row(f"{dimension}D, `{physics}`, {'Q varies' if 'x' in quality else 'one Q'}",
                *(f"{of_order[i] / of_order[0]:.1f}" for of_order in times))


def echoes() -> None:
    """The source and the receivers lie one cell from the layer."""
    offsets = (0.01, 2, 7, 14, 28, 53)
    shot: Settings = {
        "Discretization/Degree": 4, "Time/Order": 4, "Time/Step": 0.1, "Time/End": 70,
        "Error estimation/Functional": "off", "Sources/Positions": "1, -1",
        "Receivers/Positions": "; ".join(f"{1 + x}, {-1 if x > 1 else -0.3}" for x in offsets)}
    table("The echo's peak over the trace's, by the angle to the normal", "Cells a wavelength",
          *(f"{math.degrees(math.atan(x / 2)):.0f}°" for x in offsets))
    for wavelength in 8, 4, 3:
        case = {**shot, "Sources/Frequency": 1 / wavelength}
        near = run({**case, **LAYER, "Geometry/Lower corner": "0, -16",
                    "Geometry/Upper corner": "56, 0", "Geometry/Cells": "56, 16"})["traces"]
        far = run({**case, "Geometry/Lower corner": -40, "Geometry/Upper corner": "72, 40",
                   "Geometry/Cells": "112, 80"})["traces"]
        row(wavelength, *(f"{share:.2%}" for share in
                          abs(near - far)[:, 1:].max(axis=0) / abs(far[:, 1:]).max(axis=0)))


def large_model() -> None:
    table("A model of 500³ floats", "Figure", "Measured")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "speeds.bin"
        with path.open("wb") as file:
            for _ in range(500):
                numpy.linspace(1, 2, 500**2, dtype="f4").tofile(file)
        case = {**pulse(3, 2, 4, 1), "Equation/Sampling": "nodes"}
        plain = run(case)
        read = run({**case, "Equation/Wave speed file": path, "Model grid/Samples": 500,
                    "Model grid/Spacing": 1 / 499})
        row("Added memory, over the file's size",
            f"{(read['bytes'] - plain['bytes']) / path.stat().st_size:.2f}")
        row("Added seconds", f"{read['wall'] - plain['wall']:.1f}")


if __name__ == "__main__":
    run_parts(layer, attenuation, echoes, large_model)
