"""A run that is killed, stopped or out of disk space goes on as if nothing had happened."""

import contextlib
import os
import random
import resource
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

import numpy

from runs import ROOT, Results, Run, attempt, command, contents, scratch
from solutions import misfit

PULSE = {"Equation/Initial displacement": "exp(-60*((x-0.45)^2 + (y-0.5)^2))",
         "Receivers/Positions": "0.3, 0.6; 0.8, 0.25", "Output/Snapshots": 4,
         "Checkpoint/Interval": 3}
PRESCRIBED = {**PULSE, "Time/End": 2, "Time/Step": 0.02, "Error estimation/Bounds": "both",
              "Mesh change/Level": "2 * (abs(x - 0.5 - 0.3*sin(3*t)) + abs(y - 0.5) < 0.2)",
              "Sources/Positions": "0.7, 0.7", "Sources/Frequency": 1}
ADAPTIVE = {**PULSE, "Time/End": 1.5, "Discretization/Degree": 3,
            "Mesh change/Strategy": "tolerance", "Mesh change/Tolerance": 0.1}
RESUME = ["--resume"]


def size_of(path):
    return path.stat().st_size if path.exists() else 0


def start(settings, output, ranks, until_bytes):
    """Starts or resumes a run, and returns it and its ranks' ids once its traces are so long."""
    process = subprocess.Popen(command(None, settings, ranks, RESUME, output), text=True,
                               stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    least = max(until_bytes, size_of(output / "receivers.csv") + 1)
    while process.poll() is None and size_of(output / "receivers.csv") < least:
        time.sleep(0.0005)
    if process.returncode is not None:
        raise AssertionError("The run ended before its signal: " + process.communicate()[1])
    if ranks == 1:
        return process, [process.pid]
    return process, [int(word) for path in Path(f"/proc/{process.pid}/task").glob("*/children")
                     for word in path.read_text().split()]


def limit_files_to(n_bytes):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (n_bytes, n_bytes))


class Comparison(unittest.TestCase):
    def assert_same(self, run, unbroken):
        self.assertEqual(run["status"], "completed")
        for member in "steps", "mesh_changes", "time_levels", "caveats":
            self.assertEqual(run[member], unbroken[member])
        self.assertEqual(run.receivers.shape, unbroken.receivers.shape)
        self.assertLess(misfit(run.receivers, unbroken.receivers), 1e-8)
        self.assertEqual([row["step"] for row in run.history],
                         [row["step"] for row in unbroken.history])
        for name in unbroken.history[0]:
            numpy.testing.assert_allclose([row[name] for row in run.history],
                                          [row[name] for row in unbroken.history],
                                          rtol=1e-5, atol=1e-12, err_msg=name)
        for name, value in unbroken["sharp"].items():
            numpy.testing.assert_allclose(run["sharp"][name], value, rtol=1e-5, err_msg=name)


