"""Errors and bounds converge at the expected orders, and each bound lies above its error."""

import math
import unittest

from runs import Run

EXACT = {"Error estimation/Functional": "reconstruction", "Error estimation/Bounds": "both",
         "Error estimation/Stride": 1}


def with_solution(displacement, velocity):
    return {"Equation/Initial displacement": displacement, "Equation/Initial velocity": velocity,
            "Equation/Exact displacement": displacement, "Equation/Exact velocity": velocity}


STRING = {"Dimension": 1, **with_solution("sin(pi*x)*cos(pi*t)", "-pi*sin(pi*x)*sin(pi*t)")}


class Bounds(unittest.TestCase):
    def converges(self, coarse, fine, least, figures=("error", "sharp")):
        for block in figures:
            order = math.log2(coarse[f"{block}.displacement"] / fine[f"{block}.displacement"])
            self.assertTrue(least < order < least + 1.2, f"{block}: order {order}")
            self.assertGreaterEqual(fine[f"{block}.displacement"], fine["error.displacement"])

    def test_the_order_in_space_is_the_degree(self):
        for degree in range(1, 6):
            with self.subTest(degree=degree):
                runs = [Run(None, {**STRING, **EXACT, "Discretization/Degree": degree,
                                   "Geometry/Cells": n, "Time/End": 0.01, "Time/Step": 1e-4})
                        for n in (2, 4)]
                self.converges(*runs, degree - 0.2, ("error", "sharp", "published"))
                self.assertEqual(runs[1]["caveats"], [])

    def test_the_order_in_time_is_two_across_three_levels(self):
        # On few cells the layers round the fine ones, which step finely too, distort the order.
        runs = [Run(None, {**STRING, **EXACT, "Discretization/Degree": 5, "Geometry/Cells": 8 * n,
                           "Mesh change/Level": "2*(abs(x - 0.375) < 0.125)",
                           "Time/Step": 0.01 / n})
                for n in (8, 16)]
        self.assertEqual(runs[1]["time_levels"], 3)
        self.converges(*runs, 1.9, ("error", "sharp", "published"))

    def test_curved_cells(self):
        # The annulus is curved, and the solution vanishes on both of its circles.
        shape = "(x^2+y^2-0.25)*(1-x^2-y^2)"
        case = {**with_solution(f"{shape}*cos(t)", f"-{shape}*sin(t)"), **EXACT,
                "Equation/Source": f"(16*(x^2+y^2) - 5 - {shape})*cos(t)", "Time/End": 0.1,
                "Geometry/Shape": "generator", "Geometry/Generator": "hyper_shell",
                "Geometry/Generator arguments": "0,0 : 0.5 : 1 : 24 : false"}
        runs = [Run(None, {**case, "Geometry/Global refinements": n}) for n in (1, 2)]
        self.converges(*runs, 1.8, ("error",))
        self.assertGreater(runs[1]["sharp.displacement"], runs[1]["error.displacement"])

    def test_the_published_velocity_bound_covers_the_first_half_step(self):
        run = Run(None, {"Dimension": 1, **EXACT, "Discretization/Degree": 6, "Time/End": 0.01,
                         **with_solution("sin(pi*x)*sin(pi*t)", "pi*sin(pi*x)*cos(pi*t)"),
                         "Time/Step": 0.005})
        wanted = 0.005**2 / 8 * math.pi**3 / math.sqrt(2)
        self.assertAlmostEqual(run["error.staggered_velocity"] / wanted, 1, 2)
        self.assertTrue(wanted < run["published.velocity"] < 1.3 * wanted)

    def test_the_paper_s_transfer_is_unstable_where_the_default_is_not(self):
        case = {**STRING, "Geometry/Cells": 32, "Time/End": 10, "Time/Step": 0.01,
                "Mesh change/Level": "3*(abs(x - 0.5 - 0.3*sin(3*t)) < 0.1)",
                "Mesh change/Interval": 4, "Error estimation/Functional": "off"}
        self.assertLess(Run(None, case)["error.displacement"], 0.01)
        self.assertGreater(Run(None, {**case, "Mesh change/Transfer": "staggered"})
                           ["error.displacement"], 0.05)

    def test_a_change_that_changes_nothing_is_not_counted(self):
        still, asked = (Run(None, {**STRING, "Mesh change/Level": level, "Mesh change/Interval": 1})
                        for level in ("x < 0.5", "x < 0.5 + t/1000"))
        self.assertEqual(asked["mesh_changes"], 0)
        self.assertEqual(asked["sharp"], still["sharp"])

    def test_sampling_is_marked_and_stays_within_a_tenth(self):
        for case in ("moving_region_2d", "paper_1d"):
            full, sampled = (Run(case, {"Error estimation/Bounds": "sharp",
                                        "Error estimation/Companion": 0,
                                        "Equation/Exact displacement": "",
                                        "Equation/Exact velocity": "",
                                        "Error estimation/Stride": stride, "Time/End": 0.7,
                                        "Time/Step": 0.005}) for stride in (1, 0))
            self.assertAlmostEqual(sampled["sharp.displacement"] / full["sharp.displacement"], 1,
                                   delta=0.1)
            self.assertEqual(len(sampled["caveats"]), len(full["caveats"]) + 1)

    def test_figures_do_not_depend_on_the_units(self):
        def in_units(length, time):
            shape = f"sin(pi*x/{length})*sin(pi*y/{length})"
            run = Run(None, {"Geometry/Upper corner": length, "Equation/Wave speed": length / time,
                             "Equation/Density": 1 / length, "Time/End": 0.3 * time,
                             "Equation/Initial displacement": shape,
                             "Error estimation/Bounds": "both",
                             "Mesh change/Level": f"x/{length} < 0.3 + t/{time}"})
            return [run[f"{bound}.displacement"] / math.sqrt(run["energy.max"])
                    for bound in ("sharp", "published")]
        for plain, scaled in zip(in_units(1, 1), in_units(4000, 0.02)):
            self.assertAlmostEqual(scaled / plain, 1, 6)
