"""Real runs for the report's tests, and the report's page taken apart."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from html.parser import HTMLParser
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOLVER = os.environ.get("LEAPWAVE", ROOT / "build/leapwave")
REPORT = [sys.executable, ROOT / "report/leapwave-report"]
PAPER = ROOT / "parameters/paper_1d.prm"
sys.path.insert(0, str(ROOT / "report"))


class Document(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.figures, self.headings, self.text = [], [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        if tag == "figure":
            self.figures.append(dict(attributes)["id"])

    def handle_data(self, data):
        self.text += data
        if self.tags[-1:] == ["h2"] and data.strip():
            self.headings.append(data)


class WithRuns(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)
        self.out = self.scratch / "out"
        self.empty_case = self.scratch / "empty.prm"
        self.empty_case.write_text("set Dimension = 2\n")

    def call(self, *command, status=0):
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def solve(self, case, *settings, launcher=(), status=0):
        """A setting is "Section/Key=value" or an option."""
        self.call(*launcher, SOLVER, case, "--output", self.out,
                  *(word if word.startswith("--") else f"--set={word}" for word in settings),
                  status=status)

    def summary(self):
        return json.loads((self.out / "summary.json").read_text())

    def report(self, *options):
        self.warnings = self.call(*REPORT, self.out, *options).stderr
        return Document((self.out / "report.html").read_text())
