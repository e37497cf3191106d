"""The figure falls under refinement, and the companion measures the error."""

import csv
import math
import unittest

import numpy

from runs import Run, attempt, scratch
from solutions import green_2d, ricker

SHOT = {"Geometry/Lower corner": -4, "Geometry/Upper corner": 6, "Geometry/Cells": 20,
        "Sources/Positions": "0.05, 0.1", "Sources/Frequency": 1, "Time/End": 4.5,
        "Discretization/Degree": 4, "Receivers/Positions": "near: 1.05, 0.1; far: 2.05, 1.6"}
SINGULAR = "(x^2+y^2)^(1/3)*sin(2/3*mod(atan2(y, x) - pi/2 + 1e-12, 2*pi))"
CORNER = {"Geometry/Shape": "generator", "Geometry/Generator": "hyper_L", "Time/End": 0.4,
          "Geometry/Generator arguments": "-1 : 1 : false", "Discretization/Initial data": "ritz",
          "Equation/Initial displacement": SINGULAR, "Equation/Exact displacement": SINGULAR,
          "Boundary/Dirichlet value": SINGULAR}
MODE = "sin(pi*x)*sin(2*pi*y)*cos(sqrt(5)*pi*t)"
MOVING = {"Equation/Initial displacement": MODE, "Equation/Exact displacement": MODE,
          "Mesh change/Level": "(x - 0.3 - t/2)^2 + (y - 0.4)^2 < 0.05", "Time/Step": 0.02,
          "Mesh change/Interval": 5, "Time/End": 0.6, "Receivers/Positions": "0.3, 0.6",
          "Error estimation/Companion": 2}
BOX_WAVELET = {**SHOT, "Sources/Wavelet": "formula", "Sources/Frequency": "",
               "Sources/Formula": "t > 0.5 && t < 1.5"}


def order(coarse, fine):
    return math.log2(coarse["sharp.displacement"] / fine["sharp.displacement"])


def listed_misfits(run):
    with open(run.output / "receiver_errors.csv", encoding="utf-8", newline="") as file:
        return {row["name"]: float(row["misfit"]) for row in csv.DictReader(file)}


class FallingFigure(unittest.TestCase):
    def test_with_the_default_wavelet(self):
        coarse, fine = (Run(None, {**SHOT, "Geometry/Cells": n}) for n in (80, 160))
        self.assertGreater(order(coarse, fine), 3)
        self.assertEqual(fine["warnings"], [])
        self.assertEqual(fine.receivers[0, 0], 0)

    def test_a_file_that_fixes_its_step_still_starts_from_rest(self):
        at_source = {**SHOT, "Receivers/Positions": "0.05, 0.1", "Time/End": 0.2, "Time/Step": 0.02}
        self.assertEqual(Run(None, at_source).receivers[0, 1], 0)
        self.assertLess(Run(None, {**at_source, "Time/Order": 2}).receivers[0, 1], 0)

    def test_at_a_singular_corner(self):
        for functional in "residual", "reconstruction":
            coarse, fine = (Run(None, {**CORNER, "Geometry/Global refinements": n,
                                       "Error estimation/Functional": functional}) for n in (3, 4))
            self.assertAlmostEqual(order(coarse, fine), 2 / 3, delta=0.1)
            self.assertTrue(1 < fine["sharp.displacement"] / fine["error.displacement"] < 10)

    def test_with_a_wave_that_comes_in_through_the_boundary(self):
        wave = "sin(9*(t - 0.6*x - 0.8*y))"
        coarse, fine = (Run(None, {
            "Geometry/Cells": n, "Discretization/Degree": 3, "Boundary/Dirichlet value": wave,
            "Equation/Initial displacement": wave, "Equation/Exact displacement": wave,
            "Equation/Initial velocity": "9*cos(9*(0.6*x + 0.8*y))"}) for n in (8, 16))
        self.assertAlmostEqual(order(coarse, fine), 3, delta=0.5)
        self.assertTrue(1 < fine["sharp.displacement"] / fine["error.displacement"] < 20)

    def test_abrupt_data_are_named(self):
        self.assertIn("abrupt", " ".join(Run(None, BOX_WAVELET)["warnings"]))
        for strategy in "tolerance", "traces":
            done = attempt(None, {**BOX_WAVELET, "Mesh change/Strategy": strategy})
            self.assertEqual(done.returncode, 2)
            self.assertRegex(done.stderr, "wavelet is abrupt.*Smooth it")
        done = attempt(None, {"Boundary/Dirichlet value": "(t > 0.2)*(x < 0.01)",
                              "Mesh change/Strategy": "tolerance"})
        self.assertIn("Dirichlet value is abrupt", done.stderr)

    def test_a_figure_of_unresolved_frequencies_is_named(self):
        run = Run(None, {"Dimension": 1, "Geometry/Cells": 400, "Discretization/Degree": 4,
                         "Sources/Positions": 0.5, "Sources/Frequency": 5, "Sources/Delay": 0.15})
        self.assertIn("unresolved frequencies dominate", " ".join(run["warnings"]))


