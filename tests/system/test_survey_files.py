"""Models, traces and maps in the formats of surveys, against other people's readers and writers."""

import itertools
import unittest

import numpy
import scipy.io
import scipy.io.wavfile

from runs import Results, Run, attempt, scratch

try:
    import segyio
except ImportError:
    segyio = None

PULSE = {"Dimension": 1, "Geometry/Lower corner": -4, "Geometry/Upper corner": 6,
         "Geometry/Cells": 80, "Discretization/Degree": 5, "Time/End": 3,
         "Equation/Initial displacement": "exp(-4*x^2)",
         "Equation/Initial velocity": "8*x*exp(-4*x^2)", "Receivers/Lines": "1 : 2 : 3"}
SHOT = {"Geometry/Lower corner": "0, -300", "Geometry/Upper corner": "400, 0",
        "Equation/Wave speed": 2000, "Discretization/Degree": 4, "Sources/Positions": "100.25, -20",
        "Sources/Frequency": 10, "Receivers/Lines": "150, -10 : 350, -30 : 5", "Time/End": 0.4}


def refusal(settings, **options):
    done = attempt(None, settings, **options)
    return done.stderr if done.returncode == 2 else f"status {done.returncode}"


class Models(unittest.TestCase):
    def setUp(self):
        self.folder = scratch()

    def case(self, shape):
        """A model that runs downwards in its last direction, with the trace from its table."""
        values = 1 + numpy.random.default_rng(1).integers(0, 64, shape) / 64
        spacing = [1 / (n - 1) for n in shape]
        spacing[-1] *= -1
        origin = [0] * (len(shape) - 1) + [1]
        table = self.folder / "model.txt"
        numpy.savetxt(table, [[*(origin + numpy.multiply(index, spacing)), values[index]]
                              for index in numpy.ndindex(*shape)])
        case = {"Dimension": len(shape), "Geometry/Cells": 3, "Time/End": 0.3,
                "Equation/Initial velocity": "x", "Error estimation/Functional": "off",
                "Receivers/Positions": ", ".join(["0.4"] * len(shape))}
        grid = {"Model grid/Origin": ", ".join(map(str, origin)),
                "Model grid/Spacing": ", ".join(map(str, spacing))}
        return values, case, grid, table

    def files(self, values):
        """Yields each file once it is written, with the keys that it needs."""
        samples = {"Model grid/Samples": ", ".join(map(str, values.shape))}
        reverse = {"Model grid/Axes": ", ".join("xyz"[:values.ndim][::-1])}
        raw, npy, segy = (self.folder / name for name in ("m.bin", "m.npy", "m.segy"))
        for kind in "<f4", ">f8":
            values.astype(kind).tofile(raw)
            yield raw, samples
        with scipy.io.FortranFile(raw, "w") as file:
            file.write_record(values.T.astype(">f4").copy())
        yield raw, {**samples, **reverse}
        numpy.save(npy, numpy.asfortranarray(values.astype(">f4")))
        yield npy, {}
        numpy.save(npy, values.T.copy())
        yield npy, reverse
        for code in (1, 5) if segyio and values.ndim > 1 else ():
            segyio.tools.from_array(str(segy), values.astype("f4"), format=code)
            yield segy, {}

    def test_every_format_gives_the_run_of_its_table(self):
        for shape in (9,), (5, 3), (3, 5, 2):
            values, case, grid, table = self.case(shape)
            truth = Run(None, {**case, "Equation/Wave speed file": table}).receivers
            for path, more in self.files(values):
                with self.subTest(shape=shape, name=path.name, **more):
                    run = Run(None, {**case, **grid, **more, "Equation/Wave speed file": path})
                    numpy.testing.assert_allclose(run.receivers, truth, atol=1e-12)
                    self.assertIn(f"speed {values.min():g} to {values.max():g}", run.stdout)
                    self.assertEqual(run["warnings"], [])

    def test_density_and_quality_come_from_files(self):
        x = numpy.linspace(0, 1, 3)
        numpy.save(self.folder / "rho.npy", numpy.outer(1 + x, [1, 1]))
        (self.folder / "q.txt").write_text("x y Q\n0 0 10\n1 0 10\n0 1 30\n1 1 30\n")
        case = {"Equation/Initial velocity": "x", "Receivers/Positions": "0.4, 0.3",
                "Equation/Reference frequency": 1, "Equation/Sampling": "average"}
        files = Run(None, {**case, "Equation/Density file": self.folder / "rho.npy",
                           "Equation/Quality file": self.folder / "q.txt",
                           "Model grid/Spacing": "0.5, 1", "Model grid/Density scale": 1000})
        truth = Run(None, {**case, "Equation/Density": "1000*(1 + x)",
                           "Equation/Quality": "10 + 20*y"})
        numpy.testing.assert_allclose(files.receivers, truth.receivers, atol=1e-6)
        self.assertAlmostEqual(files["energy.initial"] / truth["energy.initial"], 1)

    def test_slips_are_named(self):
        path = self.folder / "vp.bin"
        depth, x = numpy.meshgrid(10. * numpy.arange(31), 10. * numpy.arange(41))
        speeds = (1.5 + (depth > 100 + x / 8) + depth / 1000).astype("f4")
        speeds.tofile(path)
        case = {**SHOT, "Equation/Wave speed": 1, "Equation/Wave speed file": path,
                "Model grid/Samples": "41, 31", "Model grid/Spacing": "10, -10",
                "Model grid/Speed scale": 1000}
        for more, words in (({}, "^$"), ({"Model grid/Speed scale": 1}, "unit .*scale = 1000"),
                            ({"Model grid/Speed scale": 1e6}, "unit is likely wrong"),
                            ({"Model grid/Axes": "z, x"}, "likely swapped"),
                            ({"Model grid/Samples": "31, 41"}, "likely swapped"),
                            ({"Model grid/Spacing": 10}, "y likely runs the other way"),
                            ({"Model grid/Samples": "40, 31"}, "5084 bytes.*4960"),
                            ({"Model grid/Samples": ""}, "give Model grid/Samples"),
                            ({"Model grid/Spacing": ""}, "needs Model grid/Spacing")):
            self.assertRegex(attempt(None, {**case, **more}, flags=["--validate"]).stderr, words)
        speeds[3, 2] = numpy.nan
        speeds.tofile(path)
        self.assertIn("sample at (30, -20) is nan", refusal(case))


