"""The user's files are safe, failures are named, and the options do what they say."""

import math
import os
import re
import resource
import subprocess
import tempfile
import unittest

from runs import LEAPWAVE, PARAMETERS, Results, Run, attempt, contents, read_table, scratch
from solutions import misfit

MODE = {"Equation/Initial displacement": "sin(pi*x) * sin(pi*y)", "Receivers/Positions": "0.3, 0.6"}


class Failures(unittest.TestCase):
    def fails(self, status, reason, *arguments, **options):
        done = attempt(*arguments, **options)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        self.assertEqual(done.stderr.count("leapwave: "), 1, done.stderr)
        self.assertRegex(done.stderr, reason)
        return done


class UsersFiles(Failures):
    def test_a_file_with_the_name_of_a_result_is_never_overwritten(self):
        for name in ("summary.json", "history.csv", "receivers.csv", "parameters.prm",
                     "checkpoint.bin", "solution.pvd", "solution-0001.vtu", "leapwave.manifest"):
            with self.subTest(name):
                output = scratch()
                (output / name).write_text("mine\n")
                self.fails(2, name, None, {**MODE, "Output/Snapshots": 2}, output=output)
                self.assertEqual((output / name).read_text(), "mine\n")

    def test_a_link_is_not_followed(self):
        output, target = scratch(), scratch() / "elsewhere"
        (output / "history.csv").symlink_to(target)
        self.fails(2, "history.csv", None, MODE, output=output)
        self.assertFalse(target.exists())

    def test_a_second_run_replaces_only_the_results_of_the_first(self):
        output = Run(None, {**MODE, "Output/Snapshots": 3}).output
        for name in "notes.txt", "solution-best.vtu":
            (output / name).write_text("mine\n")
        Run(None, {"Time/End": 0.5}, output=output)
        self.assertEqual([path.name for path in output.glob("solution*")], ["solution-best.vtu"])
        self.assertFalse((output / "receivers.csv").exists())
        self.assertEqual((output / "notes.txt").read_text(), "mine\n")

    def test_edited_parameters_are_kept(self):
        output = Run(None, MODE).output
        with open(output / "parameters.prm", "a", encoding="utf-8") as file:
            file.write("# my remark\n")
        before = contents(output)
        self.fails(2, "parameters.prm has changed", None, MODE, output=output)
        self.assertEqual(contents(output), before)

    def test_bad_input_leaves_the_last_results(self):
        output = Run(None, MODE).output
        before = contents(output)
        for mistake in ({"Equation/Initial velocity": "sqrt(x - 0.5)"},
                        {"Equation/Source": "sqrt(x - 0.5 + t)"},
                        {"Equation/Initial velocity": "sqrt(x - 0.5)",
                         "Mesh change/Strategy": "tolerance"}):
            with self.subTest(mistake):
                self.fails(2, "sqrt", None, {**MODE, **mistake}, output=output)
                self.assertTrue(contents(output) == before)

    def test_a_folder_that_cannot_be_made(self):
        file = scratch() / "file"
        file.write_text("mine\n")
        self.fails(2, "cannot be written", None, MODE, ranks=2, output=file / "results")

    def test_a_folder_without_permission(self):
        # Root may write anywhere, so it hands this run to nobody.
        user = {"user": 65534, "cwd": "/"} if os.geteuid() == 0 else {}
        case = PARAMETERS / "paper_1d.prm"
        if subprocess.run(["test", "-x", LEAPWAVE, "-a", "-r", case], check=False,
                          **user).returncode != 0:
            self.skipTest("only root can read this checkout")
        with tempfile.TemporaryDirectory() as output:
            os.chmod(output, 0o555)
            self.fails(2, "cannot be written.*Permission denied", case, output=output, **user)


