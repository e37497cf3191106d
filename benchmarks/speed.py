"""Whole time steps of the program, beside a leapfrog on deal.II's MatrixFree in the same run."""

from measure import (Figures, Settings, internals, probe, pulse, row, run, run_parts, step_time,
                     table)

# Dimension, degree, and cells a direction or refinements.
CARTESIAN = [(2, 1, 1536), (2, 2, 768), (2, 4, 384), (3, 1, 128), (3, 2, 64), (3, 4, 32)]
CURVED = [(2, 1, 9), (2, 2, 8), (2, 4, 7), (3, 1, 6), (3, 2, 5), (3, 4, 4)]
SHELL = {2: "0,0 : 0.5 : 1 : 12 : false", 3: "0,0,0 : 0.5 : 1 : 12 : false"}


def best(settings: Settings, ranks: int = 1) -> Figures:
    return min((run(settings, ranks=ranks) for _ in range(2)), key=step_time)


def compare(name: str, settings: Settings, baseline: Figures, stream: float) -> None:
    refinements = int(str(settings.get("Geometry/Global refinements", 0)))
    ours = run(settings) if refinements else best(settings)
    # Curved cells take long to set up, and a smaller mesh has the same bytes a DoF.
    layout = internals("layout", {**settings, "Geometry/Global refinements": max(refinements - 1,
                                                                                 0)})
    moved = layout["bytes"] / layout["dofs"] * ours["dofs"]["max"]
    rate, theirs = ours["dofs"]["max"] / step_time(ours), baseline["dofs"] / baseline["step"]
    row(name, f"{ours['dofs']['max'] / 1e6:.1f}", f"{rate / 1e6:.0f}", f"{theirs / 1e6:.1f}",
        f"{rate / theirs:.1f}×", f"{moved / step_time(ours) / stream:.0%}")


def kernel_table(title: str) -> float:
    stream = float(internals("bandwidth", {})["bytes_per_second"])
    table(f"{title}. One core streams {stream / 1e9:.1f} GB/s. Rates are in million DoF-steps/s.",
          "Case", "Million DoFs", "leapwave", "Baseline", "Ratio", "Share of bandwidth")
    return stream


def cartesian() -> None:
    stream = kernel_table("Cartesian cells")
    for dimension, degree, cells in CARTESIAN:
        compare(f"{dimension}D, k = {degree}", pulse(dimension, degree, cells, 300),
                probe("benchmark_baseline", [dimension, degree, cells]), stream)


def curved() -> None:
    stream = kernel_table("Curved cells and a variable wave speed")
    for dimension, degree, refinements in CURVED:
        settings = {**pulse(dimension, degree, 8, 60), "Geometry/Shape": "generator",
                    "Geometry/Generator": "hyper_shell", "Equation/Wave speed": "1 + x^2/4",
                    "Geometry/Generator arguments": SHELL[dimension],
                    "Geometry/Global refinements": refinements}
        baseline = probe("benchmark_baseline",
                         [dimension, degree, refinements, "hyper_shell", SHELL[dimension]])
        compare(f"{dimension}D, k = {degree}", settings, baseline, stream)


def rate(summary: Figures) -> float:
    return float(summary["dofs"]["max"] / step_time(summary))


def hanging() -> None:
    table("Hanging nodes, without local steps", "Case", "Cells with hanging nodes",
          "Share of the uniform rate")
    for dimension, degree, cells, period in ((2, 2, 512, 16), (2, 4, 256, 16), (3, 2, 32, 16),
                                             (3, 4, 16, 8)):
        # Refined stripes, half a period wide.
        striped = {**pulse(dimension, degree, cells, 200),
                   "Mesh change/Level": f"sin(2*pi*x*{cells / period}) > 0"}
        uniform = next(pulse(d, k, n, 200) for d, k, n in CARTESIAN
                       if (d, k) == (dimension, degree))
        row(f"{dimension}D, k = {degree}", f"{internals('layout', striped)['hanging']:.0%}",
            f"{rate(best(striped)) / rate(best(uniform)):.0%}")


