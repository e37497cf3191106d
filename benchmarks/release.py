"""The speed of stepping and of set-up, and the memory, beside the last release."""
from measure import Figures, Settings, pulse, release, row, run, run_parts, table

ROUNDS = 3
SOLID: Settings = {"Equation/Physics": "elastic", "Equation/Wave speed": 2,
                   "Equation/Shear speed": 1}
OPEN = {"Boundary/Default": "absorbing", "Boundary/Matched layer cells": 4}


def wave(dimension: int, degree: int, nodes: int, steps: int, is_solid: bool = False) -> Settings:
    """Takes order 4 at about half the stable step."""
    step = 0.25 / (nodes * degree * dimension ** 0.5)
    settings: Settings = {**pulse(dimension, degree, nodes // degree, steps, step), "Time/Order": 4}
    if is_solid:
        key = "Equation/Initial displacement"
        return {**settings, **SOLID, key: "; ".join([str(settings[key])] * dimension)}
    return settings


def compare(name: str, settings: Settings) -> None:
    """The two programs run in turns, and each part counts by its quickest round."""
    old, new = zip(*((run(settings, program=release()), run(settings)) for _ in range(ROUNDS)))

    def least(runs: tuple[Figures, ...], part: str) -> float:
        return min(float(summary["seconds"][part]) for summary in runs)

    row(name, *(f"{least(old, part) / least(new, part):.2f}" for part in ("stepping", "setup")),
        f"{(new[0]['bytes'] - old[0]['bytes']) / new[0]['dofs']['max']:+.0f}")


def speed() -> None:
    table("Speed over the release's", "Case", "Stepping", "Set-up", "Bytes a DoF")
    varying = {"Equation/Wave speed": "2 + x*y/4"}
    compare("2D", wave(2, 4, 1024, 200))
    compare("3D", wave(3, 4, 96, 80))
    compare("2D, degree 2, order 2", {**wave(2, 2, 768, 600), "Time/Order": 2})
    compare("2D, varying medium, local steps",
            {**wave(2, 4, 512, 100), **varying, "Mesh change/Level": "2*(x + y < 0.3)"})
    compare("2D, PML and Q", {**wave(2, 4, 640, 100), **OPEN, "Equation/Quality": 50,
                              "Equation/Reference frequency": 10})
    compare("2D solid, varying medium", {**wave(2, 4, 640, 100, True), **varying})
    compare("3D solid", wave(3, 4, 64, 60, True))


if __name__ == "__main__":
    run_parts(speed)
