"""Reads an output directory, whose run may have failed or may still be writing."""

import csv
import json
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Optional, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Columns = dict[str, Array]
Value = TypeVar("Value")

FORMAT = 1


class ReportError(Exception):
    """The message says what is wrong and what to do."""


@dataclass
class Run:
    directory: Path
    summary: dict[str, Any] = field(default_factory=dict)
    history: Columns = field(default_factory=dict)
    receivers: list[str] = field(default_factory=list)
    # Time, then a column for each name.
    traces: Array = field(default_factory=lambda: np.zeros((0, 1)))
    # The second solution's traces at the same times, and each receiver's misfit to it.
    other_traces: Optional[Array] = None
    misfits: list[float] = field(default_factory=list)
    snapshots: list[tuple[float, Path]] = field(default_factory=list)
    parameters: str = ""
    # layout.json, and the maps by name.
    layout: dict[str, Any] = field(default_factory=dict)
    maps: dict[str, Array] = field(default_factory=dict)
    # Whether the traces are still the steps' own, from which the run will derive those asked for.
    has_raw_traces: bool = False
    # One line for each file that could not be read.
    problems: list[str] = field(default_factory=list)

    @property
    def status(self) -> str:
        return str(self.summary.get("status", "running"))

    @property
    def caveats(self) -> list[str]:
        caveats = [str(caveat) for caveat in self.summary.get("caveats", [])]
        if self.status not in ("completed", "interrupted"):
            caveats.append("The run has not reached its end, so these numbers are not final.")
        return caveats

    @property
    def warnings(self) -> list[str]:
        """Older summaries have none."""
        return [str(warning) for warning in self.summary.get("warnings") or []]

    @property
    def kind(self) -> str:
        """What the computed figures may be called."""
        return "estimate" if self.caveats else "bound"

    def setting(self, name: str) -> str:
        found = re.search(rf"^\s*set {name}\s*= *(.*?)\s*$", self.parameters, re.MULTILINE)
        return found[1].lower() if found else ""

    @property
    def unknown(self) -> str:
        """What u is."""
        return "pressure" if self.setting("Physics") == "acoustic" else "displacement"

    @property
    def n_components(self) -> int:
        """Each receiver has so many columns."""
        return int(self.setting("Dimension") or 2) if self.setting("Physics") == "elastic" else 1

    @property
    def stations(self) -> list[str]:
        """The receivers' own names, without a component's ending."""
        n = self.n_components
        return [name.removesuffix(".x" if n > 1 else "") for name in self.receivers[::n]]

    @property
    def rate(self) -> str:
        """What u_t is."""
        return "rate of pressure" if self.unknown == "pressure" else "velocity"

    @property
    def recorded(self) -> str:
        is_rate = self.setting("Quantity") == "velocity" and not self.has_raw_traces
        return self.rate if is_rate else self.unknown

    def number(self, path: str) -> Optional[float]:
        """A finite figure of summary.json, such as "dofs.max"."""
        value: Any = self.summary
        for key in path.split("."):
            value = value.get(key) if isinstance(value, dict) else None
        return value if isinstance(value, (int, float)) and math.isfinite(value) else None

    def largest(self, path: str) -> Optional[float]:
        """A figure of the whole run, from history.csv while summary.json may lag behind."""
        if self.status != "running" and self.number(path) is not None:
            return self.number(path)
        name = {"steps": "step"}.get(path, path.removesuffix(".max").replace(".", "_"))
        values = self.history.get(name, np.zeros(0))
        values = values[np.isfinite(values)]
        return float(values.max()) if values.size else None


def read_table(path: Path) -> tuple[list[str], Array]:
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        names: list[str] = next(csv.reader([file.readline()]), [])
        # A last line without its end was cut off.
        rows = [np.array([word or "nan" for word in line.rstrip("\r\n").split(",")], dtype=float)
                for line in file if line.endswith("\n") and line.strip()]
    if not names or any(len(row) != len(names) for row in rows):
        raise ValueError("its rows do not match its header")
    values = np.array(rows).reshape(len(rows), len(names))
    values[~np.isfinite(values)] = np.nan
    return names, values


def read_columns(path: Path, required: str = "time") -> Columns:
    names, values = read_table(path)
    if required not in names:
        raise ValueError(f"it has no column {required}")
    return dict(zip(names, values.T)) if len(values) else {}


