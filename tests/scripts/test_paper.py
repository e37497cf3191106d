"""scripts/reproduce-paper, and the table that the manual quotes from it."""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def rows_of_results(text):
    """The true error, the figure, their orders and their ratio."""
    pattern = r"[ |]+".join(2 * [r"(\d\.\d+e-\d+)", r"(\d\.\d\d)"] + [r"(\d+\.\d\d)"])
    return [[float(number) for number in row] for row in re.findall(pattern, text)]


class Paper(unittest.TestCase):
    def test_figures_and_results(self):
        with tempfile.TemporaryDirectory() as scratch:
            printed = subprocess.check_output([ROOT / "scripts/reproduce-paper"], cwd=scratch,
                                              text=True)
            for file_format in ("png", "pdf"):
                figures = Path(scratch).glob(f"output/paper/report/*.{file_format}")
                self.assertEqual(sorted(path.name[0] for path in figures), list("12345678"))

        measured = rows_of_results(printed)
        self.assertEqual([round(row[1], 1) for row in measured], [1, 1, 1, 1, 2])
        self.assertGreaterEqual(min(row[4] for row in measured), 1)
        quoted = rows_of_results((ROOT / "docs/paper.md").read_text("utf-8"))
        self.assertEqual(len(quoted), len(measured))
        for ours, theirs in zip(sum(measured, []), sum(quoted, [])):
            self.assertAlmostEqual(ours / theirs, 1, delta=0.02,
                                   msg=f"docs/paper.md is out of date:\n{printed}")
