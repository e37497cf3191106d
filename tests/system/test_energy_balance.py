"""A run fails once it has more energy than was put in, and no other run does."""

import unittest

import numpy

from runs import Results, Run, attempt, scratch

OFF = {"Error estimation/Functional": "off"}
SHOT = {**OFF, "Geometry/Cells": 6, "Discretization/Degree": 4, "Sources/Positions": "0.43, 0.5",
        "Sources/Frequency": 2, "Receivers/Positions": "0.7, 0.6"}
# Qp is so far above Qs that a change of volume gains energy.
GAINING = {**SHOT, "Equation/Physics": "elastic", "Equation/Wave speed": 1.2,
           "Equation/Shear speed": 1, "Equation/Quality": 1e6, "Equation/Shear quality": 30,
           "Sources/Moment tensor": "1, 1, 0", "Boundary/Default": "neumann", "Time/End": 200}
SEA_BED = {**OFF, "Geometry/Lower corner": "0, -600", "Geometry/Upper corner": "900, 0",
           "Geometry/Cells": "3, 2", "Discretization/Degree": 4, "Equation/Physics": "acoustic",
           "Equation/Wave speed": "if(y > -190 - 0.15*x, 1500, 5000)",
           "Equation/Density": "if(y > -190 - 0.15*x, 1000, 2700)",
           "Sources/Positions": "300, -60", "Sources/Frequency": 5, "Time/End": 0.8,
           "Receivers/Positions": "650, -70", "Receivers/Interval": 0.004}


class EnergyBalance(unittest.TestCase):
    def test_slow_growth_fails_early_and_names_its_cause(self):
        for ranks in 1, 2:
            output = scratch()
            done = attempt(None, GAINING, ranks, output=output)
            self.assertEqual(done.returncode, 3, done.stderr)
            self.assertRegex(done.stderr, "more energy than.*attenuation that adds energy")
            history = Results(output).history
            put_in = Run(None, {**GAINING, "Time/End": 1.3})["energy.max"]
            self.assertLess(max(row["energy"] for row in history), 10 * put_in)

    def test_resonance_rough_data_and_a_full_courant_number_are_no_growth(self):
        noise = "sin(3711*x*x + 2377*y)"
        for more in ({"Sources/Wavelet": "formula", "Sources/Frequency": "",
                      "Sources/Formula": "sin(sqrt(2)*pi*t)"},
                     {"Sources/Amplitude": 0, "Equation/Initial velocity": noise},
                     {"Sources/Amplitude": 0, "Equation/Initial displacement": noise},
                     {"Boundary/Neumann": "xmin", "Boundary/Neumann value": "sin(40*t)*" + noise}):
            for order, level in (2, 0), (4, 0), (2, "2*(x < 0.3)"), (4, "2*(x < 0.3)"):
                with self.subTest(more=more, order=order, level=level):
                    run = Run(None, {**SHOT, **more, "Time/End": 8, "Time/Order": order,
                                     "Mesh change/Level": level,
                                     "Time/Courant number": 0.9 if level else 0.999})
                    self.assertEqual(run["status"], "completed")

    def test_a_jump_through_cells_beside_hanging_nodes(self):
        truth = Run(None, {**SEA_BED, "Geometry/Cells": "60, 40"}).trace(0)[1]
        graded = Run(None, {**SEA_BED, "Mesh change/Points per wavelength": 7}, ranks=2).trace(0)[1]
        self.assertLess(numpy.linalg.norm(graded - truth), 0.05 * numpy.linalg.norm(truth))

    def test_the_energy_is_kept_where_a_light_medium_meets_a_heavy_one_inside_cells(self):
        case = {**OFF, "Geometry/Cells": 5, "Discretization/Degree": 4, "Time/End": 3,
                "Equation/Density": "if(x > 0.55 - 0.3*y, 5e-4, 1)", "Boundary/Default": "neumann",
                "Equation/Initial velocity": "exp(-40*((x - 0.1)^2 + (y - 0.3)^2))"}
        for level, ranks in (0, 1), ("abs(y - 0.5) < 0.1", 2):
            run = Run(None, {**case, "Mesh change/Level": level}, ranks)
            numpy.testing.assert_allclose([row["energy"] for row in run.history],
                                          run["energy.initial"], rtol=0.02)

    def test_a_force_that_the_steps_do_not_resolve_is_no_growth(self):
        for key in "Equation/Source", "Boundary/Neumann value":
            for rate in 30, 57, 113, 400:
                for order in 2, 4:
                    with self.subTest(key=key, rate=rate, order=order):
                        run = Run(None, {**OFF, key: f"sin({rate}*t)*y", "Time/Order": order,
                                         "Boundary/Neumann": "xmin", "Time/End": 1})
                        self.assertEqual(run["status"], "completed")
