"""What it costs to measure the error, and to have the traces' accuracy found."""
from typing import Callable

import shots
from measure import Figures, Settings, pulse, row, run, run_parts, table
from shots import Shot


def companion() -> None:
    table("A run with a companion, over the plain run's wall time", "Case", "Plain, s",
          "One degree more", "Two more")
    filled = {**pulse(2, 4, 128, 1), "Time/Step": 0, "Time/End": 1.5}
    cases: list[tuple[str, Settings]] = [
        ("A shot in 2D, k = 4", shots.RICKER.at(4, 256)),
        ("A wave that fills a square, k = 4", filled),
        ("The same at k = 2", {**filled, "Discretization/Degree": 2, "Geometry/Cells": 256}),
        ("A wave that fills a cube, k = 4", {**pulse(3, 4, 16, 1), "Time/Step": 0, "Time/End": 2})]
    for name, settings in cases:
        plain, *others = (run({**settings, "Error estimation/Functional": "residual",
                               "Error estimation/Companion": gain})["wall"] for gain in range(3))
        row(name, f"{plain:.1f}", *(f"{wall / plain:.1f}×" for wall in others))


def last_that_holds(start: int, holds: Callable[[int], bool], least: int = 1) -> int:
    """The least whole number from which on a condition holds, sought step by step."""
    if holds(start):
        while start > least and holds(start - 1):
            start -= 1
        return start
    return next(number for number in range(start + 1, 10**6) if holds(number))


def by_hand(shot: Shot, wanted: float, near: Figures) -> Figures:
    """The quickest run on a uniform mesh, over degrees, multiples of 8 cells and steps."""
    good: list[Figures] = []

    def meets(degree: int, octets: int, rung: int) -> bool:
        summary = run(shot.at(degree, 8 * octets, Steps_per_period=4 * 1.2**rung))
        if shot.misfit(summary) <= wanted:
            good.append(summary)
        return shot.misfit(summary) <= wanted

    short_step = 12 if wanted > 3e-3 else 15
    for degree in 4, 5, 6:
        guess = round(0.8 * (2 * near["dofs"]["max"])**0.5 / degree / 8)
        octets = last_that_holds(guess, lambda n: meets(degree, n, short_step))
        last_that_holds(short_step - 2, lambda rung: meets(degree, octets, rung), short_step - 5)
    return min(good, key=lambda summary: float(summary["wall"]))


def traces() -> None:
    table("Strategy = traces, beside the best single run", "Model", "Tolerance", "Measured misfit",
          "True misfit", "Seconds", "Best single run, s", "Ratio")
    for shot in shots.uniform(), shots.layered(), shots.rough():
        for tolerance in 1e-2, 1e-3:
            found = run({**shot.settings, "Geometry/Cells": "8, 4",
                         "Mesh change/Strategy": "traces", "Mesh change/Tolerance": tolerance})
            best = by_hand(shot, tolerance, found)
            row(shot.name, tolerance, f"{found['measured']['traces']:.1e}",
                f"{shot.misfit(found):.1e}", f"{found['wall']:.1f}", f"{best['wall']:.1f}",
                f"{found['wall'] / best['wall']:.1f}×")


if __name__ == "__main__":
    run_parts(companion, traces)
