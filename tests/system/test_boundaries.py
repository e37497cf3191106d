"""Absorbing boundaries, the sponge and Dirichlet values."""

import math
import re
import unittest

import numpy

from runs import ROOT, Run, attempt
from solutions import misfit, points

ANGLES = (0, 30, 45, 60)
OFFSETS = [8 * math.tan(math.radians(angle)) for angle in ANGLES]


class Reflection(unittest.TestCase):
    """Source and receivers are four wavelengths above y = 0, where the boundary or its sponge
    begins. x = 0 is a mirror."""

    CASE = {"Geometry/Upper corner": "18, 12", "Discretization/Degree": 5,
            "Time/End": 21.5, "Time/Step": 0.025,
            "Boundary/Default": "neumann", "Sources/Positions": "0, 4", "Sources/Frequency": 1,
            "Receivers/Positions": points(*((x, y) for y in (4, -4) for x in OFFSETS)),
            "Error estimation/Functional": "off"}

    @classmethod
    def setUpClass(cls):
        cls.deep = Run(None, {**cls.CASE, "Geometry/Lower corner": "0, -12",
                              "Geometry/Cells": "36, 48"})

    def echoes(self, width, level=0):
        """Each echo's peak, as a share of what a perfect mirror would return."""
        run = Run(None, {**self.CASE, "Boundary/Absorbing": "ymin", "Mesh change/Level": level,
                         "Boundary/Sponge width": width, "Geometry/Lower corner": f"0, {-width}",
                         "Geometry/Cells": f"36, {24 + round(2 * width)}",
                         "Receivers/Positions": points(*((x, 4) for x in OFFSETS))})
        return run, [abs(run.trace(i)[1] - self.deep.trace(i)[1]).max()
                     / abs(self.deep.trace(i + len(ANGLES))[1]).max() for i in range(len(ANGLES))]

    def test_a_bare_boundary_reflects_as_theory_says(self):
        for angle, echo in zip(ANGLES, self.echoes(0)[1]):
            cosine = math.cos(math.radians(angle))
            self.assertAlmostEqual(echo, (1 - cosine) / (1 + cosine), delta=0.015)

    def test_the_manual_gives_the_sponges_reflection(self):
        manual = (ROOT / "docs/models.md").read_text(encoding="utf-8")
        section = manual.partition("### Sponge")[2]
        rows = re.findall(r"^\| ([\d.]+) ((?:\| [\d.]+% )+)\|$", section, re.MULTILINE)
        self.assertGreater(len(rows), 3)
        for width, figures in rows:
            with self.subTest(width=width):
                numpy.testing.assert_allclose(
                    100 * numpy.array(self.echoes(float(width))[1]),
                    [float(figure) for figure in re.findall(r"[\d.]+", figures)], atol=0.06)

    def test_local_steps_inside_the_sponge_reflect_no_more(self):
        run, echoes = self.echoes(4, level="2 * (abs(y + 1.25) < 0.25)")
        self.assertEqual(run["time_levels"], 3)
        for echo, plain in zip(echoes, self.echoes(4)[1]):
            self.assertLess(echo, plain + 0.005)


class Absorbing(unittest.TestCase):
    PULSE = {"Geometry/Cells": 16, "Discretization/Degree": 3, "Time/End": 4,
             "Boundary/Default": "absorbing", "Error estimation/Functional": "off",
             "Equation/Initial displacement": "exp(-100*((x-0.5)^2 + (y-0.5)^2))"}
    AT_THE_WALL = {"Mesh change/Level": "2 * (x > 0.9)"}

    def assert_wave_leaves(self, run):
        self.assertLess(run["energy.final"], 1e-5 * run["energy.initial"])

    def test_the_automatic_step_keeps_local_steps_off_the_boundary(self):
        run = Run(None, {**self.PULSE, **self.AT_THE_WALL})
        self.assertEqual(run["time_levels"], 1)
        self.assert_wave_leaves(run)

    def test_a_step_that_needs_them_there_is_refused(self):
        done = attempt(None, {**self.PULSE, **self.AT_THE_WALL, "Time/Step": 0.008})
        self.assertEqual(done.returncode, 2)
        self.assertRegex(done.stderr, r"Time/Step.* at \(0\.9.*absorbing boundary")

    def test_local_steps_are_allowed_away_from_it(self):
        run = Run(None, {**self.PULSE, "Time/Step": 0.008,
                         "Mesh change/Level": "2 * (abs(x - 0.5) + abs(y - 0.5) < 0.1)"})
        self.assertEqual(run["time_levels"], 3)
        self.assert_wave_leaves(run)

    def test_the_step_shortens_when_fine_cells_arrive_at_the_boundary(self):
        run = Run(None, {**self.PULSE,
                         "Mesh change/Level": "2 * (abs(x - 0.5 - t) + abs(y - 0.5) < 0.1)"})
        steps = [row["time_step"] for row in run.history]
        self.assertLess(min(steps), steps[0] / 2)
        self.assert_wave_leaves(run)

    def test_a_sponge_lines_a_curved_boundary(self):
        disc = {**self.PULSE, "Geometry/Shape": "generator", "Geometry/Global refinements": 3,
                "Geometry/Generator": "hyper_ball", "Geometry/Generator arguments": "0.5, 0.5 : 1",
                "Receivers/Positions": "0.5, 0.5; 1.4, 0.5; 0.5 - 0.9*0.6, 0.5 + 0.9*0.8",
                "Time/End": 1, "Time/Step": 0.004, "Discretization/Degree": 4}
        del disc["Geometry/Cells"]
        bare, lined = (Run(None, {**disc, "Boundary/Sponge width": width}) for width in (0, 0.4))
        self.assertLess(misfit(lined.trace(0)[1], bare.trace(0)[1]), 0.02)
        # The amplitude falls by the exponential of half the integral of the damping rate.
        for i in 1, 2:
            self.assertAlmostEqual(lined.trace(i)[1].max() / bare.trace(i)[1].max(),
                                   math.exp(-2 * 0.75**3), delta=0.06)


class DirichletValues(unittest.TestCase):
    """A plane wave crosses the square, and the degree is so high that only the step matters."""

    WAVE = "sin(3*x + 4*y - 5*t)"
    CASE = {"Geometry/Cells": 4, "Discretization/Degree": 6, "Boundary/Dirichlet value": WAVE,
            "Equation/Initial displacement": WAVE, "Equation/Exact displacement": WAVE,
            "Equation/Initial velocity": "-5*cos(3*x + 4*y - 5*t)",
            "Error estimation/Functional": "off"}

    def check_order(self, settings, n_levels):
        runs = [Run(None, {**self.CASE, **settings, "Time/Step": step}) for step in (0.008, 0.004)]
        self.assertEqual([run["time_levels"] for run in runs], [n_levels] * 2)
        coarse, fine = (run["error.displacement_l2"] for run in runs)
        self.assertLess(coarse, 3e-4)
        self.assertAlmostEqual(math.log2(coarse / fine), 2, delta=0.1)

    def test_second_order_in_time(self):
        self.check_order({}, 1)

    def test_second_order_with_local_steps_at_the_boundary(self):
        self.check_order({"Mesh change/Level": "2 * (x < 0.25 && y < 0.5)",
                          "Local time stepping/Levels": "size"}, 3)

    def test_second_order_across_mesh_changes_at_the_boundary(self):
        self.check_order({"Mesh change/Level": "abs(x - t) < 0.25",
                          "Local time stepping/Levels": "size"}, 2)
