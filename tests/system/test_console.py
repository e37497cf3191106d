"""The words in which a run tells its errors."""

import unittest

from runs import Run

MODE = {"Dimension": 1, "Equation/Initial displacement": "sin(pi*x)",
        "Error estimation/Companion": 1}


class Names(unittest.TestCase):
    def test_u_is_called_what_it_is(self):
        for physics, right, wrong in (("acoustic", "pressure", "displacement|velocity"),
                                      ("shear", "displacement", "pressure")):
            for flags in [], ["--study", "2"]:
                run = Run(None, {**MODE, "Equation/Physics": physics}, flags=flags)
                self.assertIn(right, run.stdout.lower())
                self.assertNotRegex(run.stdout.lower(), wrong)
