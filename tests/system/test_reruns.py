"""Running a saved parameters.prm, or a copy of it, loses no results."""

import re
import subprocess
import unittest
import zlib

from runs import LEAPWAVE, Results, Run, contents, scratch

SHOT = {"Dimension": 1, "Geometry/Cells": 20, "Sources/Positions": 0.3, "Sources/Frequency": 4,
        "Receivers/Positions": 0.6, "Time/End": 0.6}
MOVE = ["--set", "Sources/Positions=0.4"]


def moved(text):
    return text.replace("set Positions = 0.3", "set Positions = 0.4")


class Reruns(unittest.TestCase):
    def setUp(self):
        self.output = Run(None, SHOT).output
        self.saved = self.output / "parameters.prm"
        self.copy = scratch() / "shot.prm"

    def call(self, *words, status=0):
        done = subprocess.run([LEAPWAVE, *words], cwd=self.copy.parent, capture_output=True,
                              text=True, check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def assert_refused(self, *words, reason='Sources/Positions was "0.3" and is now "0.4"'):
        before = contents(self.output)
        self.assertIn(reason, self.call(*words, status=2).stderr)
        self.assertTrue(contents(self.output) == before)

    def test_other_settings_need_another_directory(self):
        self.assert_refused(self.saved, *MOVE)
        self.assert_refused(self.saved, *MOVE, "--output", self.output)
        self.assert_refused(self.saved, *MOVE, "--resume", reason="another problem")
        self.call(self.saved, *MOVE, "--output", "second")
        (self.output / "checkpoint.bin").unlink()
        self.assert_refused(self.saved, *MOVE, "--resume")

    def test_an_edit_in_place(self):
        self.saved.write_text(moved(self.saved.read_text()))
        self.assert_refused(self.saved, reason="parameters.prm has changed")

    def test_an_edited_copy(self):
        text = self.saved.read_text()
        self.copy.write_text(text)
        self.call(self.copy)
        for edited in (moved(text), re.sub("#.*", "", moved(text)),
                       f"include {self.saved}\nsubsection Sources\nset Positions = 0.4\nend\n"):
            self.copy.write_text(edited)
            self.assert_refused(self.copy)

    def test_an_input_file_with_other_content(self):
        table = scratch() / "speed.txt"
        table.write_text("0 1\n1 1\n")
        Run(None, {**SHOT, "Equation/Wave speed file": table}, output=self.output)
        self.call(self.saved)
        table.write_text("0 1\n1 2\n")
        self.assert_refused(self.saved, reason="The content of Equation/Wave speed file")

    def test_a_file_of_a_release_that_had_fewer_keys(self):
        text = re.sub(r"subsection Model grid.*?\nend\n|  set (Order|Sampling) = auto\n", "",
                      self.saved.read_text(), flags=re.DOTALL).encode()
        self.saved.write_bytes(text)
        with open(self.output / "leapwave.manifest", "a", encoding="utf-8") as manifest:
            manifest.write(f"is {len(text)} {zlib.crc32(text)} parameters.prm\n")
        self.copy.write_text(moved(text.decode()))
        self.assert_refused(self.copy)
        self.assert_refused(self.saved, "--set", "Time/Order=2", reason="Time/Order")
        self.call(self.saved)

    def test_it_repeats_and_resumes(self):
        before = (self.output / "receivers.csv").read_bytes()
        self.call(self.saved, "--set", "Time/End=0.60")
        self.assertEqual((self.output / "receivers.csv").read_bytes(), before)
        self.call(self.saved, "--resume", "--set", "Time/End=0.8")
        self.saved.write_text(self.saved.read_text().replace("End = 0.8", "End = 1"))
        self.call(self.saved, "--resume")
        self.assertAlmostEqual(Results(self.output)["resumed_from"], 0.8)
        self.call(self.saved)

    def test_a_study_keeps_the_study_before_it(self):
        self.call(self.saved, "--study", "2")
        self.call(self.saved, "--study", "2")
        self.assert_refused(self.saved, "--study", "2", *MOVE)

    def test_a_case_file_replaces_its_own_results(self):
        own = scratch()
        for text in (self.saved.read_text().replace(str(self.output), str(own)),
                     self.saved.read_text().replace(str(self.output), "relative"),
                     f"set Dimension = 1\nset Output directory = {self.output}\n"):
            self.copy.write_text(text)
            for end in 0.2, 0.3, 0.4:
                self.call(self.copy, "--set", f"Time/End={end}")
        for output in own, self.copy.parent / "relative", self.output:
            self.assertAlmostEqual(Results(output)["time"], 0.4)
        self.call(own / "parameters.prm", *MOVE, status=2)
