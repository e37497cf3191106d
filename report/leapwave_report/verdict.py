"""The top of the page: how the run ended and how far its result can be trusted."""

import math
from typing import Optional

from .page import Page
from .results import Run

REFINE = "refine the mesh where the wave is, or raise the Degree"
REMEDIES = {
    "initial": "refine the mesh where the initial data vary, or raise the Degree",
    "space": REFINE,
    "elliptic": REFINE,
    "time": "shorten the time step, with Step or Courant number",
    "data": "shorten the time step, and refine the mesh where the Source varies",
    "mesh change": "change the mesh less often, or keep the wave inside the refined region"}
# The terms of each displacement bound, grouped as in the solver's closing table.
PARTS = {
    "sharp": {"initial": ["initial"], "space": ["space"], "time": ["time"], "data": ["data"],
              "mesh change": ["mesh_change"], "elliptic": ["elliptic_displacement"]},
    "published": {"initial": ["initial"], "elliptic": ["epsilon0"], "space": 2 * ["alpha1"],
                  "time": 2 * ["alpha0", "theta0", "theta1"], "data": 2 * ["delta"],
                  "mesh change": 2 * ["mu0", "mu1", "mu2"]}}
ENDINGS = {
    "failed": ("The run failed", "What follows is what it wrote until then."),
    "interrupted": ("The run was stopped", "Continue it with --resume."),
    "running": ("The run has not finished", "It is still going, or it was killed. In that case "
                "--resume continues it from its last checkpoint.")}


def shown(value: Optional[float], form: str) -> str:
    return "–" if value is None else format(value, form)


def relative(run: Run, value: Optional[float]) -> str:
    """As a share of the solution's largest energy norm."""
    energy = run.largest("energy.max")
    if value is None or not energy:
        return "–"
    percent = 100 * value / math.sqrt(2 * energy)
    return f"{percent:,.0f}%" if 100 <= percent < 1e7 else f"{percent:.3g}%"


def error_rows(run: Run, blocks: list[str]) -> list[list[str]]:
    rows = [["", "true error", run.kind, "ratio", "relative"]]
    for block in blocks or [""]:
        for field, name, norm in (("displacement", run.unknown, "energy"),
                                  ("velocity", run.rate, "L²")):
            staggered = "staggered_" if (block, field) == ("published", "velocity") else ""
            error, estimate = (run.largest(f"error.{staggered}{field}"),
                               run.largest(f"{block}.{field}"))
            rows.append([f"{name}, {norm} norm" + (" (published)" if block == "published" else ""),
                         shown(error, ".3e"), shown(estimate, ".3e"),
                         shown(estimate / error if error and estimate is not None else None, ".2f"),
                         relative(run, estimate)])
    return rows


def largest_part(run: Run, block: str) -> Optional[str]:
    parts = {part: sum(run.largest(f"{block}.{term}") or 0 for term in terms)
             for part, terms in PARTS[block].items()}
    name = max(parts, key=parts.__getitem__)
    if parts[name] <= 0:
        return None
    finding = f"The {name} part is the largest, with {parts[name] / sum(parts.values()):.0%}."
    if run.status == "failed":  # Its message has the remedy.
        return finding
    remedy = "lower the Tolerance" if run.number("tolerance") else REMEDIES[name]
    return f"{finding} To reduce it, {remedy}."


def add_ending(page: Page, run: Run) -> None:
    if run.status == "completed":
        return
    heading, advice = ENDINGS.get(run.status, (f"The run's status is {run.status}", ""))
    time = run.largest("time")
    page.open_box("trouble", heading + ("" if time is None else f", at t = {time:.6g}"))
    if run.summary.get("message"):
        page.paragraph(str(run.summary["message"]))
    page.paragraph(advice)
    page.close_box()


def add_measured(page: Page, run: Run) -> None:
    distance, misfit = run.largest("measured.displacement"), run.number("measured.traces")
    if distance is None and misfit is None:
        return
    page.open_box("estimate", f"Measured error: {distance:.3g}" if distance is not None
                  else f"Measured misfit of the traces: {100 * (misfit or 0):.3g}%")
    lower, upper = run.largest("measured.lower"), run.largest("measured.upper")
    if lower is not None and upper is not None:
        page.paragraph(f"The {run.unknown}'s true error in the energy norm is estimated to lie "
                       f"between {lower:.3e} and {upper:.3e}.")
        rows = error_rows(run, ["measured"])
        rows[0][2] = "measured"
        page.table(rows)
    if misfit is not None:
        worst = [name for name, own in zip(run.stations, run.misfits) if own == max(run.misfits)]
        page.paragraph(f"The worst trace{f', at {worst[0]},' if worst else ''} has a misfit of "
                       f"{100 * misfit:.3g}%.")
    if tolerance := run.number("measured.tolerance"):
        page.paragraph(f"The traces' tolerance was {100 * tolerance:.3g}%.")
    page.paragraph("A measured error is the distance to a second solution. It cannot show what "
                   "both share: errors of the geometry and of the model, and echoes from open "
                   "boundaries.")
    page.close_box()


def add_verdict(page: Page, run: Run) -> None:
    blocks = [block for block in PARTS if run.largest(f"{block}.displacement") is not None]
    if blocks:
        estimate = run.largest(f"{blocks[0]}.displacement")
        page.open_box(run.kind, f"Error {run.kind}: {estimate:.3g}")
        claim = "is estimated at" if run.caveats else "is at most"
        share = relative(run, estimate)
        page.paragraph(f"The {run.unknown}'s error in the energy norm {claim} {estimate:.3g}" +
                       ("." if share == "–" else f", or {share} of the solution's largest norm."))
        if tolerance := run.number("tolerance"):
            page.paragraph(f"The tolerance was {100 * tolerance:.3g}%.")
        if advice := largest_part(run, blocks[0]):
            page.paragraph(advice)
    else:
        page.open_box("neutral", "No error estimate")
        page.paragraph("Choose a Functional under Error estimation to get one."
                       if run.status == "completed" else "The run has not written one.")
    if blocks or any(run.largest(f"error.{field}") for field in ("displacement", "velocity")):
        page.table(error_rows(run, blocks))
    if run.caveats and (blocks or run.status == "completed"):
        page.paragraph("These are estimates, not guaranteed:" if blocks else "Caveats:")
        page.items(run.caveats)
    page.close_box()


def add_warnings(page: Page, run: Run) -> None:
    if not run.warnings:
        return
    page.open_box("estimate", "Warnings")
    page.paragraph("The set-up is doubtful in ways that the error estimate may not show:")
    page.items(run.warnings)
    page.close_box()


def add_facts(page: Page, run: Run) -> None:
    facts = {"dimension": run.number("dimension"), "degree": run.number("degree"),
             "order in time": run.number("order"), "ranks": run.number("ranks"),
             "steps": run.largest("steps"),
             "most DoFs": run.largest("dofs.max"), "time levels": run.largest("time_levels"),
             "mesh changes": run.largest("mesh_changes")}
    columns = [(name, f"{value:,.0f}") for name, value in facts.items() if value is not None]
    if (resumed := run.number("resumed_from")) is not None:
        columns.append(("resumed from", f"t = {resumed:.6g}"))
    if columns:
        page.table([list(row) for row in zip(*columns)])
