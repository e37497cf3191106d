"""The wall time of the whole process to a given misfit, beside the last release."""
import statistics
from pathlib import Path
from typing import Optional

import shots
from measure import BUILD, Figures, Settings, pulse, release, row, run, run_parts, step_time, table
from shots import Shot

# The release computes with subnormal numbers ahead of a wave, which some processors do many times
# slower. This spares it that.
NO_SUBNORMALS: Settings = {"Equation/Initial displacement": 1e-100}


def quickest(settings: Settings, ranks: int = 1, program: Path = BUILD / "leapwave",
             case: Optional[str] = None) -> Figures:
    """Of up to five runs within some seconds."""
    runs = [run(settings, case, ranks, program)]
    while len(runs) < 5 and sum(summary["wall"] for summary in runs) < 5:
        runs.append(run(settings, case, ranks, program))
    return min(runs, key=lambda summary: float(summary["wall"]))


def compare(shot: Shot, wanted: float, old: tuple[int, int, float],
            new: tuple[int, int, float]) -> None:
    """Each is a degree, the cells along x and Δt, or 0 for the automatic one."""
    theirs = quickest({**shot.at(old[0], old[1], Step=old[2]), **NO_SUBNORMALS}, program=release())
    ours = quickest(shot.at(new[0], new[1], Step=new[2], Order=4))
    cells = []
    for summary, (degree, n_cells, _) in (theirs, old), (ours, new):
        misfit = shot.misfit(summary)
        cells += [f"k = {degree}, {n_cells} cells, {summary['steps']} steps: {misfit:.2e}"
                  + (" (too large)" if misfit > wanted else ""), f"{summary['wall']:.2f}"]
    row(shot.name, f"{wanted:g}", *cells, f"{theirs['wall'] / ours['wall']:.0f}×")


def misfits() -> None:
    """The settings are the quickest that a search over degree, cells and Δt has found."""
    table("Time to a misfit", "Case", "Misfit", "The release", "Seconds", "Now", "Seconds", "Gain")
    compare(shots.RICKER, 1.465e-2, (4, 232, 1.25e-4), (6, 136, 8.8e-4))
    compare(shots.RICKER, 1e-3, (6, 176, 3.1e-5), (6, 184, 5.2e-4))
    compare(shots.FAR_IN_3D, 1e-2, (6, 44, 4.6e-3), (6, 44, 0))
    compare(shots.rough(), 3e-3, (2, 480, 4.3e-4), (6, 72, 0))


def free_wave(dimension: int, cells: object, steps: int, order: int = 2) -> Settings:
    return {**pulse(dimension, 4, cells, steps), "Time/Order": order}


def relative_rate(settings: Settings, base: Settings, n_rounds: int = 3) -> float:
    """The two run in turns, since a shared host's speed drifts."""
    def rate(summary: Figures) -> float:
        return float(summary["dofs"]["max"] / step_time(summary))

    return statistics.median(rate(run(settings)) / rate(run(base)) for _ in range(n_rounds))


def boxes() -> None:
    table("The rate of steps on a box, over that on a box of powers of two, at k = 4", "Cells",
          "Share")
    for dimension, best, steps, others in (
            (2, 256, 300, ("251, 263", "255, 257", "1021, 67")), (2, 128, 1000, ("97, 169",)),
            (3, 32, 40, ("31, 33, 29", "19, 23, 75")), (3, 16, 200, ("15, 17, 13",))):
        for cells in others:
            share = relative_rate(free_wave(dimension, cells, steps),
                                  free_wave(dimension, best, steps))
            row(cells.replace(",", " ×"), f"{share:.2f}")


def costs() -> None:
    table("What the defaults cost", "Figure", "Measured")
    for dimension, cells, steps in (2, 256, 300), (3, 24, 100):
        cost = relative_rate(free_wave(dimension, cells, steps, order=2),
                             free_wave(dimension, cells, steps, order=4), n_rounds=5)
        row(f"A step of order 4 in leapfrog steps, {dimension}D", f"{cost:.2f}")
    plain = free_wave(2, 256, 300, 4)
    row("Watching for quiet cells while none is",
        f"{relative_rate({**plain, 'Time/Skip quiet cells': 'false'}, plain, 9) - 1:+.0%}")
    estimated: Settings = {"Error estimation/Functional": "residual"}
    for name, settings in (("`ricker_2d.prm`", shots.RICKER.at(4, 256)),
                           ("the rough model", shots.rough().at(4, 160))):
        seconds = quickest({**settings, **estimated})["seconds"]
        row(f"Estimation's share of a default run, {name}",
            f"{seconds['estimation'] / seconds['total']:.0%}")
    corner = {**shots.RICKER.at(4, 384), "Sources/Positions": "-1400, -1400", "Time/End": 1.2}
    gain = statistics.median(run(corner)["wall"] / run(corner, ranks=2)["wall"] for _ in range(5))
    row("Two ranks over one, with the source in a corner", f"{gain:.2f}×")


if __name__ == "__main__":
    run_parts(misfits, boxes, costs)