class SeveralRanks(Failures):
    def test_a_mistake_that_one_rank_finds_is_reported_once(self):
        self.fails(2, "Wave speed.*positive", None,
                   {"Equation/Wave speed": "if(x > 0.9 && y > 0.9, -1, 1)"}, ranks=3)

    def check_ranks_without_cells(self, settings):
        for dimension in 1, 2, 3:
            with self.subTest(dimension=dimension):
                case = {"Dimension": dimension, "Geometry/Cells": 1, "Discretization/Degree": 4,
                        "Equation/Initial displacement":
                            "*".join(f"{axis}*(1-{axis})" for axis in "xyz"[:dimension]),
                        "Receivers/Positions": ",".join(["0.4"] * dimension), "Time/End": 0.3,
                        "Output/Snapshots": 2, **settings}
                alone, shared = Run(None, case), Run(None, case, ranks=3)
                self.assertEqual(shared.receivers.shape, alone.receivers.shape)
                self.assertLess(misfit(shared.trace(0)[1], alone.trace(0)[1]), 1e-7)
                self.assertAlmostEqual(shared["sharp.displacement"] / alone["sharp.displacement"],
                                       1, delta=1e-4)

    def test_ranks_that_gain_and_lose_all_cells(self):
        self.check_ranks_without_cells({
            "Mesh change/Level": "abs(t - 0.15) < 0.05", "Mesh change/Interval": 1,
            "Error estimation/Functional": "reconstruction", "Error estimation/Bounds": "both"})

    def test_ranks_without_cells_with_a_tolerance(self):
        self.check_ranks_without_cells({"Mesh change/Strategy": "tolerance",
                                        "Mesh change/Tolerance": 0.05})


class Instability(Failures):
    def assert_failed_cleanly(self, output, done):
        results = Results(output)
        self.assertEqual(results["status"], "failed")
        self.assertIn(results["message"], done.stderr)
        for name in "history.csv", "receivers.csv":
            self.assertNotRegex((output / name).read_text().lower(), r"\bnan\b|\binf\b")

    def test_it_is_caught_early_with_time_place_and_cause(self):
        output = scratch()
        done = self.fails(3, r"unstable at t = [\d.]+.* near \(.*staggered transfer", None, {
            "Dimension": 1, "Geometry/Cells": 20, "Equation/Initial displacement": "sin(pi*x)",
            "Receivers/Positions": 0.3, "Time/End": 200, "Time/Step": 0.018,
            "Mesh change/Level": "2 * (abs(x - 0.5 - 0.3*sin(20*t)) < 0.15)",
            "Mesh change/Interval": 1, "Mesh change/Transfer": "staggered",
            "Error estimation/Functional": "off", "Output/Snapshots": 1}, ranks=2, output=output)
        self.assert_failed_cleanly(output, done)
        shown = re.search(r'timestep="(.*?)"', (output / "solution.pvd").read_text())[1]
        self.assertEqual(float(shown), Results(output)["time"])
        self.assertLess(abs(Results(output).trace(0)[1]).max(), 1e4)

    def test_an_unstable_step_is_refused_before_the_run(self):
        self.fails(2, "Time/Step.*unstable.*at most", None,
                   {**MODE, "Time/Step": 0.1, "Local time stepping/Form": "off"})

    def test_the_scale_of_the_data_does_not_matter(self):
        unit = Run(None, MODE)
        for scale in 1e100, 1e-100:
            run = Run(None, {**MODE,
                             "Equation/Initial displacement": f"{scale} * sin(pi*x) * sin(pi*y)"})
            self.assertLess(misfit(run.trace(0)[1] / scale, unit.trace(0)[1]), 1e-12)
            self.assertAlmostEqual(run["sharp.displacement"] / scale, unit["sharp.displacement"])

    def test_growth_that_the_data_drive_is_no_instability(self):
        for key, value in (("Equation/Source", "exp(30*t) * x"),
                           ("Boundary/Dirichlet value", "if(t > 1, 1e12 * (t - 1)^2, 0)")):
            run = Run(None, {**MODE, key: value, "Time/End": 2})
            self.assertGreater(abs(run.trace(0)[1]).max(), 1e10)

    def test_an_overflow_is_not_called_completed(self):
        output = scratch()
        done = self.fails(3, "too large|overflow", None,
                          {**MODE, "Equation/Source": "exp(600*t)"}, output=output)
        self.assertNotIn("stability limit", done.stderr)
        self.assertEqual(Results(output)["status"], "failed")

    def test_a_formula_that_turns_nan_later_is_named(self):
        late = "sqrt(0.5 - t*x*y)"
        for key, value, ranks in (("Equation/Source", late, 2),
                                  ("Equation/Source", "x * sqrt(0.5 - t)", 1),
                                  ("Boundary/Dirichlet value", late, 2),
                                  ("Equation/Exact displacement", late, 1),
                                  ("Mesh change/Level", late, 2)):
            with self.subTest(key):
                output = scratch()
                done = self.fails(3, f"{key} = {re.escape(value)}.*t = 0\\.[5-7]", None,
                                  {**MODE, key: value}, ranks, output=output)
                self.assert_failed_cleanly(output, done)


