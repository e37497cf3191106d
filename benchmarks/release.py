"""Whole runs and their memory beside the last release, which had no deal.II triangulation."""
import sys
from typing import Optional

from measure import Figures, Settings, pulse, release, row, run, table

ROUNDS = 2
# What the release chooses, so that both programs do the same work.
SAME_SCHEME = {"Local time stepping/Damping": 0.01, "Time/Order": 2, "Equation/Sampling": "nodes",
               "Time/Skip quiet cells": "false"}


def both(settings: Settings, case: Optional[str] = None) -> tuple[Figures, Figures]:
    """The quickest of a few runs of the release and of this checkout, taken in turns."""
    rounds = [(run(settings, case, program=release()), run({**settings, **SAME_SCHEME}, case))
              for _ in range(ROUNDS)]
    old, new = (min(runs, key=lambda figures: float(figures["wall"])) for runs in zip(*rounds))
    return old, new


def compare(name: str, settings: Settings, case: Optional[str] = None) -> None:
    old, new = both(settings, case)
    n_dofs = new["dofs"]["max"]
    row(name, f"{n_dofs / 1e6:.2f}", new["steps"], new["mesh_changes"], f"{old['wall']:.1f}",
        f"{new['wall']:.1f}", f"{old['wall'] / new['wall']:.2f}",
        f"{(new['bytes'] - old['bytes']) / n_dofs:+.0f}")


def heading(title: str) -> None:
    table(title, "Case", "Million DoFs", "Steps", "Changes", "Release, s", "Now, s",
          "Speed", "Bytes a DoF")


def wave(dimension: int, degree: int, nodes: int, steps: int) -> Settings:
    """With the default estimator, at about half the stable step."""
    step = 0.5 / (nodes * degree * dimension ** 0.5)
    return {**pulse(dimension, degree, nodes // degree, steps, step),
            "Error estimation/Functional": "residual"}


def fixed(degrees: list[int]) -> None:
    heading("A fixed mesh")
    for degree in degrees:
        for dimension, nodes in (2, 1536), (3, 128):
            compare(f"{dimension}D, k = {degree}", wave(dimension, degree, nodes, 2000))


def moving(degrees: list[int]) -> None:
    heading("A refined ball that moves, and tolerances")
    for degree in degrees:
        for dimension, nodes, radius in (2, 512, 0.2), (3, 64, 0.25):
            settings = wave(dimension, degree, nodes, 1000)
            others = "".join(f" + ({axis} - 0.5)^2" for axis in "yz"[:dimension - 1])
            centre = f"0.3 + 0.4*t/{settings['Time/End']}"
            compare(f"{dimension}D, k = {degree}",
                    {**settings, "Mesh change/Interval": 100,
                     "Mesh change/Level": f"(x - ({centre}))^2{others} < {radius}^2"})
        for case, tolerance in ("layers_2d", 0.1), ("shell_3d", 0.2):
            if degree > 1:
                compare(f"{case}, k = {degree}",
                        {"Discretization/Degree": degree, "Mesh change/Tolerance": tolerance}, case)


if __name__ == "__main__":
    chosen = [int(word) for word in sys.argv[1:] if word.isdigit()] or [4, 2, 1]
    for part in fixed, moving:
        if part.__name__ in sys.argv or all(word.isdigit() for word in sys.argv[1:]):
            part(chosen)