def read_summary(path: Path) -> dict[str, Any]:
    summary = json.loads(path.read_text(encoding="utf-8"))
    if not isinstance(summary, dict) or not isinstance(summary.get("format"), int):
        raise ValueError("it is not a leapwave summary")
    if summary["format"] > FORMAT:
        raise ReportError(f"{path} has format {summary['format']}, and this leapwave-report "
                          f"reads format {FORMAT}. Use the one that came with that leapwave.")
    return summary


def read_misfits(path: Path) -> list[float]:
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        return [float(row[-1]) for row in list(csv.reader(file))[1:] if row]


def read_layout(path: Path) -> dict[str, Any]:
    layout = json.loads(path.read_text(encoding="utf-8"))
    if not isinstance(layout, dict) or layout.get("format") != FORMAT:
        return {}  # It is someone else's.
    try:
        dimension = len(layout["lower"])
        shapes = {"lower": [-1], "upper": [dimension], "layer_widths": [dimension, 2],
                  "sources": [-1, dimension], "receivers": [-1, dimension]}
        return {name: np.array(layout[name], dtype=float).reshape(shapes[name]) for name in shapes}
    except (KeyError, TypeError) as error:
        raise ValueError(f"{error} is missing or damaged") from error


def read_map(path: Path) -> Optional[Array]:
    try:
        return np.asarray(np.load(path, mmap_mode="r"))
    except EOFError as error:
        raise ValueError("it is empty") from error


def read_series(path: Path) -> list[tuple[float, Path]]:
    entries = re.findall(r'timestep="([^"]+)" file="([^"/]+)"', path.read_text(encoding="utf-8"))
    return [(float(time), path.parent / name) for time, name in entries]


def read_run(directory: Path) -> Run:
    run = Run(directory)

    def attempt(name: str, reader: Callable[[Path], Value], otherwise: Value) -> Value:
        try:
            return reader(directory / name)
        except FileNotFoundError:
            pass
        except (OSError, ValueError, csv.Error) as error:
            run.problems.append(f"{name} could not be read: {error}.")
        return otherwise

    run.summary = attempt("summary.json", read_summary, {})
    run.history = attempt("history.csv", read_columns, {})
    run.has_raw_traces = not (directory / "receivers.csv").exists()
    own, second = (("receiver_steps.csv", "companion_steps.csv") if run.has_raw_traces
                   else ("receivers.csv", "companion.csv"))
    names, run.traces = attempt(own, read_table, (["time"], run.traces))
    # The solver puts an apostrophe before what a spreadsheet would take for a formula.
    run.receivers = [re.sub(r"'(?=[=+\-@])", "", name) for name in names[1:]]
    other_names, other = attempt(second, read_table, ([""], run.traces))
    if other_names == names:
        # While the run goes on, one file may be a little ahead.
        n_rows = min(len(other), len(run.traces))
        run.traces, run.other_traces = run.traces[:n_rows], other[:n_rows]
    run.misfits = attempt("receiver_errors.csv", read_misfits, [])
    run.snapshots = attempt("solution.pvd", read_series, [])
    run.parameters = attempt("parameters.prm", lambda p: p.read_text("utf-8", "replace"), "")
    run.layout = attempt("layout.json", read_layout, {})
    for name in ("peak", "rms") if run.layout and run.setting("Grid") else ():
        if (values := attempt(f"{name}.npy", read_map, None)) is not None:
            run.maps[name] = values
    return run


@dataclass
class Study:
    # study.csv, which is empty until a run has ended.
    table: Columns
    # The finest run, or the one in which the study stopped.
    last: Run

    @property
    def kind(self) -> str:
        return "estimate" if np.any(self.table.get("caveats", 1)) else "bound"


def read_study(directory: Path) -> Study:
    try:
        table = read_columns(directory / "study.csv", "run")
    except (OSError, ValueError, csv.Error) as error:
        raise ReportError(f"{directory / 'study.csv'} could not be read: {error}.") from error
    n_listed = len(table.get("run", []))
    last = read_run(directory / f"run-{max(n_listed, 1)}")
    for number in range(max(n_listed, 1) + 1, 100):
        if last.status != "completed" or not (directory / f"run-{number}").is_dir():
            break
        following = read_run(directory / f"run-{number}")
        # A completed run beyond the table's end is left over from a longer study.
        if n_listed and following.status == "completed":
            break
        last = following
    return Study(table, last)
