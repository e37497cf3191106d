"""What the error estimates cost, at degree 2 on a million DoFs, and what sampling them loses."""

from measure import ROOT, Settings, internals, pulse, row, run, run_parts, table

CASES = ((2, 512), (3, 48))


def cost() -> None:
    table("The cost of estimation", "Figure", "2D", "3D")
    residual = [{**pulse(d, 2, n, 5000), "Error estimation/Functional": "residual"} for d,
                n in CASES]
    solving = [{**pulse(d, 2, n, 2), "Error estimation/Functional": "reconstruction"} for d,
               n in CASES]
    once = [internals("evaluation", settings) for settings in residual]
    row("One `residual` evaluation, in steps",
        *(f"{f['evaluation'] / f['step']:.1f}" for f in once))
    seconds = [run(settings)["seconds"] for settings in residual]
    row("Estimation's share of 5,000 steps",
        *(f"{s['estimation'] / s['total']:.0%}" for s in seconds))
    solves = [internals("poisson", settings) for settings in solving]
    row("One Poisson solve, in steps at degree 4",
        *(f"{f['solve'] / f['step']:.0f} ({f['iterations']} iterations)" for f in solves))
    row("Memory with `reconstruction`, bytes a degree-4 DoF",
        *(f"{run(s)['bytes'] / f['high_dofs']:.0f}" for s, f in zip(solving, solves)))


def effectivity() -> None:
    table("Sharp figure ÷ true error, with `reconstruction` / `residual`", "Dimension",
          *(f"k = {degree}" for degree in range(1, 7)))
    for dimension in (1, 2, 3):
        shape = "*".join(f"sin(pi*{axis})" for axis in "xyz"[:dimension])
        cells = []
        for degree in range(1, 7):
            settings = {"Dimension": dimension, "Discretization/Degree": degree, "Time/End": 0.5,
                        "Geometry/Cells": -(-(48, 32, 12)[dimension - 1] // degree),
                        "Equation/Initial displacement": shape, "Time/Courant number": 0.5,
                        "Equation/Exact displacement": f"{shape}*cos(sqrt({dimension})*pi*t)",
                        "Mesh change/Level": "abs(x - 0.3 - t) < 0.2",
                        "Error estimation/Stride": 1 if dimension < 3 else 0}
            runs = [run({**settings, "Error estimation/Functional": functional})
                    for functional in ("reconstruction", "residual")]
            cells.append(" / ".join(f"{s['sharp']['displacement'] / s['error']['displacement']:.1f}"
                                    for s in runs))
        row(dimension, *cells)


def stride() -> None:
    table("The estimate at the automatic stride, over that at Stride = 1", "Case", "Ratio")
    for path in sorted((ROOT / "parameters").glob("*.prm")):
        common: Settings = {"Error estimation/Functional": "residual",
                            "Error estimation/Bounds": "sharp"}
        if "tolerance" in path.read_text().split():
            # Its meshes would depend on the stride, and be many times dearer at every step.
            common["Mesh change/Tolerance"] = 0.5
        sampled, full = (run({**common, "Error estimation/Stride": n}, path.stem) for n in (0, 1))
        row(path.name, f"{sampled['sharp']['displacement'] / full['sharp']['displacement']:.3f}")


if __name__ == "__main__":
    run_parts(cost, effectivity, stride)