class Prescribed(Comparison):
    SETTINGS = PRESCRIBED

    @classmethod
    def setUpClass(cls):
        cls.unbroken = Run(None, cls.SETTINGS)
        cls.n_bytes = size_of(cls.unbroken.output / "receivers.csv")

    def finish(self, output, ranks=1):
        run = Run(None, self.SETTINGS, ranks, RESUME, output)
        self.assertGreater(run["resumed_from"], 0)
        self.assert_same(run, self.unbroken)
        self.assertEqual((output / "solution.pvd").read_text().count("<DataSet"), 4)
        self.assertEqual(list(output.glob("*partial")), [])

    def test_seeded_kills_on_changing_ranks(self):
        chance, output = random.Random(1), scratch()
        for i, ranks in enumerate((1, 3, 1, 2)):
            process, ids = start(self.SETTINGS, output, ranks,
                                 self.n_bytes * (i + chance.random()) / 8)
            time.sleep(chance.uniform(0, 0.004))
            for rank in ids:
                with contextlib.suppress(ProcessLookupError):
                    os.kill(rank, signal.SIGKILL)
            process.communicate()
            self.assertEqual(Results(output)["status"], "running")
        self.finish(output, ranks=2)

    def test_signals_save_a_checkpoint_and_give_status_4(self):
        output = scratch()
        for i, (number, ranks) in enumerate(((signal.SIGTERM, 1), (signal.SIGINT, 1),
                                             (signal.SIGTERM, 2))):
            process, ids = start(self.SETTINGS, output, ranks, self.n_bytes * (i + 1) / 6)
            os.kill(ids[-1], number)
            errors = process.communicate()[1]
            self.assertEqual(process.returncode, 4, errors)
            self.assertEqual(errors.count("--resume"), 1)
            self.assertEqual(Results(output)["status"], "interrupted")
        before = contents(output)
        refused = attempt(None, self.SETTINGS, output=output)
        self.assertEqual(refused.returncode, 2)
        self.assertIn("--resume", refused.stderr)
        self.assertEqual(contents(output), before)
        self.finish(output)

    def test_extending_the_end(self):
        end = self.SETTINGS["Time/End"]
        short = Run(None, {**self.SETTINGS, "Time/End": end / 2})
        early = short.receivers
        run = Run(None, self.SETTINGS, 1, RESUME, short.output)
        self.assertAlmostEqual(run["resumed_from"], end / 2)
        self.assertAlmostEqual(run["time"], end)
        numpy.testing.assert_array_equal(run.receivers[:len(early)], early)
        self.assertEqual(len(run.receivers), run["steps"] + 1)
        self.check_extended(run)

    def check_extended(self, run):
        self.assertLess(misfit(run.receivers, self.unbroken.receivers), 1e-8)
        self.assertAlmostEqual(run["sharp.displacement"] / self.unbroken["sharp.displacement"], 1,
                               delta=0.05)

    def test_resuming_a_finished_run_changes_no_result(self):
        output = shutil.copytree(self.unbroken.output, scratch() / "copy")
        self.finish(output)


class Adaptive(Prescribed):
    SETTINGS = ADAPTIVE

    def check_extended(self, run):
        """The first part has spent most of the tolerance, so the meshes differ."""
        self.assertLess(run["sharp.displacement"], 0.1 * numpy.sqrt(2 * run["energy.max"]))
        time, values = run.trace(0)
        self.assertLess(misfit(values, numpy.interp(time, *self.unbroken.trace(0))), 0.02)


class FullDisk(Comparison):
    def test_it_gives_status_3_and_the_run_can_be_resumed(self):
        settings = {"Dimension": 1, "Equation/Initial displacement": "sin(pi*x)", "Time/End": 300,
                    "Receivers/Positions": "0.1; 0.2; 0.3", "Checkpoint/Interval": 100}
        output = scratch()
        done = attempt(None, settings, output=output, preexec_fn=limit_files_to(100_000))
        self.assertEqual(done.returncode, 3, done.stderr)
        self.assertIn("receivers.csv", done.stderr)
        self.assertEqual(Results(output)["status"], "failed")
        self.assertTrue((output / "receivers.csv").read_text().endswith("\n"))
        run = Run(None, settings, 1, RESUME, output)
        self.assertGreater(run["resumed_from"], 0)
        self.assert_same(run, Run(None, settings))


class Refusals(unittest.TestCase):
    SETTINGS = {**PULSE, "Time/End": 0.2}

    @classmethod
    def setUpClass(cls):
        cls.original = Run(None, cls.SETTINGS).output

    def setUp(self):
        self.output = shutil.copytree(self.original, scratch() / "copy")

    def check(self, reason, settings=None):
        before = contents(self.output)
        done = attempt(None, {**self.SETTINGS, "Time/End": 1, **(settings or {})}, 1, RESUME,
                       self.output)
        self.assertEqual(done.returncode, 2, done.stderr)
        self.assertRegex(done.stderr, reason)
        self.assertEqual(contents(self.output), before)

    def test_damage(self):
        path = self.output / "checkpoint.bin"
        whole, chance = path.read_bytes(), random.Random(2)
        flipped = [whole[:i] + bytes([whole[i] ^ 4]) + whole[i + 1:]
                   for i in (chance.randrange(40, 400), len(whole) - chance.randrange(1, 400))]
        for damaged in b"", whole[:-1], whole + b"\0", *flipped:
            path.write_bytes(damaged)
            self.check("checkpoint.bin.*damaged")

    def test_another_problem(self):
        self.check("Wave speed", {"Equation/Wave speed": 2})

    def test_an_end_before_the_checkpoint(self):
        self.check("Time/End", {"Time/End": 0.1})

    def test_traces_that_were_cut_short(self):
        os.truncate(self.output / "receivers.csv", 40)
        self.check("receivers.csv")

    def test_a_table_that_has_changed_since(self):
        table = scratch() / "model.txt"
        table.write_text("0 0 1\n1 0 1\n0 1 1\n1 1 1\n")
        settings = {"Equation/Wave speed file": table}
        self.output = Run(None, {**self.SETTINGS, **settings}).output
        table.write_text("0 0 1\n1 0 1\n0 1 1\n1 1 2\n")
        self.check("Wave speed file", settings)


