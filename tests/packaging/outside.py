"""What the tests of an installed or cloned leapwave share."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def run(*command, cwd=None, **environment):
    """Returns the standard output of a command that must succeed."""
    done = subprocess.run([str(word) for word in command], cwd=cwd, capture_output=True, text=True,
                          env={**os.environ, **environment}, check=False)
    if done.returncode != 0:
        raise AssertionError(f"{command} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


class OutsideTheCheckout(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(prefix="leapwave-")
        cls.addClassCleanup(scratch.cleanup)
        cls.scratch = Path(scratch.name).resolve()

    def assert_main_job_done(self, directory):
        summary = json.loads((directory / "summary.json").read_text())
        self.assertEqual(summary["status"], "completed")
        self.assertGreater(summary["mesh_changes"], 0)
        self.assertGreater(summary["time_levels"], 1)
        measured, error = summary["measured"], summary["error"]["displacement"]
        self.assertTrue(measured["lower"] <= error <= measured["upper"] <= 2 * error)
        page = (directory / "report.html").read_text()
        self.assertIn(f"{summary['sharp']['displacement']:.3e}", page)
        self.assertIn('id="mesh"', page)
