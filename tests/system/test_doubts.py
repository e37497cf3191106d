"""Set-ups that once gave a wrong result without a word, or were refused for no good reason."""

import math
import unittest

import numpy

from runs import PARAMETERS, ROOT, Run, attempt
from solutions import misfit

POND = {"Geometry/Cells": 12, "Boundary/Default": "absorbing", "Sources/Positions": "0.5, 0.5",
        "Sources/Frequency": 1.5, "Receivers/Positions": "0.55, 0.52",
        "Error estimation/Functional": "off"}
NEST = {**POND, "Mesh change/Level": "2*(abs(x - 0.5) < 0.09 && abs(y - 0.5) < 0.09)",
        "Time/End": 10}


def late_motion(run):
    time, values = run.trace(0)
    return numpy.ptp(values[time > 8]) / 2 / abs(values).max()


class Ringing(unittest.TestCase):
    def test_fine_cells_at_a_source_fall_silent(self):
        for degree, order in (2, 2), (3, 2), (4, 4):
            run = Run(None, {**NEST, "Discretization/Degree": degree, "Time/Order": order})
            self.assertGreater(run["time_levels"], 2 if order == 2 else 1)
            self.assertLess(late_motion(run), 1e-4)
            self.assertEqual(run["warnings"], [])

    def test_too_little_damping_rings_and_is_named(self):
        run = Run(None, {**NEST, "Local time stepping/Damping": 0.01, "Time/Step": 0.02})
        self.assertGreater(late_motion(run), 1e-3)
        self.assertRegex(run["warnings"][0], "ring.*Damping = auto")


class Interfaces(unittest.TestCase):
    def test_a_source_on_a_jump_has_the_mean_weight(self):
        """Both sides share the force 5.5 δ in the ratio of their impedances, 1 to 10."""
        for side in 1, -1:
            run = Run(None, {"Dimension": 1, "Geometry/Lower corner": -1, "Geometry/Cells": 200,
                             "Discretization/Degree": 4, "Time/Step": 5e-4, "Time/End": 0.7,
                             "Equation/Density": f"if({side}*x < 0, 1, 10)",
                             "Sources/Positions": 0, "Sources/Frequency": 5,
                             "Receivers/Positions": 0.2 * side})
            time, values = run.trace(0)
            late = time - 0.2 - 0.24
            self.assertLess(misfit(values, late * numpy.exp(-(5 * math.pi * late) ** 2) / 2), 1e-3)

    def test_cells_count_by_their_angles(self):
        """A free body drifts at the speed of its momentum over its mass."""
        def drift(density):
            run = Run(None, {"Geometry/Shape": "file", "Boundary/Default": "neumann",
                             "Geometry/File": ROOT / "tests/meshes/fan.inp",
                             "Equation/Density by material": density, "Sources/Positions": "0, 0",
                             "Sources/Wavelet": "formula", "Sources/Formula": "exp(-(t - 4)^2)",
                             "Receivers/Positions": "0, 0", "Time/End": 400, "Time/Step": 0.05})
            return numpy.polyfit(*run.receivers[400:].T, 1)[0]

        # The cells have the angles 90°, 135° and 135°, and the areas 1, √½ and √½.
        areas = numpy.array([1, math.sqrt(0.5), math.sqrt(0.5)])
        wanted = math.sqrt(math.pi) * (5 * 90 + 270) / 360 / (areas @ [5, 1, 1])
        self.assertAlmostEqual(drift("1: 5; 2: 1") / wanted, 1, delta=1e-3)