class Traces(unittest.TestCase):
    def test_samples_between_the_steps_keep_the_order(self):
        for quantity, factor in ("displacement", lambda s: 1), ("velocity", lambda s: 8 * s):
            time, trace = Run(None, {**PULSE, "Receivers/Interval": 0.007, "Time/Order": 4,
                                     "Time/Step": 0.02, "Receivers/Quantity": quantity}).trace(1)
            numpy.testing.assert_allclose(time, 0.007 * numpy.arange(429), atol=1e-13)
            behind = 1.5 - time
            # Straight lines between the steps would be off by 4e-4.
            self.assertLess(abs(trace - factor(behind) * numpy.exp(-4 * behind**2)).max(), 1e-6)

    def test_other_programs_read_the_formats(self):
        run = Run(None, {**SHOT, "Receivers/Formats": "npy, wav", "Time/Start": -0.0125}, 2)
        traces = run.receivers[:, 1:]
        numpy.testing.assert_array_equal(numpy.load(run.output / "receivers.npy"), traces)
        rate, sound = scipy.io.wavfile.read(run.output / "receivers.wav")
        self.assertEqual(rate, 100)
        numpy.testing.assert_allclose(sound, traces / abs(traces).max(), atol=1e-7)

    @unittest.skipUnless(segyio, "segyio is not installed")
    def test_segyio_reads_the_gather(self):
        run = Run(None, {**SHOT, "Receivers/Formats": "npy, segy, wav", "Time/Start": -0.0125}, 2)
        traces = run.receivers[:, 1:]
        with segyio.open(str(run.output / "receivers.sgy")) as file:
            numpy.testing.assert_array_equal(file.trace.raw[:], traces.T.astype("f4"))
            self.assertEqual(segyio.tools.dt(file), 10000)
            self.assertIn(b"C40 END TEXTUAL HEADER", bytes(file.text[0]))
            header, field = file.header[4], segyio.TraceField
            self.assertEqual([header[key] / -header[field.SourceGroupScalar] for key in (
                field.SourceX, field.SourceSurfaceElevation, field.GroupX,
                field.ReceiverGroupElevation)], [100.25, -20, 350, -30])
            self.assertEqual([header[key] for key in (
                field.offset, field.DelayRecordingTime, field.ScalarTraceHeader)], [250, -125, -10])

    def test_what_a_format_cannot_hold_is_refused_before_the_run(self):
        output = scratch()
        for formats, more, words in (("segy", {"Receivers/Interval": 1 / 3000}, "microseconds"),
                                     ("segy", {"Receivers/Interval": 0.04}, "microseconds"),
                                     ("segy", {"Receivers/Interval": 1e-5}, "40001 samples"),
                                     ("segy", {"Time/Start": -1 / 3}, "Time/Start"),
                                     ("wav", {"Receivers/Interval": 0.3}, "whole number"),
                                     ("mp3", {}, "no format")):
            self.assertIn(words, refusal({**SHOT, "Receivers/Formats": formats, **more},
                                         output=output))
        self.assertEqual(list(output.iterdir()), [])

    def test_an_interval_that_aliases_draws_a_warning(self):
        self.assertIn("aliased", Run(None, {**SHOT, "Receivers/Interval": 0.03})["warnings"][0])

    def test_a_file_that_was_edited_stays(self):
        case = {**SHOT, "Receivers/Formats": "wav"}
        output = Run(None, case).output
        (output / "receivers.wav").write_bytes(b"RIFF mine")
        self.assertIn("receivers.wav has changed", refusal(case, output=output))

    def test_a_finished_run_delivers_other_formats(self):
        output = Run(None, {**SHOT, "Receivers/Interval": 0.004}).output
        Run(None, {**SHOT, "Receivers/Interval": 0.002, "Receivers/Formats": "npy"},
            flags=["--resume"], output=output)
        self.assertEqual(numpy.load(output / "receivers.npy").shape, (201, 5))
        self.assertEqual(Results(output)["resumed_from"], 0.4)


