"""The estimate ends below the tolerance, not far below it, and above the error."""

import math
import unittest

import numpy

from runs import Results, Run, attempt, scratch

LINE = {"Dimension": 1, "Geometry/Lower corner": -10, "Geometry/Upper corner": 10,
        "Geometry/Cells": 20, "Time/End": 5, "Mesh change/Strategy": "tolerance"}
SQUARE = {"Discretization/Degree": 3, "Geometry/Cells": 4, "Mesh change/Strategy": "tolerance",
          "Mesh change/Tolerance": 0.05}
BUMP = "exp(-100*((x-0.5)^2+(y-0.5)^2))"


def pulses(*shapes):
    """Gaussians in 1D, each given by its height, sharpness, centre and direction."""
    def formulas(t):
        phases = [(h, a, f"(x-({c})-({s})*{t})", s) for h, a, c, s in shapes]
        return ("+".join(f"({h})*exp(-{a}*{z}^2)" for h, a, z, _ in phases),
                "+".join(f"({2 * a * s * h})*{z}*exp(-{a}*{z}^2)" for h, a, z, s in phases))
    keys = ("Initial displacement", "Initial velocity", "Exact displacement", "Exact velocity")
    return {f"Equation/{key}": value for key, value in zip(keys, formulas(0) + formulas("t"))}


