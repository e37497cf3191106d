"""receivers.sgy in any units and at any amplitude, as segyio reads it."""

import unittest

import numpy

from runs import Run

try:
    import segyio
except ImportError:
    segyio = None


def shot(unit=1, **more):
    """One survey, with `unit` as the length of a metre."""
    def point(x, y):
        return f"{x * unit}, {y * unit}"
    return {"Geometry/Lower corner": point(0, -300), "Geometry/Upper corner": point(400, 0),
            "Equation/Wave speed": 2000 * unit, "Discretization/Degree": 4, "Time/End": 0.3,
            "Sources/Positions": point(200, -20), "Sources/Frequency": 10,
            "Receivers/Lines": f"{point(150, -10)} : {point(350, -30)} : 5",
            "Receivers/Formats": "segy", **{f"Sources/{key}": more[key] for key in more}}


@unittest.skipUnless(segyio, "segyio is not installed")
class Gathers(unittest.TestCase):
    def open(self, settings, words, ranks=1):
        """Each of `words` is in one warning, and there are no other warnings about the file."""
        run = Run(None, settings, ranks)
        warnings = [text for text in run["warnings"] if "receivers.sgy" in text]
        self.assertEqual(len(warnings), len(words), warnings)
        for word, text in zip(words, warnings):
            self.assertIn(word, text)
            self.assertEqual(run.stderr.count(text), 1)
        file = segyio.open(str(run.output / "receivers.sgy"))
        self.addCleanup(file.close)
        return run.receivers[:, 1:].T, file

    def test_offsets_and_places_survive_any_unit_of_length(self):
        for unit, gain, words in ((1, 1, []), (1e-3, 1, ["offset times 1e3"]),
                                  (1e-9, 1e6, ["offset times 1e9", "coordinate times 1e6"]),
                                  (1e9, 1, ["offset times 1e-3"])):
            with self.subTest(unit):
                _, file = self.open(shot(unit), words)
                field = segyio.TraceField
                numpy.testing.assert_array_equal(
                    file.attributes(field.offset)[:],
                    numpy.arange(-50, 151, 50) * (1e6 if unit > 1 else 1))
                scalar = file.header[4][field.SourceGroupScalar]
                x = file.header[4][field.GroupX] * (scalar if scalar > 0 else -1 / scalar)
                self.assertAlmostEqual(x / (350 * unit * gain), 1)

    def test_samples_survive_any_amplitude(self):
        for amplitude, ranks in (1e60, 2), (1e-60, 1), (1e-30, 1):
            with self.subTest(amplitude):
                traces, file = self.open(shot(Amplitude=amplitude), ["single precision"], ranks)
                header, field = file.header[0], segyio.TraceField
                constant = (header[field.TransductionConstantMantissa]
                            * 10.0 ** header[field.TransductionConstantPower])
                numpy.testing.assert_allclose(file.trace.raw[:].astype(float) * constant, traces,
                                              rtol=1e-7, atol=1e-30 * abs(traces).max())
                self.assertIn(b"THE SAMPLES ARE MULTIPLIED BY 1E", bytes(file.text[0]))

    def test_gathers_open_without_options(self):
        solid = {"Equation/Physics": "elastic", "Equation/Shear speed": 1100,
                 "Sources/Force": "0, 1"}
        for more, places, offsets in (
                ({}, "250, -50", [50]), ({}, "250, -50; 250, -90; 300, -50", [50, 50, 100]),
                ({}, "250, -50; 300, -50; 250, -90; 300, -90", [50, 100, 50, 100]),
                (solid, "250, -50; 300, -50; 250, -90", [50, 50, 100, 100, 50, 50])):
            with self.subTest(places):
                traces, file = self.open({**shot(), **more, "Receivers/Lines": "",
                                          "Receivers/Positions": places}, [])
                numpy.testing.assert_array_equal(file.trace.raw[:], traces.astype("f4"))
                self.assertEqual(list(file.attributes(segyio.TraceField.offset)[:]), offsets)
