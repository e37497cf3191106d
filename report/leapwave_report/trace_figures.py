"""What the receivers recorded."""

from dataclasses import replace
from typing import Optional

import numpy as np
from matplotlib.ticker import MaxNLocator

from .drawing import Picture, drawable, envelope, panels, plain
from .results import Array, Run

MOST_PANELS, MOST_WIGGLES, MOST_LABELS = 5, 80, 30
ERROR_COLOUR = "#d55e00"


def separate_traces(names: list[str], time: Array, traces: Array) -> Picture:
    figure, grid = panels(len(names), 1, 2.4 if len(names) == 1 else 1.45, sharex=True)
    for axes, name, trace in zip(grid[:, 0], names, traces):
        axes.plot(*envelope(time, trace), linewidth=1)
        axes.set_title(plain(name, 60), loc="right")
        axes.margins(x=0)
        axes.grid(True)
    grid[-1, 0].set_xlabel("time")
    return Picture("traces", "Traces", "The displacement at each receiver.", figure)


def traces_with_errors(run: Run, errors: Array) -> Picture:
    time, traces = run.traces[:, 0], run.traces[:, 1:].T
    figure, grid = panels(2 * len(traces), 1, 1.1, sharex=True)
    for i, name in enumerate(run.receivers):
        above, below = grid[2 * i:2 * i + 2, 0]
        above.plot(*envelope(time, traces[i]), linewidth=1)
        above.set_title(plain(name, 60), loc="right")
        below.plot(*envelope(time, errors[i]), linewidth=1, color=ERROR_COLOUR)
        misfit = f", misfit {100 * run.misfits[i]:.3g}%" if i < len(run.misfits) else ""
        below.set_title("its measured error" + misfit, loc="right", color=ERROR_COLOUR)
        for axes in above, below:
            axes.margins(x=0)
            axes.grid(True)
    grid[-1, 0].set_xlabel("time")
    return Picture("traces", "Traces", "The displacement at each receiver, and beneath it, on a "
                   "scale of its own, its difference from the second solution.", figure)


def record_section(names: list[str], time: Array, traces: Array) -> Picture:
    traces = np.nan_to_num(drawable(traces))
    peaks = np.abs(traces).max(axis=1, keepdims=True)
    # The floor keeps the noise at a receiver that no wave has reached from filling its row.
    scaled = traces / np.maximum(peaks, 1e-3 * peaks.max() or 1)
    figure, grid = panels(1, 1, min(7.0, 2 + 0.2 * len(names)))
    axes = grid[0, 0]
    if len(names) <= MOST_WIGGLES:
        for row, trace in enumerate(scaled):
            x, y = envelope(time, trace, 700)
            axes.plot(x, row - 0.8 * y, color="black", linewidth=0.6)
            axes.fill_between(x, row, row - 0.8 * np.maximum(y, 0), linewidth=0, color="#0072b2")
    else:
        times = np.linspace(time[0], time[-1], 1400)
        image = axes.imshow([np.interp(times, time, trace) for trace in scaled], cmap="RdBu_r",
                            vmin=-1, vmax=1, aspect="auto",
                            extent=(time[0], time[-1], len(names) - 0.5, -0.5))
        figure.colorbar(image, ax=axes, pad=0.015, label="displacement over the trace's peak")
    ticks = MaxNLocator(MOST_LABELS, integer=True).tick_values(0, len(names) - 1)
    rows = [int(row) for row in ticks if 0 <= row < len(names)]
    axes.set_yticks(rows)
    axes.set_yticklabels([plain(names[row]) for row in rows])
    axes.set(xlabel="time", ylim=(len(names), -1), xlim=(time[0], time[-1]))
    return Picture("traces", "Record section",
                   f"{len(names)} receivers in the order given, each scaled to its own peak, or to "
                   f"a thousandth of the largest, {peaks.max():.3g}, if that is more.", figure)


def misfit_picture(run: Run) -> Optional[Picture]:
    if len(run.misfits) != len(run.receivers) or not any(misfit > 0 for misfit in run.misfits):
        return None
    figure, grid = panels(1, 1, 2.4)
    axes = grid[0, 0]
    axes.semilogy(range(1, len(run.misfits) + 1), run.misfits, "o", markersize=3,
                  color=ERROR_COLOUR)
    axes.set(xlabel="receiver", ylabel="misfit")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(True)
    return Picture("misfits", "Each receiver's misfit",
                   "The measured error of each trace in L², over the trace's own size.", figure)


def trace_pictures(run: Run) -> list[Optional[Picture]]:
    if not run.receivers or len(run.traces) < 2:
        return []
    time, traces = run.traces[:, 0], run.traces[:, 1:].T
    are_few = len(run.receivers) <= MOST_PANELS
    if run.other_traces is None:
        return [(separate_traces if are_few else record_section)(run.receivers, time, traces)]
    errors = traces - run.other_traces[:, 1:].T
    if are_few:
        return [traces_with_errors(run, errors)]
    beneath = replace(record_section(run.receivers, time, errors), name="trace_errors",
                      title="The traces' measured errors")
    return [record_section(run.receivers, time, traces), beneath, misfit_picture(run)]
