"""Runs the paper's experiment in several variants. Arguments: SOLVER CASE.prm DIRECTORY."""

import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from leapwave_report.folder import save
from leapwave_report.page import Page
from leapwave_report.results import ReportError, Run, Study, read_run, read_study

from paper_figures import Side, pictures

N_RUNS = 5
# The nearest that equal cells come to the paper's h = 0.3, with its Δt = 0.52 h.
COARSE = ("Geometry/Cells=67", f"Time/Step={0.52 * 20 / 67}", "Output/Snapshots=100")
METHOD = ("Form", "Levels", "Damping", "Interval", "Transfer", "Bounds", "Stride")
EVERY_STEP = "Error estimation/Stride=1"
GUARANTEED = "Error estimation/Functional=reconstruction"


@dataclass(frozen=True)
class Variant:
    name: str
    title: str
    # The block of its results that holds its bound.
    block: str
    # The keys of the paper's case that go back to their defaults.
    reset: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()


PAPER = Variant("paper", "The paper's choices", "published")
DEFAULTS = Variant("defaults", "Our defaults", "sharp", METHOD, (EVERY_STEP,))
VARIANTS = [
    PAPER, Variant("paper-guaranteed", "… with reconstruction", "published", (), (GUARANTEED,)),
    DEFAULTS, Variant("defaults-guaranteed", "… with reconstruction", "sharp", METHOD,
                      (EVERY_STEP, GUARANTEED)),
    Variant("all-defaults", "… with default degree and Δt", "sharp", (*METHOD, "Degree", "Step"))]


@dataclass
class Experiment:
    solver: str
    case: str
    directory: Path

    def solve(self, variant: Variant, name: str, settings: tuple[str, ...], *options: str) -> Path:
        print(f"Running {name}", flush=True)
        text = self.case
        for key in variant.reset:
            text = re.sub(rf"(?m)^ *set {key} *=.*$", "", text)
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".prm") as file:
            print(text, file=file, flush=True)
            subprocess.run([self.solver, file.name, "--quiet", f"--output={self.directory / name}",
                            *(f"--set={setting}" for setting in variant.settings + settings),
                            *options], check=True)
        return self.directory / name

    def study(self, variant: Variant) -> Study:
        return read_study(self.solve(variant, variant.name, (), f"--study={N_RUNS}"))

    def coarse_run(self, variant: Variant) -> Run:
        return read_run(self.solve(variant, f"{variant.name}-coarse", COARSE))


def comparison(studies: dict[Variant, Study]) -> list[list[str]]:
    rows = [["", "DoFs", "true error", "order", "figure", "order", "ratio", "kind"]]
    for variant, study in studies.items():
        figure = f"{variant.block}_displacement"
        columns = {"dofs": ".0f", "error_displacement": ".3e", "error_displacement_order": ".2f",
                   figure: ".3e", f"{figure}_order": ".2f", f"{figure}_ratio": ".2f"}
        rows.append([variant.title,
                     *(format(study.table[name][-1], form) for name, form in columns.items()),
                     f"{variant.block} {study.kind}"])
    return rows


def reproduce(experiment: Experiment) -> Path:
    studies = {variant: experiment.study(variant) for variant in VARIANTS}
    sides = [Side(variant.title, variant.block, experiment.coarse_run(variant), studies[variant],
                  read_run(experiment.directory / variant.name / "run-1"))
             for variant in (PAPER, DEFAULTS)]
    page = Page("leapwave: the experiment of Grote, Lakkis and Santos")
    page.paragraph("A Gaussian pulse crosses (−10, 10) under a window of halved cells. Each figure "
                   "of the paper has its counterpart on the left. On the right are leapwave's "
                   "default local steps, transfer and estimate, with the same linear elements, "
                   "base mesh and time step.")
    page.paragraph("The displacement's error in the energy norm, on the finest mesh:")
    rows = comparison(studies)
    page.table(rows)
    for title, *cells, kind in rows:
        print(f"{title:29}", *(f"{cell:>10}" for cell in cells), "", kind)
    for picture in pictures(sides):
        page.picture(picture)
    return save(page, experiment.directory)


def main() -> int:
    solver, case, directory = sys.argv[1:]
    try:
        page = reproduce(Experiment(solver, Path(case).read_text("utf-8"), Path(directory)))
    except subprocess.CalledProcessError as error:
        return error.returncode  # The solver has said why.
    except (ReportError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    print(f"Report: {page.resolve()}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
