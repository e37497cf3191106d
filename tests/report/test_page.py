"""The report of each kind of run."""

import json
import os
import signal
import subprocess
import time

from runs import PAPER, REPORT, SOLVER, WithRuns

HISTORY = ["size", "energy", "wall_time"]
PULSE = "Equation/Initial displacement=exp(-40*((x-0.5)^2+(y-0.5)^2))"


class Page(WithRuns):
    def test_a_guaranteed_figure_is_called_a_bound(self):
        self.solve(PAPER, "Error estimation/Functional=reconstruction",
                   "Error estimation/Bounds=both", "Receivers/Positions=1; 2")
        page = self.report()
        bound = self.summary()["sharp"]["displacement"]
        self.assertEqual(page.headings[0], f"Error bound: {bound:.3g}")
        self.assertEqual(page.figures, ["model", "solution", "mesh", "traces", "spectra", "error",
                                        "sharp_indicators", "published_indicators", *HISTORY])
        for name in page.figures:
            self.assertEqual((self.out / f"report/{name}.png").read_bytes()[:4], b"\x89PNG")
            self.assertEqual((self.out / f"report/{name}.pdf").read_bytes()[:4], b"%PDF")

    def test_many_traces_on_a_moving_mesh(self):
        self.solve(self.empty_case, PULSE, "Mesh change/Level=x<t", "Output/Snapshots=3",
                   "Receivers/Positions=" + ";".join(f"0.{i},0.3" for i in range(1, 10)))
        page = self.report()
        self.assertTrue(page.headings[0].startswith("Error estimate: "))
        self.assertEqual(page.figures[:5], ["model", "overview", "solution", "mesh", "traces"])
        self.assertIn("Gather", page.headings)
        for caveat in self.summary()["caveats"]:
            self.assertIn(caveat, page.text)

    def test_a_measured_error_comes_first_and_lies_beneath_each_trace(self):
        self.solve(PAPER, "Error estimation/Companion=2", "Receivers/Positions=a: 1; b: 2")
        page = self.report()
        measured = self.summary()["measured"]
        self.assertEqual(page.headings[0], f"Measured error: {measured['displacement']:.3g}")
        self.assertIn(f"between {measured['lower']:.3e} and {measured['upper']:.3e}", page.text)
        self.assertIn("its difference from the second solution", page.text)
        self.assertIn("cannot show what both share", page.text)

    def test_many_traces_of_a_known_accuracy(self):
        self.solve(self.empty_case, "Sources/Positions=0.3, 0.6", "Sources/Frequency=3",
                   "Mesh change/Strategy=traces", "Output/Snapshots=0",
                   "Receivers/Positions=" + ";".join(f"0.{i},0.3" for i in range(1, 10)))
        page = self.report()
        self.assertTrue(page.headings[0].startswith("Measured misfit of the traces: "))
        self.assertIn("The traces' tolerance was 1%.", page.text)
        self.assertEqual(page.figures[:4], ["model", "traces", "trace_errors", "misfits"])

    def test_a_survey_in_each_dimension(self):
        for n in 1, 2, 3:
            near, far = (", ".join([place] * n) for place in ("0.3", "0.8"))
            self.solve(self.empty_case, f"Dimension={n}", "Geometry/Cells=4", "Output/Grid=9",
                       "Equation/Physics=acoustic", "Boundary/Default=absorbing",
                       "Boundary/Matched layer cells=2", f"Sources/Positions={near}",
                       "Sources/Frequency=2", f"Receivers/Lines={near} : {far} : {30 * n}",
                       "Receivers/Quantity=velocity", "Output/Snapshots=2")
            page = self.report()
            self.assertLessEqual({"model", "maps", "traces", "spectra"}, set(page.figures))
            self.assertIn("The rate of pressure at", page.text)
            self.assertNotIn("displacement", page.text[:page.text.index("set Dimension")])
            self.assertEqual(self.warnings, "")

    def test_a_slice_of_a_run_on_two_ranks(self):
        self.solve(self.empty_case, "Dimension=3", PULSE, "Geometry/Cells=4", "Time/End=0.1",
                   "Output/Snapshots=2", "Error estimation/Functional=off",
                   launcher=[os.environ.get("MPIEXEC", "mpirun"), "-n", "2"])
        page = self.report("--slice", "z=0.3")
        self.assertEqual(page.figures, ["overview", "solution", *HISTORY])
        self.assertIn("in the plane z = 0.3", page.text)
        self.assertIn("misses the mesh",
                      self.call(*REPORT, self.out, "--slice", "z=7", status=2).stderr)

    def test_a_study(self):
        self.solve(PAPER, "--study=2", "Output/Snapshots=0")
        page = self.report()
        self.assertEqual(page.figures[0], "convergence")
        self.assertIn("shows run-2", page.text)

    def test_warnings_are_listed_and_an_older_summary_needs_none(self):
        self.solve(self.empty_case, "Sources/Positions=0.5,0.5", "Sources/Frequency=1",
                   "Sources/Delay=0", "Time/End=0.1", "Output/Snapshots=0")
        summary = self.summary()
        page = self.report()
        self.assertEqual(page.headings[1], "Warnings")
        self.assertIn("Delay", summary["warnings"][0])
        self.assertIn(summary.pop("warnings")[0], page.text)
        (self.out / "summary.json").write_text(json.dumps(summary))
        self.assertNotIn("Warnings", self.report().headings)

    def test_a_failed_run(self):
        self.solve(PAPER, "Equation/Source=sqrt(0.5-t)", status=3)
        page = self.report()
        self.assertTrue(page.headings[0].startswith("The run failed"))
        self.assertIn(self.summary()["message"], page.text)
        self.assertIn("energy", page.figures)

    def test_a_run_that_is_still_going(self):
        history = self.out / "history.csv"
        with subprocess.Popen([SOLVER, PAPER, "--quiet", "--output", self.out,
                               "--set=Time/End=1e5", "--set=Time/Step=0.02"]) as solver:
            try:
                while solver.poll() is None and not (history.exists()
                                                     and history.read_text().count("\n") > 3):
                    time.sleep(0.02)
                solver.send_signal(signal.SIGSTOP)
                page = self.report()
            finally:
                solver.kill()
        self.assertTrue(page.headings[0].startswith("The run has not finished"))
        self.assertIn("error", page.figures)

    def test_damaged_files_are_named_and_the_rest_is_shown(self):
        self.solve(PAPER)
        for name in ("solution-0000.vtu", "summary.json", "history.csv"):
            os.truncate(self.out / name, (self.out / name).stat().st_size // 2)
        page = self.report()
        self.assertEqual(page.figures, ["error", "published_indicators", "size", "energy"])
        for name in ("solution-0000.vtu", "summary.json"):
            self.assertIn(name, self.warnings)
            self.assertIn(name, page.text)

    def test_an_edited_report_is_kept(self):
        self.solve(PAPER, "Output/Snapshots=0", "Error estimation/Functional=off")
        self.report()
        self.report()
        (self.out / "report.html").write_text("my notes")
        self.assertIn("--to", self.call(*REPORT, self.out, status=2).stderr)
        self.call(*REPORT, self.out, "--to", self.scratch / "copy")
        self.assertTrue((self.scratch / "copy/report.html").exists())
        self.assertEqual((self.out / "report.html").read_text(), "my notes")

    def test_a_directory_without_results_is_refused(self):
        self.assertIn("holds no results", self.call(*REPORT, self.scratch, status=2).stderr)
