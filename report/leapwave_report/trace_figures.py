"""What the receivers recorded."""

from typing import Optional

import numpy as np
from matplotlib.ticker import MaxNLocator

from .drawing import Picture, drawable, envelope, panels, plain
from .results import Array, Run

MOST_PANELS, MOST_WIGGLES, MOST_LABELS = 5, 80, 30


def separate_traces(names: list[str], time: Array, traces: Array) -> Picture:
    figure, grid = panels(len(names), 1, 2.4 if len(names) == 1 else 1.45, sharex=True)
    for axes, name, trace in zip(grid[:, 0], names, traces):
        axes.plot(*envelope(time, trace), linewidth=1)
        axes.set_title(plain(name, 60), loc="right")
        axes.margins(x=0)
        axes.grid(True)
    grid[-1, 0].set_xlabel("time")
    return Picture("traces", "Traces", "The displacement at each receiver.", figure)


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


def trace_picture(run: Run) -> Optional[Picture]:
    if not run.receivers or len(run.traces) < 2:
        return None
    draw = separate_traces if len(run.receivers) <= MOST_PANELS else record_section
    return draw(run.receivers, run.traces[:, 0], run.traces[:, 1:].T)
