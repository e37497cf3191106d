"""The command line, and the order of the page."""

import argparse
import re
import sys
from pathlib import Path
from typing import Optional

import numpy as np

from . import history_figures
from .field_figures import field_pictures
from .folder import save
from .page import Page
from .results import ReportError, Study, read_run, read_study
from .section import Plane
from .study_figures import convergence_picture, convergence_rows, quantities
from .survey_figures import survey_pictures
from .trace_figures import trace_pictures
from .verdict import add_ending, add_facts, add_measured, add_verdict, add_warnings


def add_study(page: Page, study: Study) -> None:
    if picture := convergence_picture(study):
        page.picture(picture)
    for title, group in quantities(study).items():
        page.paragraph(title + ":")
        page.table(convergence_rows(study, group))
    page.paragraph(f"The rest of this page shows {study.last.directory.name}.")


def report_of(directory: Path, plane: Optional[Plane] = None) -> Page:
    if not any((directory / name).is_file()
               for name in ("summary.json", "history.csv", "parameters.prm", "study.csv")):
        raise ReportError(f"{directory} holds no results of leapwave. Give the Output directory "
                          "of a run, such as output/CASE.")
    study = read_study(directory) if (directory / "study.csv").exists() else None
    run = study.last if study else read_run(directory)
    try:
        fields = field_pictures(run, plane)
    except ValueError as error:
        fields = []
        run.problems.append(str(error))

    name = directory.resolve().name
    page = Page(f"leapwave: {name}" + (f", a study up to {run.directory.name}" if study else ""))
    add_ending(page, run)
    add_measured(page, run)
    add_verdict(page, run)
    add_warnings(page, run)
    if run.problems:
        page.open_box("trouble", "Some results are left out")
        page.items(run.problems)
        page.close_box()
        print(*(f"Warning: {problem}" for problem in run.problems), sep="\n", file=sys.stderr)
    if study:
        add_study(page, study)
    add_facts(page, run)
    model, maps = survey_pictures(run, plane)
    for picture in [model, *fields, maps, *trace_pictures(run), history_figures.error_picture(run),
                    history_figures.indicator_picture(run, "sharp"),
                    history_figures.indicator_picture(run, "published"),
                    history_figures.size_picture(run), history_figures.energy_picture(run),
                    history_figures.wall_time_picture(run)]:
        if picture:
            page.picture(picture)
    if run.parameters:
        page.listing("Parameters", run.parameters)
    return page


def parse_plane(text: str) -> Plane:
    match = re.fullmatch(r"\s*([xyz])\s*=\s*([-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?)\s*", text.lower())
    if not match:
        raise argparse.ArgumentTypeError(f'"{text}" is not a plane such as z=0.5')
    return Plane("xyz".index(match[1]), float(match[2]))


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="leapwave-report",
        description="Writes OUT/report.html, and its pictures as PNG and PDF in OUT/report/.")
    parser.add_argument("directory", type=Path, metavar="OUT",
                        help="the output directory of a run or a study, finished or not")
    parser.add_argument("--slice", type=parse_plane, metavar="z=0.5",
                        help="the plane to show in 3D (default: through the wave's peak)")
    parser.add_argument("--to", type=Path, metavar="DIR", help="write there instead of in OUT")
    options = parser.parse_args()
    try:
        with np.errstate(all="ignore"):  # A failed run's numbers overflow.
            page = report_of(options.directory, options.slice)
        print(f"Report: {save(page, options.to or options.directory).resolve()}")
    except ReportError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"Error: cannot write the report: {error}. Choose another directory with --to.",
              file=sys.stderr)
        return 3
    return 0