class Limits(Failures):
    def check(self, reason, settings):
        output = scratch()
        self.fails(2, reason, None, settings, output=output,
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (30, 30)))
        self.assertEqual(list(output.iterdir()), [])

    def test_too_many_cells(self):
        self.check("Global refinements", {"Geometry/Global refinements": 20})
        self.check("Cells", {"Dimension": 3, "Geometry/Cells": 100001})
        self.check("Level", {"Mesh change/Level": 25})
        self.check("Level", {"Mesh change/Level": "if(x < 0.2, 18, 0)"})

    def test_too_many_steps(self):
        self.check("steps", {"Time/Step": 1e-12})
        self.check("steps", {"Time/End": 1e12})

    def test_too_many_adaptive_steps(self):
        self.check("steps", {"Equation/Wave speed": 1e15, "Mesh change/Strategy": "tolerance"})

    def test_a_formula_nested_too_deeply(self):
        self.check("Source", {"Equation/Source": "(" * 1000 + "x" + ")" * 1000})


class Options(unittest.TestCase):
    def call(self, *arguments, folder):
        return subprocess.run([LEAPWAVE, *arguments], cwd=folder, check=True, capture_output=True,
                              encoding="utf-8").stdout

    def test_validate_writes_nothing(self):
        folder = scratch()
        self.assertIn("valid", self.call(PARAMETERS / "obstacle_2d.prm", "--validate",
                                         folder=folder))
        self.assertEqual(list(folder.iterdir()), [])

    def test_the_printed_parameters_run_as_they_are(self):
        folder = scratch()
        (folder / "my case.prm").write_text(self.call("--print-parameters", folder=folder),
                                            encoding="utf-8")
        self.assertEqual(self.call("my case.prm", "--quiet", folder=folder), "")
        self.assertEqual(Results(folder / "output/my case")["status"], "completed")

    def test_the_saved_parameters_repeat_the_run_from_anywhere(self):
        for case, end in ("obstacle_2d", 0.01), ("layered_basin_2d", 1.5):
            first = Run(case, {"Time/End": end, "Discretization/Degree": 2})
            folder = scratch()
            self.call(first.output / "parameters.prm", "--output", "again", folder=folder)
            for name in "receivers.csv", "history.csv":
                self.assertEqual((folder / "again" / name).read_bytes(),
                                 (first.output / name).read_bytes())

    def test_a_study_halves_the_mesh_and_the_step(self):
        output = Run("paper_1d", flags=["--study", "3"]).output
        rows = read_table(output / "study.csv")
        self.assertEqual([row["steps"] for row in rows], [20, 40, 80])
        errors = [Results(output / f"run-{i}")["error.displacement"] for i in (1, 2, 3)]
        self.assertEqual([row["error_displacement"] for row in rows], errors)
        self.assertAlmostEqual(rows[2]["error_displacement_order"],
                               math.log2(errors[1] / errors[2]))
        self.assertAlmostEqual(rows[2]["error_displacement_order"], 1, delta=0.05)

    def test_a_study_halves_the_tolerance(self):
        output = Run(None, {**MODE, "Mesh change/Strategy": "tolerance",
                            "Mesh change/Tolerance": 0.1}, flags=["--study", "2"]).output
        self.assertEqual([Results(output / f"run-{i}")["tolerance"] for i in (1, 2)], [0.1, 0.05])