class Warnings(unittest.TestCase):
    def assert_warns(self, settings, pattern, ranks=1):
        run = Run(None, {"Time/End": 0.5, **settings}, ranks)
        self.assertRegex("\n".join(run["warnings"]), pattern)
        for warning in run["warnings"]:
            self.assertIn(warning, run.stderr)

    def test_the_examples_have_none(self):
        for case in PARAMETERS.glob("*.prm"):
            done = attempt(case, flags=["--validate"])
            self.assertEqual((done.returncode, done.stderr), (0, ""), case)

    def test_points_where_they_do_no_good(self):
        self.assert_warns({**POND, "Boundary/Dirichlet": "ymax",
                           "Receivers/Positions": "top: 0.3, 1; 0.3, 0.9"},
                          'receiver "top" lies on a Dirichlet', 2)
        self.assert_warns({**POND, "Boundary/Sponge width": 0.2,
                           "Receivers/Positions": "a: 0.9, 0.5; b: 0.5, 0.1; c: 0.5, 0.25"},
                          'receivers "a", "b" lie in the sponge')
        self.assert_warns({**POND, "Boundary/Sponge width": 0.2, "Sources/Positions": "0.1, 0.5"},
                          "source 1 lies in the sponge")

    def test_formulas_that_are_not_resolved(self):
        for key in "Boundary/Dirichlet value", "Equation/Source":
            self.assert_warns({key: "sin(120*t) * sin(pi*y)"}, f"too few points for {key}")
            self.assert_warns({key: "t^2 * sin(70*x)"}, f"wavelength of {key} in space", 2)
            self.assert_warns({key: "sin(40*t + x)", "Geometry/Cells": 64, "Time/Step": 0.05},
                              f"time step is too long for {key}")
            self.assertEqual(Run(None, {key: "sin(3*t + x)", "Time/End": 0.2})["warnings"], [])


class Surfaces(unittest.TestCase):
    def test_rounding_does_not_put_a_receiver_outside(self):
        near, on = (Run(None, {**POND, "Receivers/Positions": f"0.3, {y}"}) for y in (1.000001, 1))
        numpy.testing.assert_array_equal(near.receivers, on.receivers)
        self.assertEqual(near["warnings"], [])
        self.assertEqual(attempt(None, {**POND, "Receivers/Positions": "0.3, 1.001"}).returncode, 2)

    def test_points_on_the_true_sphere_are_moved_onto_the_mesh(self):
        heights = numpy.linspace(-0.99, 0.99, 60).tolist()
        points = [(math.sqrt(1 - z * z) * math.cos(i), math.sqrt(1 - z * z) * math.sin(i), z)
                  for i, z in enumerate(heights)]
        run = Run(None, {"Dimension": 3, "Geometry/Shape": "generator",
                         "Geometry/Generator": "hyper_ball", "Boundary/Default": "neumann",
                         "Geometry/Generator arguments": "0, 0, 0 : 1 : false",
                         "Equation/Initial displacement": "z", "Time/End": 0.01,
                         "Receivers/Positions": "; ".join(str(p)[1:-1] for p in points)})
        numpy.testing.assert_allclose(run.receivers[0, 1:], heights, atol=0.05)
        self.assertRegex(run["warnings"][0], "moved onto its surface")


if __name__ == "__main__":
    unittest.main()

    def test_a_moment_tensor_on_an_interface(self):
        solid = {"Equation/Physics": "elastic", "Equation/Wave speed": 2, "Time/End": 0.01,
                 "Equation/Shear speed": "if(x > 0.5, 1, 0.6)", "Sources/Frequency": 1}
        for place, kind, warns in ((0.5, "Moment tensor", True), (0.501, "Moment tensor", False),
                                   (0.5, "Force", False)):
            run = Run(None, {**solid, "Sources/Positions": f"{place}, 0.3",
                             f"Sources/{kind}": "0, 1" if kind == "Force" else "0, 0, 1"})
            self.assertEqual(any("interface" in text for text in run["warnings"]), warns)

    def test_validation_takes_no_lead_in_and_shows_each_auto(self):
        shot = {"Sources/Positions": "0.5, 0.5", "Sources/Frequency": 1}
        done = attempt(None, {**shot, "Time/Steps per period": 5e8}, flags=["--validate"])
        self.assertRegex(done.stdout, r"(?s)Automatic +Order = 4\n.*is valid")
        done = attempt(None, {**shot, "Time/Step": 0.01}, flags=["--validate"])
        self.assertRegex(done.stdout, r"(?s)Order = 2, as Step is given.*Sampling = nodes")
