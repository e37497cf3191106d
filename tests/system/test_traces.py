"""Strategy = traces delivers what it promises."""

import json
import re
import signal
import subprocess
import time
import unittest

import numpy

from runs import Results, Run, attempt, command, scratch
from solutions import green_1d, green_2d, green_3d

SHOT = {"Geometry/Lower corner": -4, "Geometry/Upper corner": 6, "Geometry/Cells": 2,
        "Sources/Positions": "0.05, 0.1", "Sources/Frequency": 1, "Time/End": 4.5,
        "Receivers/Positions": "near: 1.05, 0.1; far: 2.05, 1.6", "Mesh change/Strategy": "traces"}


def distance(values, truth):
    return numpy.linalg.norm(values - truth) / numpy.linalg.norm(truth)


def worst_misfit(run, green, distances):
    return max(distance(run.trace(i)[1], green(run.trace(i)[0], r))
               for i, r in enumerate(distances))


def misfit_to(run, better):
    """The better run has so many steps that straight lines between them will do."""
    times = run.receivers[:, 0]
    return max(distance(run.trace(i)[1], numpy.interp(times, *better.trace(i)))
               for i in range(run.receivers.shape[1] - 1))


class Traces(unittest.TestCase):
    def assert_meets(self, run, misfit, tolerance):
        self.assertLessEqual(misfit, run["measured.traces"])
        self.assertLessEqual(run["measured.traces"], tolerance)
        self.assertEqual((run["status"], run["warnings"]), ("completed", []))

    def test_in_open_space(self):
        for tolerance in 3e-2, 1e-4:
            run = Run(None, {**SHOT, "Mesh change/Tolerance": tolerance})
            self.assert_meets(run, worst_misfit(run, green_2d, (1, 2.5)), tolerance)
            self.assertGreater(run["measured.traces"], tolerance / 30)

    def test_in_one_and_three_dimensions(self):
        run = Run(None, {**SHOT, "Dimension": 1, "Sources/Positions": 0, "Geometry/Cells": 1,
                         "Receivers/Positions": 2, "Mesh change/Tolerance": 1e-3})
        self.assert_meets(run, worst_misfit(run, green_1d, [2]), 1e-3)
        run = Run(None, {**SHOT, "Dimension": 3, "Geometry/Lower corner": -2, "Time/End": 3,
                         "Geometry/Upper corner": 2.5, "Sources/Positions": "0, 0, 0",
                         "Receivers/Positions": "0.3, 0.6, 0.6", "Mesh change/Tolerance": 0.05}, 2)
        self.assert_meets(run, worst_misfit(run, green_3d, [0.9]), 0.05)

    def test_a_receiver_close_to_the_source(self):
        run = Run(None, {**SHOT, "Receivers/Positions": "0.08, 0.14; 2.05, 1.6"})
        time_points, values = run.trace(1)
        self.assert_meets(run, distance(values, green_2d(time_points, 2.5)), 0.01)
        self.assertLess(run["dofs.max"], 3e4)

    def test_layers_on_faces_and_through_cells(self):
        # The second depth cuts the search's cells, and lies on faces of the reference's mesh.
        for depth in 1, 0.84:
            layered = {**SHOT, "Equation/Wave speed": f"if(y > {depth}, 0.8, 2)",
                       "Geometry/Upper corner": "6, 3", "Geometry/Lower corner": "-4, -1",
                       "Boundary/Default": "neumann"}
            run = Run(None, layered)
            better = Run(None, {**layered, "Mesh change/Strategy": "prescribed",
                                "Geometry/Cells": "40, 50", "Discretization/Degree": 5,
                                "Time/Steps per period": 400, "Error estimation/Functional": "off"})
            self.assertLessEqual(misfit_to(run, better), 0.01)

    def test_its_parameter_file_repeats_the_last_run(self):
        run = Run(None, SHOT)
        again = Run(run.output / "parameters.prm")
        numpy.testing.assert_array_equal(again.receivers, run.receivers)
        self.assertNotIn("measured", again.summary)

    def test_degree_is_the_least(self):
        self.assertEqual(Run(None, {**SHOT, "Discretization/Degree": 6})["degree"], 6)

    def test_a_tolerance_out_of_reach_keeps_the_best_traces(self):
        output = scratch()
        done = attempt(None, {**SHOT, "Mesh change/Tolerance": 1e-6,
                              "Mesh change/Maximum level": 3}, output=output)
        self.assertEqual(done.returncode, 3)
        self.assertRegex(done.stderr, "out of reach.*Maximum level")
        results = Results(output)
        self.assertEqual(results["status"], "failed")
        self.assertLess(worst_misfit(results, green_2d, (1, 2.5)), results["measured.traces"])

    def test_a_failed_search_delivers_the_try_with_the_least_misfit(self):
        # The wave does not reach this receiver, so the relative misfit rises from try to try.
        output = scratch()
        done = attempt(None, {**SHOT, "Dimension": 1, "Sources/Positions": 0.05, "Time/End": 1.5,
                              "Receivers/Positions": 5.9, "Mesh change/Tolerance": 1e-3,
                              "Mesh change/Maximum level": 4},
                       output=output)
        self.assertEqual(done.returncode, 3, done.stdout)
        misfits = [float(word) for word in re.findall(r"off by (\S+),", done.stdout)]
        self.assertLess(min(misfits), misfits[-1])
        results = Results(output)
        self.assertAlmostEqual(results["measured.traces"] / min(misfits), 1, delta=0.01)
        again = Run(output / "parameters.prm")
        numpy.testing.assert_array_equal(again.receivers, results.receivers)

    def test_a_receiver_on_the_source_is_left_out(self):
        for companion in 0, 1:
            run = Run(None, {**SHOT, "Error estimation/Companion": companion,
                             "Receivers/Positions": SHOT["Receivers/Positions"] + "; on: 0.05, 0.1",
                             "Mesh change/Tolerance": 0.02})
            self.assertLessEqual(worst_misfit(run, green_2d, (1, 2.5)), 0.02)
            self.assertLessEqual(run["measured.traces"], 0.02)
            self.assertTrue(any('receiver "on"' in text for text in run["warnings"]))
        done = attempt(None, {**SHOT, "Receivers/Positions": "0.05, 0.1"})
        self.assertEqual(done.returncode, 2)
        self.assertIn("Sources/Width", done.stderr)

    def test_what_it_cannot_work_with_is_refused(self):
        for settings, word in (({"Receivers/Positions": ""}, "receivers"),
                               ({"Sources/Positions": "", "Sources/Frequency": ""}, "frequency"),
                               ({"Time/Step": 0.01}, "Time/Step"), ({"Time/Order": 2}, "Order"),
                               ({"Mesh change/Level": "x < t"}, "Level")):
            done = attempt(None, {**SHOT, **settings})
            self.assertEqual(done.returncode, 2)
            self.assertIn(word, done.stderr)
        self.assertEqual(attempt(None, SHOT, flags=["--study", "2"]).returncode, 2)

    def test_a_stopped_search_goes_on(self):
        settings, output = {**SHOT, "Mesh change/Tolerance": 1e-5}, scratch()
        with subprocess.Popen(command(None, settings, flags=["--quiet"], output=output),
                              stderr=subprocess.DEVNULL) as process:
            while process.poll() is None and not (output / "summary.json").exists():
                time.sleep(0.002)
            process.send_signal(signal.SIGTERM)
        self.assertEqual(json.loads((output / "summary.json").read_text())["status"], "interrupted")
        run = Run(None, settings, flags=["--resume"], output=output)
        self.assertGreater(run["resumed_from"], 0)
        self.assert_meets(run, worst_misfit(run, green_2d, (1, 2.5)), 1e-5)
