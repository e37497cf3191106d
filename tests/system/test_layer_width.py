"""How thick the matched layer is: for long waves, as given, and when a run refines the mesh."""

import json
import unittest

import numpy

from runs import Results, Run, attempt, scratch
from solutions import misfit, solid_green

WIDTH = "Boundary/Matched layer width"
SCALAR = {"Geometry/Cells": 4, "Discretization/Degree": 3, "Boundary/Default": "absorbing",
          "Boundary/Matched layer cells": 2, "Sources/Positions": "0.3, 0.4", "Time/End": 1.5,
          "Sources/Frequency": 2, "Receivers/Positions": "0.8, 0.7"}
# The P wavelength is 2, and so eight times the box.
LONG = {"Equation/Physics": "elastic", "Equation/Wave speed": 2, "Equation/Shear speed": 1.1,
        "Geometry/Upper corner": 0.25, "Geometry/Cells": 8, "Discretization/Degree": 4,
        "Boundary/Default": "absorbing", "Boundary/Matched layer cells": 3, "Time/End": 3,
        "Sources/Frequency": 1, "Sources/Positions": "0.04, 0.05", "Sources/Force": "0.6, -0.8",
        "Receivers/Positions": "0.22, 0.17", "Error estimation/Functional": "off"}


def widths(folder):
    return json.loads((folder / "layout.json").read_text("utf-8"))["layer_widths"]


class LongWaves(unittest.TestCase):
    def test_a_solid_takes_waves_far_longer_than_its_box(self):
        for more in ({}, {"Equation/Shear speed": 0.4}, {"Mesh change/Level": "y > 0.22"},
                     {"Boundary/Matched layer cells": 4}):
            with self.subTest(**more):
                run = Run(None, {**LONG, **more})
                exact = solid_green(run.receivers[:, 0], numpy.array([0.18, 0.12]), 2,
                                    more.get("Equation/Shear speed", 1.1), 1) @ [0.6, -0.8]
                self.assertLess(misfit(run.receivers[:, 1:], exact), 5e-3)
                self.assertEqual(run["warnings"], [])

    def test_a_layer_that_is_kept_thin_draws_a_warning(self):
        said = attempt(None, {**LONG, WIDTH: 0}, flags=["--validate"])
        self.assertIn("0.09375 beyond xmin", said.stdout)
        self.assertIn("only 0.047 of its longest P wavelength", said.stderr)

    def test_a_resumed_run_keeps_the_width_that_was_chosen(self):
        # The wavelet's spectrum, and so the choice, depends on how much of it the run sees.
        case = {**LONG, "Sources/Wavelet": "formula", "Sources/Frequency": "", "Time/Order": 4,
                "Sources/Formula": "(t - 1.5)*exp(-9*(t - 1.5)^2)", "Time/Step": 0.002}
        first = Run(None, {**case, "Time/End": 1.6})
        chosen = widths(first.output)
        self.assertNotEqual(chosen, widths(Run(None, case).output))
        resumed = Run(None, case, flags=["--resume"], output=first.output)
        self.assertEqual(widths(resumed.output), chosen)
        unbroken = Run(None, {**case, WIDTH: chosen[0]}).receivers[:, 1:]
        difference = abs(resumed.receivers[-700:, 1:] - unbroken[-700:]).max()
        self.assertLess(difference, 3e-3 * abs(unbroken).max())


class Widths(unittest.TestCase):
    def test_each_side_takes_the_width_that_is_given(self):
        run = Run(None, {**SCALAR, WIDTH: "0.4, 0, 0.7, 1.8"})
        self.assertEqual(widths(run.output), [0.4, 0.5, 0.7, 1.8])
        # The cells of 0.9 are reached through one of 0.3.
        self.assertEqual(run.history[-1]["cells"], 8 * 9)

    def test_a_width_needs_cells_and_all_sides(self):
        for more, words in (({WIDTH: "1, 2"}, "one for each side (4)"), ({WIDTH: -1}, WIDTH)):
            done = attempt(None, {**SCALAR, **more})
            self.assertEqual(done.returncode, 2, more)
            self.assertIn(words, done.stderr)
        self.assertIn("Set Boundary/Matched layer cells", attempt(None, {WIDTH: 1}).stderr)

    def assert_repeats(self, folder):
        again = Run(folder / "parameters.prm")
        self.assertEqual(widths(again.output), widths(folder))
        numpy.testing.assert_allclose(again.receivers, Results(folder).receivers, atol=1e-12)

    def test_a_study_refines_the_layer(self):
        solid = {**LONG, "Geometry/Cells": 3, "Boundary/Matched layer cells": 4, "Time/End": 1}
        for case, width in (SCALAR, 0.5), (solid, 1):
            folder = scratch()
            Run(None, case, flags=["--study", 2], output=folder)
            coarse, fine = (Results(folder / f"run-{n}") for n in (1, 2))
            self.assertEqual(widths(fine.output), widths(coarse.output))
            numpy.testing.assert_allclose(widths(fine.output), width, rtol=0.02)
            self.assertGreater(fine.history[-1]["cells"], 3 * coarse.history[-1]["cells"])
            self.assert_repeats(fine.output)

    def test_a_search_keeps_the_layer(self):
        run = Run(None, {**SCALAR, "Sources/Frequency": 5, "Mesh change/Strategy": "traces"})
        self.assertNotRegex((run.output / "parameters.prm").read_text("utf-8"), r"Cells += 4\b")
        self.assertTrue(all(0.5 <= width < 0.75 for width in widths(run.output)))
        self.assert_repeats(run.output)

    def test_a_box_that_is_fitted_to_a_tolerance_keeps_the_layer(self):
        case = {**SCALAR, "Mesh change/Strategy": "tolerance", "Mesh change/Tolerance": 0.05,
                "Sources/Width": 0.05}
        run = Run(None, {**case, "Time/End": 0.8})
        self.assertIn("the given Cells are taken", run.stdout)
        chosen = widths(run.output)
        self.assertTrue(all(0.5 <= width < 0.75 for width in chosen))
        self.assert_repeats(run.output)
        resumed = Run(None, {**case, "Time/End": 0.9}, flags=["--resume"], output=run.output)
        self.assertEqual(widths(resumed.output), chosen)
