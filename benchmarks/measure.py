"""What the benchmarks share: running the programs, and printing tables."""
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Optional, Sequence

import numpy

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("LEAPWAVE_BUILD", ROOT / "build"))
ENVIRONMENT = dict(os.environ, OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")

RELEASE = "7e7abce"

Settings = dict[str, Any]
Figures = dict[str, Any]


def launcher(ranks: int) -> list[str]:
    crowded = ["--oversubscribe"] if ranks > (os.cpu_count() or 1) else []
    return ["mpirun", *crowded, "-n", str(ranks)] if ranks > 1 else []


def run(settings: Settings, case: Optional[str] = None, ranks: int = 1,
        program: Path = BUILD / "leapwave") -> Figures:
    """The summary of a run, with its peak "bytes", its process's "wall" time and its "traces"."""
    with tempfile.TemporaryDirectory() as folder:
        path = ROOT / "parameters" / f"{case}.prm" if case else Path(folder) / "case.prm"
        if not case:
            path.write_text("set Dimension = 2\n")
        words = [word for key, value in {"Output/Snapshots": 0, **settings}.items()
                 for word in ("--set", f"{key}={value}")]
        started = time.perf_counter()
        process = subprocess.Popen([*launcher(ranks), str(program), str(path), *words,
                                    "--output", f"{folder}/out", "--quiet"], env=ENVIRONMENT)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            raise SystemExit(f"leapwave failed with {settings}")
        summary = json.loads((Path(folder) / "out/summary.json").read_text())
        traces = Path(folder) / "out/receivers.csv"
        if traces.exists():
            summary["traces"] = numpy.loadtxt(traces, delimiter=",", skiprows=1, ndmin=2)
    return {**summary, "wall": wall, "bytes": 1024 * usage.ru_maxrss}


def release() -> Path:
    """The program of the last release, built once from the checkout's history."""
    folder = Path(os.environ.get("LEAPWAVE_RELEASE", BUILD / f"release-{RELEASE}"))
    if not (folder / "build/leapwave").exists():
        folder.mkdir(exist_ok=True)
        subprocess.run(["tar", "x", "-C", folder], check=True,
                       input=subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE]))
        for words in (["-S", ".", "-B", "build", "-DLEAPWAVE_TESTS=OFF",
                       "-DCMAKE_POSITION_INDEPENDENT_CODE=ON"],
                      ["--build", "build", "--target", "leapwave", "-j", str(os.cpu_count())]):
            subprocess.run(["cmake", *words], cwd=folder, stdout=sys.stderr, check=True)
    return folder / "build/leapwave"


def probe(program: str, words: Sequence[object], ranks: int = 1) -> Figures:
    command = [*launcher(ranks), str(BUILD / "benchmarks" / program), *map(str, words)]
    return dict(json.loads(subprocess.check_output(command, env=ENVIRONMENT)))


def internals(what: str, settings: Settings, ranks: int = 1) -> Figures:
    return probe("benchmark_internals", [what, *(f"{k}={v}" for k, v in settings.items())], ranks)


def pulse(dimension: int, degree: int, cells: object, steps: int, step: float = 1e-6) -> Settings:
    """So many steps of a smooth wave that fills the unit box."""
    return {"Dimension": dimension, "Discretization/Degree": degree, "Geometry/Cells": cells,
            "Equation/Initial displacement": "*".join(f"{a}*(1-{a})" for a in "xyz"[:dimension]),
            "Discretization/Initial data": "interpolation", "Error estimation/Functional": "off",
            "Time/Step": step, "Time/End": steps * step}


def step_time(summary: Figures) -> float:
    return float(summary["seconds"]["stepping"] / summary["steps"])


def table(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def run_parts(*all_parts: Callable[[], None]) -> None:
    """Those that the command line names, or else all."""
    parts = {part.__name__: part for part in all_parts}
    for name in sys.argv[1:] or parts:
        if name not in parts:
            sys.exit(f"There is no part {name}. Choose among: {', '.join(parts)}.")
        parts[name]()
