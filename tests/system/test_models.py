"""The shipped models, the overview before a run, and the estimate outside the theorems."""

import math
import re
import unittest

from runs import Run, attempt
from solutions import green_2d, green_3d, misfit, ricker


class ShippedCases(unittest.TestCase):
    def test_the_basin_rings_after_the_rock_has_come_to_rest(self):
        run = Run("layered_basin_2d")
        self.assertEqual(run.stderr, "")
        self.assertGreater(run["time_levels"], 1)
        (time, rock), (_, basin) = run.trace(2), run.trace(6)
        self.assertGreater(abs(basin[time > 4]).max(), 5 * abs(rock[time > 4]).max())
        # The first station above the source hears it after 500 m of one rock and 1500 m of another.
        self.assertAlmostEqual(time[rock.argmax()], 0.8 + 500 / 3200 + 1500 / 2000, delta=0.1)

    def test_the_obstacle_scatters_symmetrically_on_its_unsymmetric_mesh(self):
        run = Run("obstacle_2d")
        self.assertEqual(run.stderr, "")
        self.assertLess(misfit(run.trace(1)[1], run.trace(2)[1]), 0.002)
        time, front = run.trace(0)
        direct = 1e6 * green_2d(time, 1, 343, lambda t: ricker(t, 170))
        before_echo = time < 0.01
        self.assertLess(misfit(front[before_echo], direct[before_echo]), 0.003)
        self.assertGreater((front - direct).max(), 0.25 * direct.max())

    def test_the_point_source_in_three_dimensions(self):
        run = Run("point_source_3d")
        self.assertEqual(run.stderr, "")
        for i, distance in enumerate((0.5, 0.6, 0.8)):
            time, values = run.trace(i)
            self.assertLess(misfit(values, green_3d(time, distance)), 0.02)


class Overview(unittest.TestCase):
    """Of 8 by 8 cells, the one at the origin is split in four. The speed is 2 left of x = 4."""

    CASE = {"Geometry/Upper corner": 8, "Equation/Wave speed": "if(x < 4, 2, 1.5)",
            "Mesh change/Level": "x < 1 && y < 1", "Time/Step": 0.1, "Sources/Positions": "4, 4"}

    def validate(self, frequency, ranks=1):
        done = attempt(None, {**self.CASE, "Sources/Frequency": frequency}, ranks, ["--validate"])
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def test_it_describes_the_mesh_and_the_step(self):
        for ranks in 1, 2:
            done = self.validate(0.1, ranks)
            self.assertEqual(done.stderr, "")
            for line in (r"Mesh +67 cells", r"Cell size +0\.5 to 1 ", r"Wave speed +1\.5 to 2\n",
                         r"0\.1, 10 steps", r"cell at \(0\.[27]5, 0\.[27]5\), of size 0\.5",
                         r"2: 63 cells on level 0, 4 on level 1",
                         r"at least 12 points per wavelength at the highest frequency, 0\.25"):
                self.assertEqual(len(re.findall(line, done.stdout)), 1, f"{line}\n{done.stdout}")

    def test_it_warns_of_too_few_points_per_wavelength(self):
        self.assertRegex(self.validate(0.4).stderr,
                         r"too few.* 3 points per wavelength.*near \([4-7]")

    def test_it_warns_of_a_thin_sponge(self):
        for width, is_thin in (1, True), (2.5, False):
            run = Run("obstacle_2d", {"Boundary/Sponge width": width}, flags=["--validate"])
            self.assertEqual("wavelengths thick" in run.stderr, is_thin)

    def test_it_warns_of_a_source_on_a_dirichlet_boundary(self):
        run = Run(None, {"Sources/Positions": "0.5, 1", "Sources/Frequency": 1},
                  flags=["--validate"])
        self.assertIn("Dirichlet", run.stderr)


class OutsideTheTheorems(unittest.TestCase):
    PULSE = {"Equation/Initial displacement": "exp(-100*((x-0.5)^2 + (y-0.5)^2))"}
    SOURCE = {"Sources/Positions": "0.47, 0.52", "Sources/Frequency": 2}
    PLANE_WAVE = {"Boundary/Dirichlet value": "exp(-60*(t - 0.6 - 0.6*x - 0.8*y)^2)"}

    def check(self, settings, caveat):
        runs = [Run(None, {"Discretization/Degree": 3, "Geometry/Cells": cells, "Time/End": 1.2,
                           "Time/Step": 0.1 / cells, **settings}) for cells in (12, 24, 48)]
        self.assertEqual(sum(caveat in text for text in runs[0]["caveats"]), 1)
        for figure in "sharp.displacement", "sharp.velocity":
            for coarse, fine in zip(runs, runs[1:]):
                self.assertGreater(math.log2(coarse[figure] / fine[figure]), 1)

    def test_a_problem_inside_them_has_none_of_these_caveats(self):
        self.assertNotRegex(" ".join(Run(None, self.PULSE)["caveats"]).lower(),
                            "point source|gaussian|absorbing|sponge|dirichlet values")

    def test_point_source(self):
        self.check(self.SOURCE, "point source")

    def test_gaussian_source(self):
        self.check({**self.SOURCE, "Sources/Width": 0.05}, "Gaussian")

    def test_absorbing_boundary(self):
        self.check({**self.PULSE, "Boundary/Default": "absorbing"}, "Absorbing")

    def test_sponge(self):
        self.check({**self.PULSE, "Boundary/Default": "absorbing", "Boundary/Sponge width": 0.3},
                   "sponge")

    def test_dirichlet_values(self):
        self.check(self.PLANE_WAVE, "Dirichlet values")

    def test_a_tolerance_needs_no_more_than_a_uniform_mesh_that_is_far_better(self):
        for settings in ({**self.SOURCE, "Sources/Frequency": 3},
                         {**self.PULSE, "Boundary/Default": "absorbing"}, self.PLANE_WAVE):
            with self.subTest(settings):
                run = Run(None, {**settings, "Discretization/Degree": 3,
                                 "Mesh change/Strategy": "tolerance",
                                 "Mesh change/Tolerance": 0.05})
                # 64 by 64 cells give an estimate below a tenth of this tolerance.
                self.assertLess(run["dofs.max"], (3 * 64 + 1) ** 2)
