"""Waveguides that run into a solid's matched layer."""

import unittest

from runs import Run, attempt
from solutions import misfit

SOIL = {"Equation/Physics": "elastic", "Equation/Wave speed": 3, "Equation/Shear speed": 1,
        "Geometry/Lower corner": "0, -2", "Geometry/Upper corner": "1, 0", "Geometry/Cells": "1, 2",
        "Boundary/Default": "absorbing", "Boundary/Neumann": "ymax", "Boundary/Dirichlet": "ymin",
        "Boundary/Matched layer cells": 3, "Discretization/Degree": 4, "Time/End": 120,
        "Sources/Positions": "0.2, -0.3", "Sources/Force": "0.6, 0.8", "Sources/Frequency": 0.3,
        "Receivers/Positions": "0.8, 0; 0.6, -1.3", "Receivers/Quantity": "velocity",
        "Error estimation/Functional": "off"}
HALF_SPACE = {**SOIL, "Boundary/Dirichlet": "", "Geometry/Lower corner": "0, -3",
              "Geometry/Cells": "1, 3"}
SPACE = {**SOIL, "Dimension": 3, "Geometry/Lower corner": "0, 0, -2", "Geometry/Cells": "1, 1, 2",
         "Geometry/Upper corner": "1, 1, 0", "Boundary/Neumann": "zmax",
         "Boundary/Dirichlet": "zmin", "Sources/Positions": "0.2, 0.3, -0.3",
         "Sources/Force": "1, 2, 3", "Receivers/Positions": "0.8, 0.7, 0"}


def stratum(where, inside, outside):
    """Each material is vp, vs and the density."""
    keys = ("Wave speed", "Shear speed", "Density")
    return {f"Equation/{key}": f"if({where}, {a}, {b})" for key, a, b in zip(keys, inside, outside)}


class Guides(unittest.TestCase):
    def test_nothing_grows(self):
        thick = {"Boundary/Matched layer cells": 8}
        for name, case in {
                "soil on a clamped base": SOIL,
                "a thicker layer": {**SOIL, **thick},
                "a free plate": {**SOIL, "Boundary/Dirichlet": "", "Equation/Wave speed": 1.8,
                                 "Boundary/Neumann": "ymin, ymax", **thick},
                "local steps at order 2": {**SOIL, "Time/Order": 2, "Equation/Wave speed": 5,
                                           "Mesh change/Level": "y > -1", "Time/End": 60},
                "a buried stratum": {**HALF_SPACE, "Boundary/Matched layer cells": 6,
                                     **stratum("abs(y + 1.5) < 0.5", (5, 1, 1), (6, 3.5, 1)),
                                     "Time/End": 60},
                "a stiff crust": {**HALF_SPACE, **thick, "Sources/Frequency": 0.4,
                                  **stratum("y > -2", (3, 1.65, 13), (1.5, 0.5, 1))}}.items():
            with self.subTest(name):
                run = Run(None, case)
                motion = abs(run.receivers[:, 1:]).max(axis=1)
                eighth = len(motion) // 8
                self.assertLess(motion[-eighth:].max(), 0.05 * motion[:eighth].max())
                self.assertLess(motion[-eighth:].max(), motion[4 * eighth:5 * eighth].max())
                self.assertIn("guide", " ".join(run["warnings"]))

    def test_only_a_guide_draws_the_warning(self):
        open_below = {**SPACE, "Boundary/Dirichlet": ""}
        for case, words in (
                (HALF_SPACE, None), (open_below, None),
                ({**HALF_SPACE, "Equation/Shear speed": "1 - y/10"}, None),
                (SPACE, "walls guide waves into the matched layer at xmin, xmax, ymin, ymax."),
                ({**open_below, **stratum("z > -0.01 && x > 0.5", (3, 0.2, 1), (3, 1, 1))},
                 "stratum guides waves into the matched layer at xmax, ymin, ymax."),
                ({**HALF_SPACE, **stratum("y > -1 && x < 0.5", (3, 1, 1), (3, 1, 9))},
                 "stratum guides waves into the matched layer at xmin.")):
            done = attempt(None, case, flags=["--validate"])
            self.assertEqual(done.returncode, 0, done.stderr)
            if words:
                self.assertIn(words, done.stderr)
            else:
                self.assertNotIn("guide", done.stderr)

    def test_walls_that_are_far_apart_cost_little(self):
        case = {**SOIL, "Equation/Wave speed": 1.8, "Geometry/Lower corner": "0, -30",
                "Geometry/Upper corner": "4, 0", "Geometry/Cells": "4, 30", "Time/End": 18,
                "Sources/Positions": "1, -15", "Receivers/Positions": "3, -14", "Time/Order": 4,
                "Time/Step": 0.08}
        wide = {"Geometry/Lower corner": "-13, -30", "Geometry/Upper corner": "17, 0",
                "Geometry/Cells": 30}
        near, far = (Run(None, {**case, **more}).receivers[:, 1:] for more in ({}, wide))
        self.assertLess(misfit(near, far), 1.5e-2)
