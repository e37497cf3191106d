"""The matched layer, walls with an impedance, and the Neumann value."""

import unittest

import numpy

from runs import PARAMETERS, Run, attempt

LAYER = {"Boundary/Default": "absorbing", "Boundary/Matched layer cells": 3}
SHOT = {"Geometry/Cells": 12, "Discretization/Degree": 4, "Sources/Frequency": 3.5,
        "Time/Order": 4, "Time/Step": 0.008, "Time/End": 2, "Error estimation/Functional": "off"}
STRING = {"Dimension": 1, "Geometry/Lower corner": -3, "Geometry/Upper corner": 3,
          "Geometry/Cells": 30, "Discretization/Degree": 4, "Receivers/Positions": 0,
          "Equation/Initial displacement": "exp(-4*x^2)",
          "Equation/Initial velocity": "8*x*exp(-4*x^2)", "Time/End": 8}


def echo(near, far):
    """The largest difference of any trace, over that trace's peak."""
    difference = abs(near.receivers - far.receivers)[:, 1:].max(axis=0)
    return (difference / abs(far.receivers[:, 1:]).max(axis=0)).max()


class MatchedLayer(unittest.TestCase):
    def test_it_returns_little_at_any_angle(self):
        points = {"Sources/Positions": "0.06, 0.9",
                  "Receivers/Positions": "0.06, 0.97; 0.97, 0.97; 0.5, 0.5; 0.97, 0.03"}
        wide = {"Geometry/Lower corner": -1.5, "Geometry/Upper corner": 2.5, "Geometry/Cells": 48,
                "Boundary/Default": "dirichlet"}
        for more in ({}, {"Time/Order": 2, "Time/Step": 0.005},
                     {"Equation/Wave speed": "if(y < 0.25, 1.4, 1)"},
                     {"Equation/Quality": "if(y < 0.5, 20, 60)"},
                     {"Mesh change/Level": "abs(x - 1) < 0.17 && abs(y - 0.5) < 0.17"}):
            with self.subTest(**more):
                case = {**SHOT, **points, **more}
                self.assertLess(echo(Run(None, {**case, **LAYER}), Run(None, {**case, **wide})),
                                3e-3)

    def test_it_continues_a_free_surface_and_a_wall(self):
        case = {**SHOT, "Sources/Positions": "0.2, 0.9", "Receivers/Positions": "0.9, 1; 0.1, 0.1",
                "Boundary/Neumann": "ymax", "Boundary/Impedance": "ymin: 3", "Time/Step": 0.005}
        far = Run(None, {**case, "Geometry/Lower corner": "-1, 0", "Geometry/Upper corner": "2, 1",
                         "Geometry/Cells": "36, 12"})
        self.assertLess(echo(Run(None, {**case, **LAYER}, ranks=2), far), 3e-3)

    def test_it_fits_a_curved_mesh_from_a_file(self):
        case = {"Error estimation/Functional": "off", "Receivers/Interval": 2e-4}
        thin, thick = (Run("obstacle_2d", {**case, "Boundary/Matched layer cells": n})
                       for n in (3, 8))
        self.assertLess(echo(thin, thick), 3e-3)
        self.assertGreater(echo(Run("obstacle_2d", case), thick), 2e-2)

    def test_nothing_grows_in_a_hundred_thousand_steps(self):
        run = Run(None, {**LAYER, "Geometry/Cells": 6, "Discretization/Degree": 4,
                         "Equation/Wave speed": "if(y < 1/6, 4, if(y < 0.5, 0.8, 1))",
                         "Boundary/Neumann": "ymax", "Sources/Positions": "0.3, 0.6",
                         "Sources/Frequency": 1.5, "Receivers/Positions": "0.9, 0.4",
                         "Time/Order": 4, "Time/Step": 0.02, "Time/End": 2000,
                         "Error estimation/Functional": "off"})
        self.assertGreater(run["time_levels"], 1)
        _, trace = run.trace(0)
        self.assertLess(abs(trace[-10000:]).max(), 1e-5 * abs(trace).max())

    def test_the_figures_are_those_of_the_mesh_as_given(self):
        pulse = "exp(-4*(x-t)^2)"
        run = Run(None, {**STRING, **LAYER, "Time/End": 3, "Equation/Exact displacement": pulse,
                         "Time/Courant number": 0.3})
        # Half of the pulse has left.
        self.assertAlmostEqual(run["energy.final"] / run["energy.initial"], 0.5, delta=2e-3)
        self.assertLess(run["error.displacement"], 2e-3)

    def test_what_it_cannot_line_is_refused(self):
        ball = {"Geometry/Shape": "generator", "Geometry/Generator": "hyper_ball",
                "Geometry/Generator arguments": "0, 0 : 1 : false"}
        for more, words in ((ball, "no side of the mesh's bounding box"),
                            ({"Boundary/Default": "neumann"}, "there is none"),
                            ({"Boundary/Sponge width": 0.1}, "Keep one"),
                            ({"Error estimation/Bounds": "both"}, "published"),
                            ({"Receivers/Lines": "0.5, 0.5 : 1.1, 0.5 : 3"}, "Receivers/Lines")):
            done = attempt(None, {**LAYER, **more})
            self.assertEqual(done.returncode, 2, more)
            self.assertIn(words, done.stderr)


class Walls(unittest.TestCase):
    def test_an_impedance_returns_its_share(self):
        for impedance, order in (4, 4), (0.05, 4), (0.3, 2):
            time, trace = Run(None, {**STRING, "Boundary/Impedance": f"xmax: {impedance}",
                                     "Time/Order": order, "Time/Courant number": 0.5}).trace(0)
            share = (impedance - 1) / (impedance + 1)
            truth = numpy.exp(-4 * time**2) + share * numpy.exp(-4 * (time - 6)**2)
            self.assertLess(abs(trace - truth).max(), 5e-3)

    def test_a_room_keeps_no_sound_for_ever(self):
        for impedance in 0.01, 0.3, 5:
            run = Run(PARAMETERS / "room_3d.prm", {
                "Geometry/Cells": "4, 3, 2", "Discretization/Degree": 3, "Sources/Frequency": 30,
                "Boundary/Impedance": "; ".join(f"{face}: {impedance}" for face in range(6)),
                "Time/End": 3})
            self.assertLess(run["energy.final"], 1e-2 * run["energy.max"])

    def test_a_neumann_value_drives_the_exact_wave(self):
        wave = "sin(3*x + 4*y - 10*t)"
        case = {"Equation/Wave speed": 2, "Equation/Density": 3, "Boundary/Default": "neumann",
                "Discretization/Degree": 3, "Equation/Initial displacement": wave,
                "Equation/Exact displacement": wave,
                "Equation/Initial velocity": "-10*cos(3*x + 4*y)",
                "Mesh change/Level": "x + y < 0.4 + t", "Time/End": 0.5,
                "Boundary/Neumann value": "cos(3*x + 4*y - 10*t) * "
                                          "if(x == 0, -3, if(x == 1, 3, if(y == 0, -4, 4)))"}
        coarse, fine = (Run(None, {**case, "Geometry/Cells": n}, 2)["error.displacement"]
                        for n in (8, 16))
        self.assertLess(fine, 2e-3)
        self.assertGreater(numpy.log2(coarse / fine), 2.5)
