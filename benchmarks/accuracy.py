"""The wall time of the whole process to a given misfit."""
import statistics

import shots
from measure import Figures, Settings, pulse, row, run, run_parts, step_time, table
from shots import Shot


def quickest(settings: Settings) -> Figures:
    """Returns the quickest of up to five runs within some seconds."""
    runs = [run(settings)]
    while len(runs) < 5 and sum(summary["wall"] for summary in runs) < 5:
        runs.append(run(settings))
    return min(runs, key=lambda summary: float(summary["wall"]))


def time_to(shot: Shot, wanted: float, degree: int, n_cells: int, step: float) -> None:
    summary = quickest(shot.at(degree, n_cells, Step=step, Order=4))
    misfit = shot.misfit(summary)
    row(shot.name, f"{wanted:g}", f"k = {degree}, {n_cells} cells, {summary['steps']} steps",
        f"{misfit:.2e}" + (" (too large)" if misfit > wanted else ""), f"{summary['wall']:.2f}")


def misfits() -> None:
    """The settings are the quickest that a search over degree, cells and Δt has found."""
    table("Time to a misfit", "Case", "Wanted", "Settings", "Misfit", "Seconds")
    time_to(shots.RICKER, 1.465e-2, 6, 136, 8.8e-4)
    time_to(shots.RICKER, 1e-3, 6, 184, 5.2e-4)
    time_to(shots.FAR_IN_3D, 1e-2, 6, 44, 0)
    time_to(shots.rough(), 3e-3, 6, 72, 0)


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