class Maps(unittest.TestCase):
    def test_a_standing_wave_in_each_dimension(self):
        for shape, ranks in ((9,), 2), ((7, 4), 3), ((5, 4, 6), 2):
            n = len(shape)
            run = Run(None, {"Dimension": n, "Geometry/Cells": 3, "Discretization/Degree": 5,
                             "Equation/Initial displacement": "*".join(f"sin(pi*{axis})"
                                                                       for axis in "xyz"[:n]),
                             "Mesh change/Level": "abs(x - t) < 0.3", "Time/End": 1 / n**0.5,
                             "Output/Grid": ", ".join(map(str, shape)), "Output/Snapshots": 2},
                      ranks)
            mode = numpy.prod(numpy.sin(numpy.pi * numpy.array(numpy.meshgrid(
                *(numpy.linspace(0, 1, count) for count in shape), indexing="ij"))), axis=0)
            for name, truth in (("peak", mode), ("rms", mode / 2**0.5),
                                ("snapshots", [mode, -mode])):
                numpy.testing.assert_allclose(numpy.load(run.output / f"{name}.npy"), truth,
                                              atol=1e-4)

    def test_places_outside_the_mesh_have_no_value(self):
        run = Run(None, {"Geometry/Shape": "generator", "Geometry/Generator": "hyper_ball",
                         "Geometry/Generator arguments": "0, 0 : 1 : false", "Output/Grid": 6,
                         "Boundary/Default": "neumann", "Equation/Initial displacement": 2})
        places = itertools.product(numpy.linspace(-1, 1, 6), repeat=2)
        numpy.testing.assert_allclose(numpy.load(run.output / "rms.npy").ravel(),
                                      [2 if x * x + y * y < 1 else numpy.nan for x, y in places])
