"""Small runs with random options, drawn until each pair of choices has occurred."""

import itertools
import os
import random
import unittest

import numpy

from runs import Results, attempt, scratch

HALFWAY, END = 0.6, 1.2
MODEL = scratch() / "model"
OPTIONS = {
    "dimension": [{"Dimension": n} for n in (1, 2, 3)],
    "order": [{"Time/Order": 2}, {"Time/Order": 4}],
    "physics": [{}, {"Equation/Physics": "acoustic"},
                {"Equation/Physics": "elastic", "Equation/Shear speed": "0.4 + x/10"}],
    "medium": [{}, {"Equation/Wave speed": "if(x < 0.4, 0.8, 1.2)", "Equation/Density": "1 + x"},
               {"Equation/Wave speed file": MODEL, "Model grid/Spacing": 0.5}],
    "loss": [{}, {"Equation/Quality": 20}, {"Equation/Quality": "10 + 40*x"}],
    "boundary": [{"Boundary/Default": "absorbing", "Boundary/Sponge width": 0.2},
                 {"Boundary/Default": "absorbing", "Boundary/Matched layer cells": 2},
                 {"Boundary/Default": "absorbing", "Boundary/Matched layer cells": 1,
                  "Boundary/Dirichlet": "xmin", "Boundary/Dirichlet value": "0.01*sin(3*t)^4"},
                 {"Boundary/Impedance": "xmax: 0.5"},
                 {"Boundary/Default": "neumann", "Boundary/Neumann value": "0.1*x*sin(3*t)^4"}],
    "mesh": [{}, {"Mesh change/Level": "abs(x - 0.5) < 0.2"},
             {"Mesh change/Level": "abs(x - t) < 0.2", "Mesh change/Interval": 10}],
    "transfer": [{}, {"Mesh change/Transfer": "synchronized"},
                 {"Mesh change/Transfer": "staggered"}],
    "measure": [{}, {"Error estimation/Companion": 1}, {"Error estimation/Bounds": "both"},
                {"Error estimation/Functional": "reconstruction"}],
    "sleep": [{}, {"Time/Skip quiet cells": "false"}],
    "output": [{}, {"Receivers/Interval": 0.025, "Receivers/Formats": "npy, segy, wav",
                    "Receivers/Quantity": "velocity", "Output/Grid": 4}],
}


def pairs_of(choices):
    return set(itertools.combinations(choices, 2))


def draw(dice):
    return tuple((name, dice.randrange(len(values))) for name, values in OPTIONS.items())


def settings_of(choices):
    settings = {"Geometry/Cells": 4, "Discretization/Degree": 2, "Time/Step": 0.015,
                "Sources/Frequency": 2, "Error estimation/Stride": 20}
    for name, choice in choices:
        settings.update(OPTIONS[name][choice])
    n = settings["Dimension"]
    if "Equation/Wave speed file" in settings:
        settings["Equation/Wave speed file"] = f"{MODEL}-{n}.npy"
        numpy.save(f"{MODEL}-{n}.npy", 1 + 0.2 * numpy.sin(numpy.arange(3**n)).reshape([3] * n))
    if "Equation/Shear speed" in settings:
        settings["Sources/Force"] = ", ".join(["0.1", "0.2", "0.3"][:n])
        settings["Sources/Moment tensor"] = ", ".join(["0.01"] * (n * (n + 1) // 2))
        for key in {"Boundary/Dirichlet value", "Boundary/Neumann value"} & set(settings):
            settings[key] = "; ".join([settings[key]] * n)
    return {**settings, "Sources/Positions": ", ".join(["0.45"] * n),
            "Receivers/Positions": ", ".join(["0.7"] * n)}


class Combinations(unittest.TestCase):
    def runs(self, settings):
        """False if the combination is refused. Otherwise two ways to the end must agree."""
        whole, parts = scratch(), scratch()
        done = attempt(None, {**settings, "Time/End": END}, output=whole)
        if done.returncode == 2:
            self.assertRegex(done.stderr,
                             "does not work with|exists at order 2 only|Dimension 2 or")
            self.assertTrue([key for key in settings if f"{key} = " in done.stderr], done.stderr)
            return False
        self.assertEqual(done.returncode, 0, done.stderr)
        for end, ranks in (HALFWAY, 2), (END, 1):
            done = attempt(None, {**settings, "Time/End": end}, ranks, ["--resume"], parts)
            self.assertEqual(done.returncode, 0, done.stderr)
        first, second = Results(whole), Results(parts)
        self.assertAlmostEqual(second["resumed_from"], HALFWAY)
        self.assertLess(first["energy.max"], 10)
        numpy.testing.assert_allclose(second.receivers, first.receivers,
                                      atol=1e-6 * abs(first.trace(0)[1]).max())
        for name in ("receivers.npy", "peak.npy", "rms.npy") if "Output/Grid" in settings else ():
            values = numpy.load(whole / name)
            numpy.testing.assert_allclose(numpy.load(parts / name), values,
                                          atol=1e-6 * abs(values).max())
        return True

    def test_each_is_refused_by_name_or_agrees_across_ranks_and_a_resume(self):
        dice = random.Random(int(os.environ.get("LEAPWAVE_SEED", 1)))
        missing = set().union(*(pairs_of(draw(dice)) for _ in range(2000)))
        # A refusal hides the other pairs of its case, so each gets a few more chances.
        refusals = dict.fromkeys(missing, 0)
        n_runs = 0
        while missing:
            choices = max((draw(dice) for _ in range(300)),
                          key=lambda drawn: sum(4.**-refusals[pair]
                                                for pair in pairs_of(drawn) & missing))
            settings, has_run = settings_of(choices), True
            with self.subTest(**settings):
                has_run = self.runs(settings)
            n_runs += has_run
            for pair in pairs_of(choices) & missing:
                refusals[pair] += 1
                if has_run or refusals[pair] == 3:
                    missing.remove(pair)
        self.assertGreater(n_runs, 15)