class Companion(unittest.TestCase):
    def test_it_leaves_the_run_as_it_is(self):
        for more in {}, {"Mesh change/Strategy": "tolerance", "Time/Step": 0, "Time/End": 0.2,
                         "Mesh change/Level": 0, "Mesh change/Interval": 0}:
            plain, run = (Run(None, {**MOVING, **more, "Error estimation/Companion": gain})
                          for gain in (0, 2))
            for block in "error", "sharp", "energy", "dofs", "dof_updates", "caveats":
                self.assertEqual(run[block], plain[block])
            numpy.testing.assert_array_equal(run.receivers, plain.receivers)
            self.assertAlmostEqual(run["measured.displacement"] / run["error.displacement"], 1,
                                   delta=0.15)
            self.assertNotIn("measured", plain.summary)

    def test_the_history_and_the_console_show_it(self):
        run = Run(None, MOVING)
        self.assertEqual(max(row["measured_displacement"] for row in run.history),
                         run["measured.displacement"])
        self.assertEqual(run.history[-1]["measured_upper"], run["measured.upper"])
        self.assertIn(f"between {run['measured.lower']:.3e} and", run.stdout)

    def test_each_trace_gets_its_misfit(self):
        run = Run(None, {**SHOT, "Error estimation/Companion": 2})
        listed = listed_misfits(run)
        for i, (name, distance) in enumerate((("near", 1), ("far", 2.5))):
            time, values = run.trace(i)
            truth = green_2d(time, distance, wavelet=ricker)
            error = numpy.linalg.norm(values - truth) / numpy.linalg.norm(truth)
            self.assertAlmostEqual(listed[name] / error, 1, delta=0.2)
        self.assertEqual(run["measured.traces"], max(listed.values()))

    def test_through_a_checkpoint_and_on_other_ranks(self):
        whole, output = Run(None, MOVING), scratch()
        Run(None, {**MOVING, "Time/End": 0.3}, output=output)
        resumed = Run(None, MOVING, ranks=3, flags=["--resume"], output=output)
        self.assertAlmostEqual(resumed["measured.traces"] / whole["measured.traces"], 1, 5)
        for name in "displacement", "upper":
            self.assertAlmostEqual(resumed["measured"][name] / whole["measured"][name], 1,
                                   delta=0.02)

    def test_the_highest_degrees_in_3d(self):
        mode = "sin(2*pi*x)*sin(pi*y)*sin(pi*z)*cos(sqrt(6)*pi*t)"
        run = Run(None, {"Dimension": 3, "Geometry/Cells": 2, "Discretization/Degree": 6,
                         "Equation/Initial displacement": mode, "Equation/Exact displacement": mode,
                         "Mesh change/Level": "x + y + z < 0.8", "Time/End": 0.1,
                         "Error estimation/Companion": 2})
        self.assertTrue(run["measured.lower"] <= run["error.displacement"] <= run["measured.upper"])

    def test_it_says_when_it_means_little(self):
        run = Run(None, {**SHOT, "Geometry/Cells": 6, "Error estimation/Companion": 1})
        self.assertIn("too far apart", " ".join(run["warnings"]))
