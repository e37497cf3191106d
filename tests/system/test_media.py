"""Wave speed and density: interfaces, materials and gridded models."""

import itertools
import unittest

import numpy

from runs import ROOT, Run, attempt, scratch
from solutions import green_1d, misfit

LINE = {"Dimension": 1, "Geometry/Lower corner": -4, "Geometry/Upper corner": 4,
        "Geometry/Cells": 64, "Discretization/Degree": 4, "Time/End": 6.5, "Time/Step": 0.005,
        "Boundary/Default": "absorbing", "Sources/Positions": -2, "Sources/Frequency": 1,
        "Receivers/Positions": "-1.5; 1", "Error estimation/Functional": "off"}
SQUARE = {"Discretization/Degree": 3, "Sources/Positions": "0.3, 0.4", "Sources/Frequency": 2,
          "Receivers/Positions": "0.8, 0.7", "Time/End": 1.5, "Time/Step": 0.005,
          "Error estimation/Functional": "off"}


def model_file(rows):
    path = scratch() / "model.txt"
    numpy.savetxt(path, numpy.random.default_rng(3).permutation(rows))
    return path


class Interface(unittest.TestCase):
    """At x = 0 the speed jumps from 1 to 2, and the density from 1 to 3."""

    def check(self, settings, reflection):
        run = Run(None, {**LINE, **settings})
        time, before = run.trace(0)
        exact = green_1d(time, 0.5) + reflection * green_1d(time, 3.5)
        self.assertLess(misfit(before, exact), 0.002)
        self.assertLess(misfit(run.trace(1)[1], (1 + reflection) * green_1d(time, 2.5)), 0.002)

    JUMP = {"Equation/Wave speed": "if(x < 0, 1, 2)", "Equation/Density": "if(x < 0, 1, 3)"}

    def test_displacement_is_reflected_upside_down(self):
        self.check(self.JUMP, (1 - 6) / (1 + 6))

    def test_pressure_is_reflected_upright(self):
        self.check({**self.JUMP, "Equation/Physics": "acoustic"}, (6 - 1) / (1 + 6))


class Materials(unittest.TestCase):
    PLATE = {**SQUARE, "Geometry/Shape": "file", "Geometry/Global refinements": 2,
             "Geometry/File": ROOT / "tests/meshes/plate-4.1.msh"}

    def test_materials_give_the_traces_of_the_same_formula(self):
        named = Run(None, {**self.PLATE, "Equation/Wave speed by material": "soil: 1; rock: 1 + y",
                           "Equation/Density by material": "soil: 2; rock: 5"})
        formula = Run(None, {**self.PLATE, "Equation/Wave speed": "if(x < 0.5, 1, 1 + y)",
                             "Equation/Density": "if(x < 0.5, 2, 5)"})
        self.assertLess(misfit(named.trace(0)[1], formula.trace(0)[1]), 1e-7)

    def test_a_material_without_a_speed_is_named(self):
        done = attempt(None, {**self.PLATE, "Equation/Wave speed by material": "soil: 1"})
        self.assertEqual(done.returncode, 2)
        self.assertIn("rock", done.stderr)


class GriddedModels(unittest.TestCase):
    ROWS = [(x, y, 1 + x * y + abs(x - 0.25), 2 - y + x)
            for x, y in itertools.product([-0.5, 0.25, 0.3, 1], [0, 0.7, 1.2])]

    def test_a_piecewise_bilinear_model_gives_the_traces_of_its_formula(self):
        gridded = Run(None, {**SQUARE, "Equation/Wave speed file": model_file(self.ROWS)}, ranks=2)
        formula = Run(None, {**SQUARE, "Equation/Wave speed": "1 + x*y + abs(x - 0.25)",
                             "Equation/Density": "2 - y + x"})
        self.assertLess(misfit(gridded.trace(0)[1], formula.trace(0)[1]), 1e-9)

    def test_faults_of_a_model_are_named(self):
        for rows, cause in ((self.ROWS[:4] + self.ROWS[5:], r"0\.25, 0\.7"),
                            (self.ROWS[:-3], "outside"),
                            (self.ROWS[:-1] + [(1, 1.2, 0, 1)], "positive")):
            with self.subTest(cause):
                done = attempt(None, {**SQUARE, "Equation/Wave speed file": model_file(rows)})
                self.assertEqual(done.returncode, 2)
                self.assertIn("model.txt", done.stderr)
                self.assertRegex(done.stderr, cause)
