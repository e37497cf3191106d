"""What the receivers recorded."""

from dataclasses import replace
from typing import Optional

import numpy as np
from matplotlib.colors import SymLogNorm
from matplotlib.ticker import MaxNLocator

from .drawing import Picture, drawable, envelope, panels, plain
from .results import Array, Run

MOST_PANELS, MOST_WIGGLES, MOST_LABELS = 5, 80, 30
ERROR_COLOUR = "#d55e00"
FEWEST_SAMPLES, TAPER, DECIBELS = 16, 0.1, 60


def separate_traces(run: Run, traces: Array) -> Picture:
    names, time = run.receivers, run.traces[:, 0]
    figure, grid = panels(len(names), 1, 2.4 if len(names) == 1 else 1.45, sharex=True)
    for axes, name, trace in zip(grid[:, 0], names, traces):
        axes.plot(*envelope(time, trace), linewidth=1)
        axes.set_title(plain(name, 60), loc="right")
        axes.margins(x=0)
        axes.grid(True)
    grid[-1, 0].set_xlabel("time")
    return Picture("traces", "Traces", f"The {run.recorded} at each receiver.", figure)


def traces_with_errors(run: Run, errors: Array) -> Picture:
    time, traces = run.traces[:, 0], run.traces[:, 1:].T
    figure, grid = panels(2 * len(traces), 1, 1.1, sharex=True)
    for i, name in enumerate(run.receivers):
        above, below = grid[2 * i:2 * i + 2, 0]
        above.plot(*envelope(time, traces[i]), linewidth=1)
        above.set_title(plain(name, 60), loc="right")
        below.plot(*envelope(time, errors[i]), linewidth=1, color=ERROR_COLOUR)
        receiver = i // run.n_components
        misfit = (f", misfit {100 * run.misfits[receiver]:.3g}%" if receiver < len(run.misfits)
                  else "")
        below.set_title("its measured error" + misfit, loc="right", color=ERROR_COLOUR)
        for axes in above, below:
            axes.margins(x=0)
            axes.grid(True)
    grid[-1, 0].set_xlabel("time")
    return Picture("traces", "Traces", f"The {run.recorded} at each receiver, and beneath it, on "
                   "a scale of its own, its difference from the second solution.", figure)


def gather(run: Run, traces: Array) -> Picture:
    names, time = run.receivers, run.traces[:, 0]
    traces = np.nan_to_num(drawable(traces))
    peaks = np.abs(traces).max(axis=1, keepdims=True)
    # The floor keeps the noise at a receiver that no wave has reached from filling its column.
    scaled = traces / np.maximum(peaks, 1e-3 * peaks.max() or 1)
    figure, grid = panels(1, 1, 6.0)
    axes = grid[0, 0]
    if len(names) <= MOST_WIGGLES:
        for column, trace in enumerate(scaled):
            t, u = envelope(time, trace, 700)
            axes.plot(column + 0.8 * u, t, color="black", linewidth=0.6)
            axes.fill_betweenx(t, column, column + 0.8 * np.maximum(u, 0), linewidth=0,
                               color="#0072b2")
    else:
        times = np.linspace(time[0], time[-1], 1400)
        image = axes.imshow(np.transpose([np.interp(times, time, trace) for trace in scaled]),
                            cmap="RdBu_r", norm=SymLogNorm(0.1, vmin=-1, vmax=1), aspect="auto",
                            extent=(-0.5, len(names) - 0.5, time[-1], time[0]))
        figure.colorbar(image, ax=axes, pad=0.015, label=f"{run.recorded} over the trace's peak")
    ticks = MaxNLocator(MOST_LABELS, integer=True).tick_values(0, len(names) - 1)
    columns = [int(column) for column in ticks if 0 <= column < len(names)]
    axes.set_xticks(columns)
    axes.set_xticklabels([plain(names[column]) for column in columns], rotation=90)
    axes.set(ylabel="time", xlim=(-1, len(names)), ylim=(time[-1], time[0]))
    return Picture("traces", "Gather",
                   f"The {run.recorded} at {len(names)} receivers in the order given, each scaled "
                   f"to its own peak, or to a thousandth of the largest, {peaks.max():.3g}, if "
                   "that is more.", figure)


def gathers(run: Run, traces: Array, name: str, title: str) -> list[Picture]:
    """One for each component."""
    n = run.n_components
    return [replace(gather(replace(run, receivers=run.receivers[c::n]), traces[c::n]),
                    name=name + f"_{axis}" * (n > 1), title=title + f" along {axis}" * (n > 1))
            for c, axis in enumerate("xyz"[:n])]


def spectra(run: Run) -> Optional[Picture]:
    time, traces = run.traces[:, 0], np.nan_to_num(drawable(run.traces[:, 1:].T))
    if len(time) < FEWEST_SAMPLES or not traces.any() or not np.all(np.diff(time) > 0):
        return None
    even = np.linspace(time[0], time[-1], len(time))
    # The end of the run cuts the traces off, which would show as a floor.
    taper = np.sin(np.pi / 2 * np.minimum((even[-1] - even) / (TAPER * np.ptp(even)), 1))**2
    peak = np.abs(traces).max()
    amplitudes = np.abs(np.fft.rfft([taper * np.interp(even, time, trace / peak)
                                     for trace in traces], 2 * len(even)))
    frequencies = np.fft.rfftfreq(2 * len(even), even[1] - even[0])
    levels = 20 * np.log10(np.maximum(amplitudes / amplitudes.max(), 1e-12))
    shown = slice(2 + np.flatnonzero(levels.max(axis=0) > -DECIBELS)[-1])
    figure, grid = panels(1, 1, 2.8)
    axes = grid[0, 0]
    if len(traces) <= MOST_PANELS:
        for name, level in zip(run.receivers, levels):
            axes.plot(*envelope(frequencies[shown], level[shown]), linewidth=1,
                      label=" " + plain(name))
    else:
        axes.fill_between(frequencies[shown], levels.min(axis=0)[shown], levels.max(axis=0)[shown],
                          alpha=0.25, linewidth=0, label="all receivers")
        axes.plot(frequencies[shown], np.median(levels, axis=0)[shown], label="their median")
    axes.set(xlabel="frequency", ylabel="dB", ylim=(-DECIBELS, 3))
    axes.margins(x=0)
    axes.grid(True)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return Picture("spectra", "Spectra", f"The amplitude spectra of the {run.recorded}, relative "
                   f"to their peak. The last {TAPER:.0%} of each trace is faded out.", figure)


def misfit_picture(run: Run) -> Optional[Picture]:
    if (len(run.misfits) * run.n_components != len(run.receivers)
            or not any(misfit > 0 for misfit in run.misfits)):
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
    traces = run.traces[:, 1:].T
    are_few = len(run.receivers) < MOST_PANELS + run.n_components
    if run.other_traces is None and are_few:
        return [separate_traces(run, traces), spectra(run)]
    if run.other_traces is None:
        return [*gathers(run, traces, "traces", "Gather"), spectra(run)]
    errors = traces - run.other_traces[:, 1:].T
    if are_few:
        return [traces_with_errors(run, errors), spectra(run)]
    return [*gathers(run, traces, "traces", "Gather"),
            *gathers(run, errors, "trace_errors", "The traces' measured errors"),
            misfit_picture(run), spectra(run)]