class Fixture(unittest.TestCase):
    """checkpoint-1/ holds runs that stopped halfway, in format 1. Never write them again."""

    def copy(self):
        folder = scratch()
        shutil.copytree(ROOT / "tests/meshes", folder / "meshes")
        return shutil.copytree(ROOT / "tests/system/checkpoint-1", folder / "system/checkpoint-1")

    def resume(self, name):
        folder = self.copy()
        stopped = Results(folder / name)
        early, bound = stopped.receivers, stopped["sharp.displacement"]
        run = Run(folder / f"{name}.prm", {"Time/End": 1}, 2, RESUME, stopped.output)
        self.assertEqual(run["resumed_from"], 0.5)
        numpy.testing.assert_array_equal(run.receivers[:len(early)], early)
        time, values = run.trace(0)
        self.assertEqual(time[-1], 1)
        self.assertLess(misfit(values, 0.5 * numpy.cos(numpy.sqrt(2) * numpy.pi * time)), 0.02)
        self.assertGreater(run["sharp.displacement"], max(bound, run["error.displacement"]))

    def test_prescribed(self):
        self.resume("prescribed")

    def test_adaptive(self):
        self.resume("adaptive")

    def test_a_search_with_constants(self):
        folder = self.copy()
        run = Run(folder / "search.prm", {"Time/End": 2}, 1, RESUME, folder / "search")
        self.assertEqual(run["resumed_from"], 1.5)
        wanted = numpy.loadtxt(folder / "search-continued.csv", delimiter=",", skiprows=1)
        numpy.testing.assert_allclose(run.receivers, wanted, atol=1e-12)

    def test_many_trees_go_on_as_when_they_were_stored(self):
        for name, ranks, tolerance in (("ball", 1, 1e-8), ("square", 2, 1e-8), ("cube", 3, 1e-8),
                                       ("graded", 2, 2e-3), ("open-solid", 2, 1e-8),
                                       # This plate's layer has since been damped against growth.
                                       ("solid", 2, 5e-2)):
            with self.subTest(name):
                folder = self.copy()
                run = Run(folder / f"{name}.prm", {"Time/End": 1}, ranks, RESUME, folder / name)
                self.assertEqual(run["resumed_from"], 0.5)
                wanted = numpy.loadtxt(folder / f"{name}-continued.csv", delimiter=",", skiprows=1)
                time, values = run.trace(0)
                self.assertLess(misfit(values, numpy.interp(time, *wanted.T)), tolerance)

    def test_a_checkpoint_names_and_orders_its_cells_as_the_release_did(self):
        for name, ranks, n_values in ("square", 1, 32), ("square", 3, 32), ("cube", 2, 54):
            with self.subTest(name=name, ranks=ranks):
                folder = self.copy()
                run = Run(folder / f"{name}.prm", ranks=ranks)
                record = numpy.dtype([("cell", "V16"), ("values", "<f8", n_values)])
                size = int(run.history[-1]["cells"]) * record.itemsize
                old, new = (numpy.frombuffer((place / "checkpoint.bin").read_bytes()[-size:],
                                             record) for place in (folder / name, run.output))
                self.assertEqual(old["cell"].tobytes(), new["cell"].tobytes())
                numpy.testing.assert_allclose(new["values"], old["values"], atol=1e-7)

    def test_every_key_of_the_release_is_still_read(self):
        run = Run(self.copy() / "every-key.prm", {"Equation/Initial velocity": 1})
        self.assertEqual(run["status"], "completed")
