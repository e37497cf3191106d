"""Follows docs/tutorial.md block by block."""

import os
import re
import subprocess
import sys
import unittest

import numpy

from runs import LEAPWAVE, ROOT, Results, Run, scratch

INTERPRETERS = {"sh": ["sh", "-ec"], "python": [sys.executable, "-c"]}


class Tutorial(unittest.TestCase):
    def follow(self, folder):
        """A block is a file to save, something to run, or text that the last command printed."""
        search = f"{LEAPWAVE.parent}:{ROOT / 'report'}:{os.environ['PATH']}"
        page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
        printed = ""
        for prose, kind, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", page, re.DOTALL):
            if kind in INTERPRETERS:
                done = subprocess.run([*INTERPRETERS[kind], block], cwd=folder, check=False,
                                      env={**os.environ, "PATH": search}, encoding="utf-8",
                                      stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
                printed = done.stdout
                self.assertEqual(done.returncode, 0, block + printed)
            elif kind == "text":
                self.assertRegex(printed, ".*".join(map(re.escape, block.strip().split("..."))))
            else:
                name = re.search(r"Save this as `(.+?)`", prose)[1]
                (folder / name).write_text(block, encoding="utf-8")

    def test_it_leads_to_traces_within_its_tolerance(self):
        folder = scratch()
        self.follow(folder)
        results = Results(folder / "output/cave")
        self.assertTrue((results.output / "report.html").exists())
        fine = Run(folder / "cave.prm", {"Geometry/Global refinements": 2,
                                         "Discretization/Degree": 5, "Time/Steps per period": 500,
                                         "Error estimation/Functional": "off"})
        for i in range(3):
            time, values = results.trace(i)
            truth = numpy.interp(time, *fine.trace(i))
            self.assertLess(numpy.linalg.norm(values - truth) / numpy.linalg.norm(truth), 0.001)
