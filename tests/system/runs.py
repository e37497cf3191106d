"""Runs the program as a user would, and reads what it wrote."""

import csv
import functools
import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy

ROOT = Path(__file__).resolve().parents[2]
PARAMETERS = ROOT / "parameters"
LEAPWAVE = Path(os.environ.get("LEAPWAVE", ROOT / "build/leapwave")).resolve()
MPIEXEC = os.environ.get("MPIEXEC", "mpirun")

_SCRATCH = tempfile.TemporaryDirectory(prefix="leapwave-test-")
_DEFAULTS = Path(_SCRATCH.name) / "defaults.prm"
_DEFAULTS.write_text("set Dimension = 2\n")


def scratch():
    """A new, empty folder that lasts until the tests end."""
    return Path(tempfile.mkdtemp(dir=_SCRATCH.name))


def contents(folder):
    """The bytes of every file below the folder."""
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def command(case, settings=None, ranks=1, flags=(), output=None):
    """`case` is a Path, the stem of a file in parameters/, or None for the defaults."""
    if case is None:
        case = _DEFAULTS
    elif not isinstance(case, Path):
        case = PARAMETERS / f"{case}.prm"
    words = [MPIEXEC, "-n", ranks] if ranks > 1 else []
    words += [LEAPWAVE, case, "--output", output or scratch(), *flags]
    for key, value in {"Output/Snapshots": 0, **(settings or {})}.items():
        words += ["--set", f"{key}={value}"]
    return [str(word) for word in words]


def attempt(case, settings=None, ranks=1, flags=(), output=None, **options):
    """A run that may fail. `options` go to subprocess.run."""
    return subprocess.run(command(case, settings, ranks, flags, output), check=False,
                          capture_output=True, encoding="utf-8", errors="replace", **options)


def read_table(path):
    """The rows of a CSV file as dicts of floats. An empty field is NaN."""
    with open(path, encoding="utf-8", newline="") as file:
        return [{name: float(value or "nan") for name, value in row.items()}
                for row in csv.DictReader(file)]


class Results:
    """An output folder. `results["sharp.displacement"]` is a member of its summary."""

    def __init__(self, output):
        self.output = Path(output)

    def __getitem__(self, path):
        return functools.reduce(dict.__getitem__, path.split("."), self.summary)

    @functools.cached_property
    def summary(self):
        return json.loads((self.output / "summary.json").read_text(encoding="utf-8"))

    @functools.cached_property
    def history(self):
        return read_table(self.output / "history.csv")

    @functools.cached_property
    def receivers(self):
        """A row for each step: the time, then each receiver's displacement."""
        return numpy.loadtxt(self.output / "receivers.csv", delimiter=",", skiprows=1, ndmin=2,
                             encoding="utf-8")

    def trace(self, i):
        """The times and displacements of receiver i, counted from 0, as two arrays."""
        return self.receivers[:, 0], self.receivers[:, i + 1]


class Run(Results):
    """A run that must end with status 0."""

    def __init__(self, case, settings=None, ranks=1, flags=(), output=None):
        super().__init__(output or scratch())
        done = attempt(case, settings, ranks, flags, self.output)
        self.stdout, self.stderr = done.stdout, done.stderr
        if done.returncode != 0:
            raise AssertionError(f"status {done.returncode} from {done.args}\n"
                                 f"{done.stdout}{done.stderr}")