def graded(dimension: int = 2) -> Settings:
    """Five time levels round the centre of the box, each with about the same number of cells."""
    radius = "sqrt(" + "+".join(f"({a}-0.5)^2" for a in "xyz"[:dimension]) + ")"
    cells, reach = {2: (256, 0.28), 3: (24, 0.34)}[dimension]
    step = {2: 0.09, 3: 0.073}[dimension] / cells
    return {**pulse(dimension, 4, cells, 40, step),
            "Mesh change/Level": f"max(0, min(4, floor(log2({reach}/{radius}))))"}


def local_steps() -> None:
    table("Local time steps", "Figure", "Measured")
    settings = graded()
    local, pair = best(settings), best(settings, ranks=2)
    plain = best({**settings, "Local time stepping/Form": "off",
                  "Time/Step": local["time_step"] / 16})
    work = plain["dof_updates"] / local["dof_updates"]
    time = plain["seconds"]["stepping"] / local["seconds"]["stepping"]
    row(f"Time saved over work saved, {local['time_levels']} levels",
        f"{time:.1f}× over {work:.1f}×: {time / work:.0%}")
    row("Two ranks over one", f"{step_time(local) / step_time(pair):.2f}×")


def whole_runs() -> None:
    table("Whole runs", "Figure", "Measured")
    for dimension, few, many in ((2, 384, 1216), (3, 32, 70)):
        small, large = best(pulse(dimension, 4, few, 300)), run(pulse(dimension, 4, many, 300))
        row(f"Cost a DoF and step at ten times the size, {dimension}D, k = 4",
            f"{rate(small) / rate(large):.2f}×")
    plain = pulse(2, 4, 384, 300)
    forced = {**plain, "Equation/Source": "sin(pi*x)*exp(-y^2)*cos(9*t)"}
    row("A step with a product source, over one without",
        f"{step_time(best(forced)) / step_time(best(plain)):.2f}×")


def set_up_and_memory() -> None:
    table("Set-up, and peak memory with the estimator, at k = 4", "Case", "Million DoFs",
          "Set-up", "Bytes a DoF", "Without the libraries")
    estimator = {"Error estimation/Functional": "residual"}
    for dimension, sizes in ((2, (500, 1000)), (3, (40, 64))):
        empty = run({**pulse(dimension, 4, 2, 3), **estimator})["bytes"]
        for cells in sizes:
            large = run({**pulse(dimension, 4, cells, 3), **estimator})
            dofs = large["dofs"]["max"]
            row(f"{dimension}D", f"{dofs / 1e6:.1f}", f"{large['seconds']['setup']:.1f} s",
                f"{large['bytes'] / dofs:.0f}", f"{(large['bytes'] - empty) / dofs:.0f}")


def receivers() -> None:
    table("A thousand receivers on a million DoFs, over 2,000 steps", "Added to", "Measured")
    plain = {**pulse(2, 4, 250, 2000), "Error estimation/Functional": "residual"}
    line = "; ".join(f"{(i + 0.5) / 1000}, {(i * 0.618) % 1}" for i in range(1000))
    # In turns, so that a slow minute of the machine hits both.
    pairs = [[run(case)["seconds"] for case in (plain, {**plain, "Receivers/Positions": line})]
             for _ in range(5)]
    for name, parts in (("The whole run", ["total"]),
                        ("Its steps and output alone", ["stepping", "output"])):
        without, added = (min(sum(seconds[part] for part in parts) for seconds in runs)
                          for runs in zip(*pairs))
        row(name, f"{added / without - 1:+.0%}")


def messages() -> None:
    table("Messages of the busiest of 8 ranks in one substep, 3D, k = 4", "Time level",
          "Substeps a step", "DoFs", "Messages", "Values")
    found = internals("layout", graded(3), ranks=8)
    for level in range(int(found["levels"])):
        row(level, 2 ** max(level - 1, 0),
            *(int(found[f"{name}_{level}"]) for name in ("slots", "messages", "values")))


if __name__ == "__main__":
    run_parts(cartesian, curved, hanging, local_steps, whole_runs, set_up_and_memory, receivers,
              messages)
