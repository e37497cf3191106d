"""Attenuation, against waves of a constant Q."""

import unittest

import numpy

from runs import Run, attempt

FREQUENCY, DELAY = 2, 0.75
LINE = {"Dimension": 1, "Geometry/Lower corner": -1, "Geometry/Upper corner": 5,
        "Geometry/Cells": 72, "Discretization/Degree": 4, "Boundary/Default": "absorbing",
        "Boundary/Matched layer cells": 4, "Sources/Positions": 0, "Sources/Frequency": FREQUENCY,
        "Sources/Delay": DELAY, "Receivers/Positions": 4, "Receivers/Interval": 0.01,
        "Time/End": 6}


def exact_trace(near, far, physics):
    """At x = 4, if Q is `near` up to x = 2 and `far` beyond. The modulus is Kjartansson's."""
    time = 0.01 * numpy.arange(2**14)
    phase = (numpy.pi * FREQUENCY * (time - DELAY))**2
    omega = 2 * numpy.pi * numpy.fft.rfftfreq(len(time), 0.01)[1:]

    def speed(quality):
        power = numpy.arctan(1 / quality) / numpy.pi
        return numpy.cos(numpy.pi * power / 2) * (1j * omega / (2 * numpy.pi * FREQUENCY))**power

    a, b = speed(near), speed(far)
    passed = 2 * (a if physics == "shear" else b) / (a + b)
    response = passed * numpy.exp(-2j * omega * (1 / a + 1 / b)) / (2j * omega * a)
    spectrum = numpy.fft.rfft((1 - 2 * phase) * numpy.exp(-phase))
    return numpy.fft.irfft(spectrum * numpy.append(0, response))[:601]


def misfit(trace, truth):
    return numpy.linalg.norm(trace - truth) / numpy.linalg.norm(truth)


class ConstantQ(unittest.TestCase):
    def test_traces_are_those_of_a_constant_q(self):
        for physics in "shear", "acoustic":
            for near, far, formula in (30, 30, "30"), (200, 15, "if(x < 2, 200, 15)"):
                for more in {}, {"Time/Order": 2, "Time/Step": 0.001}:
                    with self.subTest(physics=physics, quality=formula, **more):
                        run = Run(None, {**LINE, **more, "Equation/Physics": physics,
                                         "Equation/Quality": formula})
                        self.assertLess(misfit(run.trace(0)[1], exact_trace(near, far, physics)),
                                        0.025)
                        self.assertIn("Attenuation lies outside", " ".join(run["caveats"]))

    def test_memory_in_cells_and_on_nodes_agree(self):
        case = {"Geometry/Shape": "generator", "Geometry/Generator": "hyper_ball",
                "Geometry/Generator arguments": "0, 0 : 1 : false",
                "Geometry/Global refinements": 2, "Discretization/Degree": 3,
                "Mesh change/Level": "x > 0.3", "Equation/Reference frequency": 1,
                "Equation/Initial displacement": "exp(-20*(x^2 + y^2))", "Time/End": 2,
                "Receivers/Positions": "0.5, 0.1"}
        on_nodes = Run(None, {**case, "Equation/Quality": 10})
        in_cells = Run(None, {**case, "Equation/Quality": "10 + 0*x"}, ranks=3)
        self.assertLess(misfit(in_cells.trace(0)[1], on_nodes.trace(0)[1]), 1e-8)
        self.assertLess(on_nodes["energy.final"], 0.3 * on_nodes["energy.initial"])

    def test_the_memory_follows_changes_of_mesh_and_step(self):
        for physics in "shear", "acoustic":
            case = {**LINE, "Equation/Physics": physics, "Equation/Quality": "if(x < 2, 60, 20)"}
            truth = Run(None, {**case, "Geometry/Cells": 144, "Time/Steps per period": 300})
            run = Run(None, {**case, "Geometry/Cells": 12, "Mesh change/Strategy": "tolerance",
                             "Mesh change/Tolerance": 0.01, "Mesh change/Interval": 20})
            self.assertGreater(run["mesh_changes"], 2)
            self.assertLess(misfit(run.trace(0)[1], truth.trace(0)[1]), 0.01)

    def test_the_overview_gives_the_band_and_the_fit(self):
        done = attempt(None, {**LINE, "Equation/Quality": "30 + x^2"}, flags=["--validate"])
        self.assertRegex(done.stdout, r"Q = 30 to 55, .* from 0.2 to 20 to within 3.8%")

    def test_bad_input_is_refused(self):
        for settings, words in (({"Equation/Quality": 30}, "Reference frequency"),
                                ({**LINE, "Equation/Quality": "1/30"}, "at least 3"),
                                ({"Equation/Reference frequency": 3}, "no effect")):
            done = attempt(None, settings)
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)
