"""A study that is resumed keeps its finished runs, and ends as an unbroken one does."""

import shutil
import signal
import subprocess
import time
import unittest

import numpy

from runs import Results, Run, attempt, command, contents, read_table, scratch

CASE = "paper_1d"
SLOWER = {"Equation/Wave speed": 0.5}


def study(n_runs, output=None, settings=None, ranks=1):
    """Resumes if it is given an output."""
    flags = ["--study", n_runs, *(["--resume"] if output else [])]
    return Run(CASE, settings, ranks, flags, output).output


class ResumedStudy(unittest.TestCase):
    def assert_same_table(self, output, unbroken):
        rows, expected = (read_table(folder / "study.csv") for folder in (output, unbroken))
        self.assertEqual([list(row) for row in rows], [list(row) for row in expected])
        for name in set(expected[0]) - {"seconds"}:
            numpy.testing.assert_allclose([row[name] for row in rows],
                                          [row[name] for row in expected], 1e-6, err_msg=name)

    def test_after_a_signal(self):
        settings, output = {"Time/End": 8}, scratch()
        with subprocess.Popen(command(CASE, settings, 1, ["--study", 3], output),
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None and not (output / "run-2/history.csv").exists():
                time.sleep(0.0005)
            process.send_signal(signal.SIGTERM)
        self.assertEqual(process.returncode, 4)
        n_finished = len(read_table(output / "study.csv"))
        self.assertIn(n_finished, (1, 2))
        first = contents(output / "run-1")
        study(3, output, settings)
        self.assertEqual(contents(output / "run-1"), first)
        self.assertGreater(Results(output / f"run-{n_finished + 1}")["resumed_from"], 0)
        self.assert_same_table(output, study(3, None, settings))

    def test_with_more_runs_on_more_ranks(self):
        settings = {"Error estimation/Bounds": "both"}
        output = study(2, scratch(), settings)
        second = contents(output / "run-2")
        study(3, output, settings, ranks=2)
        self.assertEqual(contents(output / "run-2"), second)
        self.assertFalse([text for text in Results(output / "run-3")["warnings"]
                          if "checkpoint" in text])
        self.assert_same_table(output, study(3, None, settings))

    def test_a_lost_summary_is_written_again(self):
        output = study(2)
        (output / "run-1/summary.json").unlink()
        self.assert_same_table(study(2, output), study(2))

    def test_what_an_older_study_left_is_replaced(self):
        output = study(2, None, SLOWER)
        shutil.rmtree(output / "run-1")
        self.assert_same_table(study(2, output), study(2))

    def test_another_problem_is_refused_and_nothing_is_lost(self):
        output = study(2)
        before = contents(output)
        done = attempt(CASE, SLOWER, 1, ["--study", 2, "--resume"], output)
        self.assertEqual(done.returncode, 2)
        self.assertIn("Equation/Wave speed", done.stderr)
        self.assertEqual(contents(output), before)