class Tolerance(unittest.TestCase):
    def meets(self, settings, case=None, least=0.25, ranks=1):
        run = Run(case, settings, ranks)
        allowed = run["tolerance"] * math.sqrt(2 * run["energy.max"])
        estimate = max(run["sharp.displacement"], run["sharp.velocity"])
        self.assertLessEqual(estimate, allowed)
        self.assertGreater(estimate, least * allowed)
        if "error" in run.summary:
            self.assertLess(max(run["error.displacement"], run["error.velocity"]), estimate)
        return run

    def test_every_degree_and_tolerance(self):
        for degree, tolerance in ((1, 0.05), (2, 0.1), (2, 1e-3), (3, 1e-2), (4, 1e-4), (6, 1e-3)):
            with self.subTest(degree=degree, tolerance=tolerance):
                self.meets({**LINE, **pulses((1, 4, 0, 1)), "Discretization/Degree": degree,
                            "Mesh change/Tolerance": tolerance})

    def test_the_mesh_follows_the_wave(self):
        run = self.meets({**LINE, **pulses((1, 100, -7, 1)), "Time/End": 14})
        everywhere = 20 * 2 * 2**max(row["finest_level"] for row in run.history)
        self.assertLess(run["dofs.max"], 0.5 * everywhere)

    def test_velocity_alone(self):
        self.meets({**LINE, **pulses((1, 4, 0, 1), (-1, 4, 0, -1))})

    def test_pulses_of_different_widths_meet(self):
        self.meets({**LINE, **pulses((1, 1, -3, 1), (0.2, 200, 3, -1))})

    def test_a_pulse_that_falls_between_the_nodes_is_found(self):
        self.meets({**LINE, **pulses((1, 2e4, 0.37, 1)), "Time/End": 0.3,
                    "Discretization/Degree": 4})

    def test_reflection(self):
        self.meets({**LINE, **pulses((1, 4, 7, 1), (-1, 4, 13, -1)), "Time/End": 6})

    def test_with_reconstruction_the_figure_is_a_bound(self):
        run = self.meets({**LINE, **pulses((1, 4, 0, 1)), "Time/End": 2,
                          "Error estimation/Stride": 1,
                          "Error estimation/Functional": "reconstruction"})
        self.assertEqual(run["caveats"], [])

    def test_into_a_slower_layer(self):
        def wave(shape):
            return (f"if(x < 0, {shape('(x-t+3)')} + 0.6*{shape('(3-x-t)')},"
                    f" 1.6*{shape('(4*x-t+3)')})")
        u, v = wave(lambda z: f"exp(-4*{z}^2)"), wave(lambda z: f"8*{z}*exp(-4*{z}^2)")
        self.meets({**LINE, "Equation/Wave speed": "if(x < 0, 1, 0.25)", "Time/End": 7,
                    "Equation/Initial displacement": u, "Equation/Initial velocity": v,
                    "Equation/Exact displacement": u, "Equation/Exact velocity": v})

    def test_at_rest_until_a_late_source(self):
        shape, rise = "exp(-4*x^2)", "exp(-8*(t-3)^2)"
        self.meets({**LINE, "Equation/Source": f"{shape}*{rise}*(256*(t-3)^2 - 8 - 64*x^2)",
                    "Equation/Exact displacement": f"{shape}*{rise}",
                    "Equation/Exact velocity": f"-16*(t-3)*{shape}*{rise}"}, least=0.2)

    def test_nothing_happens(self):
        self.assertEqual(Run(None, LINE)["sharp.displacement"], 0)

    def test_a_point_source_keeps_its_cell(self):
        run = self.meets({**SQUARE, "Sources/Positions": "0.47, 0.52", "Sources/Frequency": 3},
                         least=0.2)
        self.assertLess(run["dofs.max"], 30_000)

    def test_a_wave_that_leaves_does_not_drive_refinement(self):
        run = self.meets({**SQUARE, "Equation/Initial displacement": BUMP, "Time/End": 2,
                          "Boundary/Default": "absorbing"})
        self.assertEqual(run["dofs.max"], run.history[0]["dofs"])
        self.assertLess(run["dofs.max"], 30_000)

    def test_the_mesh_is_coarse_again_after_the_wave_has_left(self):
        run = self.meets({**LINE, **pulses((1, 4, 7, 1)), "Time/End": 20,
                          "Boundary/Default": "absorbing"}, least=0.05)
        self.assertLess(run.history[-1]["dofs"], run["dofs.max"] / 2)

    def test_a_wave_that_enters_through_the_boundary(self):
        run = self.meets({**SQUARE, "Boundary/Dirichlet value": "exp(-60*(t-0.6-0.6*x-0.8*y)^2)"},
                         least=0.05)
        self.assertLess(run["dofs.max"], 30_000)

    def test_a_corner_is_graded_and_gets_local_steps(self):
        run = self.meets({"Mesh change/Strategy": "tolerance", "Mesh change/Level": 0,
                          "Mesh change/Tolerance": 0.03, "Geometry/Global refinements": 2,
                          "Discretization/Degree": 3, "Time/End": 1,
                          "Equation/Initial displacement":
                          "exp(-40*((x+0.4)^2+(y+0.3)^2))*(x+1)*x^2"},
                         "corner_2d")
        self.assertGreaterEqual(run["time_levels"], 3)

    def test_a_pulse_far_narrower_than_the_cells_gets_its_level_at_once(self):
        run = self.meets({**LINE, **pulses((1, 1e4, -7, 1)), "Time/End": 1,
                          "Discretization/Degree": 4, "Mesh change/Tolerance": 0.05})
        self.assertEqual(run["repeated_slabs"], 0)
        self.assertEqual(len({row["finest_level"] for row in run.history if row["time"] < 0.5}), 1)

    def test_a_standing_wave_gets_one_mesh_of_its_own_size(self):
        standing = {**SQUARE, "Equation/Initial displacement": "sin(5*pi*x)*sin(4*pi*y)"}
        sides = set()
        for tolerance in 0.05, 0.02, 0.01, 0.004:
            run = self.meets({**standing, "Mesh change/Tolerance": tolerance}, least=0.2)
            self.assertEqual(run["mesh_changes"], 0)
            sides.add(round(run.history[0]["cells"] ** 0.5))
        self.assertEqual(len(sides), 4)

    def test_a_fitted_box_keeps_its_cells_when_resumed(self):
        standing = {**SQUARE, "Equation/Initial displacement": "sin(5*pi*x)*sin(4*pi*y)",
                    "Time/End": 0.5, "Mesh change/Tolerance": 0.02}
        short = Run(None, standing)
        self.assertRegex(short.stdout, r"Cells are taken \S+ times")
        side = short.history[0]["cells"] ** 0.5
        longer = Run(None, {**standing, "Time/End": 0.55}, 2, ["--resume"], short.output)
        self.assertAlmostEqual(longer.history[-1]["cells"] ** 0.5, side, delta=side / 3)
        self.assertEqual(longer["resumed_from"], 0.5)

    def test_a_slow_layer_at_an_absorbing_face_needs_no_change(self):
        run = self.meets({"Sources/Frequency": 2}, "layers_2d", least=0.1)
        self.assertEqual(run["mesh_changes"], 0)

    def test_ranks_agree(self):
        settings = {**SQUARE, "Equation/Initial displacement": BUMP, "Time/End": 0.5}
        one, three = self.meets(settings), self.meets(settings, ranks=3)
        self.assertEqual(one["dofs.max"], three["dofs.max"])
        self.assertAlmostEqual(one["sharp.displacement"] / three["sharp.displacement"], 1, 3)

    def test_a_repeated_slab_leaves_no_trace(self):
        run = Run(None, {**LINE, "Equation/Source": "exp(-50*x^2-200*(t-2.2)^2)*sin(9*x*t)",
                         "Receivers/Positions": 1, "Output/Snapshots": 6})
        self.assertGreater(run["repeated_slabs"], 0)
        times = run.trace(0)[0]
        self.assertEqual(len(times), run["steps"] + 1)
        self.assertTrue(numpy.all(numpy.diff(times) > 0))
        self.assertTrue(numpy.all(numpy.diff([row["time"] for row in run.history]) > 0))
        self.assertEqual(len(list(run.output.glob("*.vtu"))), 6)

    def test_out_of_reach(self):
        output = scratch()
        done = attempt(None, {**LINE, **pulses((1, 4, 3, 1)), "Mesh change/Tolerance": 1e-4,
                              "Mesh change/Maximum level": 2}, output=output)
        self.assertEqual(done.returncode, 3)
        self.assertRegex(done.stderr, r"near \([23]\.\d+\).*2 levels that .*Maximum level")
        self.assertEqual(Results(output)["status"], "failed")
        self.assertTrue(Results(output).history)
