"""Follows docs/tutorial.md block by block."""

import os
import re
import shutil
import subprocess
import sys
import unittest

import numpy

from runs import LEAPWAVE, ROOT, Results, Run, scratch

INTERPRETERS = {"sh": ["sh", "-ec"], "python": [sys.executable, "-c"]}


class Tutorial(unittest.TestCase):
    def follow(self, folder):
        """A block is a part of the case, something to run, or what the last command printed."""
        search = f"{LEAPWAVE.parent}:{ROOT / 'report'}:{os.environ['PATH']}"
        page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
        printed = ""
        for kind, block in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL):
            if kind in INTERPRETERS:
                done = subprocess.run([*INTERPRETERS[kind], block], cwd=folder, check=False,
                                      env={**os.environ, "PATH": search}, encoding="utf-8",
                                      stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
                printed = done.stdout
                self.assertEqual(done.returncode, 0, block + printed)
            elif kind == "text":
                self.assertRegex(printed, ".*".join(map(re.escape, block.strip().split("..."))))
            else:
                self.assertIn(block, (folder / "marine.prm").read_text(encoding="utf-8"))

    def test_it_leads_to_traces_within_its_tolerance(self):
        folder = shutil.copytree(ROOT / "examples/marine", scratch() / "marine")
        self.follow(folder)
        results = Results(folder / "output/marine")
        self.assertTrue((results.output / "report.html").exists())
        self.assertEqual(results["warnings"], [])
        fine = Run(folder / "marine.prm", {"Geometry/Cells": "200, 75", "Output/Grid": "",
                                           "Time/Steps per period": 120,
                                           "Error estimation/Functional": "off"}).receivers
        distances = numpy.linalg.norm(results.receivers - fine, axis=0)
        self.assertLess((distances / numpy.linalg.norm(fine, axis=0))[1:].max(), 0.02)
