"""Sources and receivers, against Green's functions and against each other."""

import math
import unittest

import numpy

from runs import Run, scratch
from solutions import green_1d, green_2d, green_3d, misfit, points, ricker

# No echo reaches a point within 1 of the centre before the end.
PLANE = {"Geometry/Lower corner": -2.5, "Geometry/Upper corner": 2.5, "Geometry/Cells": 20,
         "Discretization/Degree": 4, "Time/End": 3.2, "Time/Step": 0.008,
         "Sources/Positions": "0, 0", "Sources/Frequency": 1, "Error estimation/Functional": "off"}
STATIONS = [(0.9, 0.1), (-0.5, 0.5), (0, -0.75)]
LINE = {"Dimension": 1, "Geometry/Lower corner": -4, "Geometry/Upper corner": 4,
        "Geometry/Cells": 64, "Discretization/Degree": 4, "Time/End": 4, "Time/Step": 0.005,
        "Sources/Positions": 0, "Receivers/Positions": 1.03, "Error estimation/Functional": "off"}


class GreensFunctions(unittest.TestCase):
    def check_plane(self, source, settings=None, ranks=1, speed=1, within=0.003):
        run = Run(None, {**PLANE, "Sources/Positions": points(source),
                         "Receivers/Positions": points(*STATIONS), **(settings or {})}, ranks)
        for i, station in enumerate(STATIONS):
            time, values = run.trace(i)
            exact = green_2d(time, math.dist(source, station), speed)
            self.assertLess(misfit(values, exact), within)
        return run

    def test_speed_scales_the_trace_and_uniform_density_does_not(self):
        for physics in "shear", "acoustic":
            with self.subTest(physics):
                self.check_plane((0.07, -0.11), {"Equation/Wave speed": 1.2, "Equation/Density": 7,
                                                 "Equation/Physics": physics}, speed=1.2)

    def test_a_source_on_a_face_or_vertex_counts_once(self):
        # The centre is also where the ranks meet.
        for source, ranks in ((0, 0.1), 1), ((0, 0), 1), ((0, 0), 2):
            with self.subTest(source=source, ranks=ranks):
                self.check_plane(source, ranks=ranks)

    def test_a_source_on_a_hanging_node_counts_once(self):
        run = self.check_plane((0, 0.125), {"Mesh change/Level": "x < 0", "Time/Step": 0.016},
                               ranks=3, within=0.01)
        self.assertEqual(run["time_levels"], 2)

    def test_a_source_follows_mesh_changes(self):
        self.check_plane((0.07, -0.11), {"Mesh change/Level": "abs(x + 2 - t) < 0.4"}, within=0.005)

    def test_receivers_follow_mesh_changes(self):
        run = self.check_plane((0.07, -0.11),
                               {"Mesh change/Level": "abs(x + 2 - t) < 0.4 && x^2 + y^2 > 0.2"})
        self.assertGreater(run["mesh_changes"], 8)
        numpy.testing.assert_allclose(run.trace(0)[0], 0.008 * numpy.arange(401), atol=1e-12)

    def test_traces_of_an_adaptive_run(self):
        run = self.check_plane((0.07, -0.11), {
            "Geometry/Cells": 8, "Time/Step": 0, "Mesh change/Strategy": "tolerance",
            "Mesh change/Tolerance": 0.02, "Error estimation/Functional": "residual"}, within=0.02)
        self.assertGreater(run["mesh_changes"], 0)
        self.assertEqual(len(run.receivers), run["steps"] + 1)
        self.assertGreater(numpy.diff(run.trace(0)[0]).min(), 0)

    def test_a_free_surface_doubles_the_wave_of_a_source_on_it(self):
        run = Run(None, {**PLANE, "Geometry/Upper corner": "2.5, 0", "Geometry/Cells": "20, 10",
                         "Boundary/Neumann": "ymax", "Receivers/Positions": "0.8, 0"})
        time, values = run.trace(0)
        self.assertLess(misfit(values, 2 * green_2d(time, 0.8)), 0.003)

    def test_each_source_has_its_own_frequency_delay_and_amplitude(self):
        time, values = Run(None, {
            **PLANE, "Sources/Positions": "0.3, 0; 0, -0.5", "Sources/Frequency": "1, 0.8",
            "Sources/Delay": "1.3, 1.7", "Sources/Amplitude": "2, -3",
            "Receivers/Positions": "-0.5, 0"}).trace(0)
        exact = (2 * green_2d(time, 0.8, wavelet=lambda t: ricker(t, 1, 1.3))
                 - 3 * green_2d(time, math.sqrt(0.5), wavelet=lambda t: ricker(t, 0.8, 1.7)))
        self.assertLess(misfit(values, exact), 0.003)

    def test_three_dimensions(self):
        source, station = (0.03, -0.06, 0.1), (0.5, 0.4, -0.3)
        time, values = Run("point_source_3d", {
            "Equation/Wave speed": 1.5, "Sources/Frequency": 1.5, "Time/End": 1.8,
            "Sources/Positions": points(source), "Receivers/Positions": points(station),
            "Error estimation/Functional": "off"}).trace(0)
        exact = green_3d(time, math.dist(source, station), 1.5, lambda t: ricker(t, 1.5))
        self.assertLess(misfit(values, exact), 0.01)


class Gaussians(unittest.TestCase):
    @staticmethod
    def blurred(width):
        """Far from a Gaussian, the wavelet appears convolved with it: again one of Ricker's."""
        stretch = math.sqrt(1 + 2 * (math.pi * width) ** 2)
        return lambda time: ricker(time, 1 / stretch, 1.5) / stretch**3

    def test_the_far_field_is_that_of_a_blurred_wavelet(self):
        for level, ranks in (0, 1), ("x > 0", 2):
            with self.subTest(level=level):
                time, values = Run(None, {
                    **PLANE, "Sources/Width": 0.15, "Sources/Delay": 1.5, "Time/End": 3.6,
                    "Mesh change/Level": level, "Equation/Density": 3,
                    "Receivers/Positions": "0.6, 0.8"}, ranks).trace(0)
                exact = green_2d(time, 1, wavelet=self.blurred(0.15))
                self.assertLess(misfit(values, exact), 0.003)

    def test_a_gaussian_narrower_than_the_nodes_spacing_acts_as_a_point(self):
        for width in 1e-4, 0.005, 0.01:
            with self.subTest(width=width):
                time, values = Run(None, {
                    **PLANE, "Sources/Width": width, "Sources/Positions": "0.1, 0.1",
                    "Receivers/Positions": "0.7, 0.9"}).trace(0)
                self.assertLess(misfit(values, green_2d(time, 1)), 0.01)


class Wavelets(unittest.TestCase):
    def test_a_formula(self):
        time, values = Run(None, {
            **LINE, "Sources/Wavelet": "formula", "Sources/Delay": 1.2, "Sources/Amplitude": 3,
            "Sources/Formula": "(1 - 2*(pi*t)^2) * exp(-(pi*t)^2)"}).trace(0)
        self.assertLess(misfit(values, 3 * green_1d(time, 1.03)), 0.001)

    def test_a_table_with_uneven_spacing(self):
        times = numpy.cumsum(numpy.random.default_rng(1).uniform(0.01, 0.04, 110))
        table = scratch() / "wavelet.txt"
        numpy.savetxt(table, numpy.column_stack([times, ricker(times)]), header="time value")
        time, values = Run(None, {**LINE, "Sources/Wavelet": "file", "Sources/File": table,
                                  "Sources/Delay": 0.25}).trace(0)
        self.assertLess(misfit(values, green_1d(time - 0.25, 1.03)), 0.002)


class Reciprocity(unittest.TestCase):
    """A force at a that is heard at b, divided by w(a), is the same the other way round."""

    A, B = (-0.6, 0.31), (0.52, -0.2)
    ROUGH = {**PLANE, "Geometry/Lower corner": -1, "Geometry/Upper corner": 1, "Geometry/Cells": 8,
             "Discretization/Degree": 3, "Time/Step": 0, "Time/End": 5, "Boundary/Neumann": "ymax",
             "Equation/Wave speed": "1 + x/4 + y^2/2"}

    def check(self, settings, weight, within=1e-7):
        there, back = (
            Run(None, {**self.ROUGH, **settings, "Sources/Positions": points(source),
                       "Receivers/Positions": points(station)}).trace(0)[1] / weight(*source)
            for source, station in ((self.A, self.B), (self.B, self.A)))
        self.assertLess(misfit(there, back), within)

    REFINED = {"Equation/Density": "2 + x - y", "Mesh change/Level": "2 * (x > 0.5 && y < 0)"}

    def test_with_density_and_hanging_nodes(self):
        self.check({**self.REFINED, "Local time stepping/Form": "off"}, lambda x, y: 2 + x - y)

    def test_local_steps_keep_it_up_to_their_error(self):
        self.check({**self.REFINED, "Time/Step": 0.02}, lambda x, y: 2 + x - y, within=1e-4)

    def test_of_pressure_with_a_sponge(self):
        for order, within in (2, 1e-7), (4, 1e-4):
            self.check({"Equation/Physics": "acoustic", "Equation/Density": "2 + x",
                        "Boundary/Absorbing": "xmin, ymin", "Boundary/Sponge width": 0.3,
                        "Time/Order": order},
                       lambda x, y: 1 / ((2 + x) * (1 + x / 4 + y**2 / 2) ** 2), within)


class Receivers(unittest.TestCase):
    def test_they_read_a_polynomial_exactly_wherever_they_lie(self):
        """u = x²y + t solves the equation with f = -2y, and lies in the space of every mesh."""
        random = numpy.random.default_rng(2)
        stations = numpy.vstack([random.uniform(0, 1, (30, 2)),
                                 random.integers(0, 17, (30, 2)) / 16])
        table = scratch() / "stations.csv"
        table.write_text("name,x,y\n" + "".join(f"at {i},{x:.17g},{y:.17g}\n"
                                                for i, (x, y) in enumerate(stations)))
        run = Run(None, {
            "Discretization/Degree": 3, "Equation/Initial displacement": "x^2*y",
            "Equation/Initial velocity": 1, "Equation/Source": "-2*y", "Receivers/File": table,
            "Boundary/Dirichlet value": "x^2*y + t", "Mesh change/Level": "abs(x + y - 2*t) < 0.2",
            "Error estimation/Functional": "off"}, ranks=3)
        self.assertGreater(run["mesh_changes"], 3)
        exact = stations[:, 0] ** 2 * stations[:, 1] + run.receivers[:, :1]
        self.assertLess(misfit(run.receivers[:, 1:], exact), 1e-6)
        header = (run.output / "receivers.csv").read_text().splitlines()[0]
        self.assertEqual(header.split(","), ["time"] + [f"at {i}" for i in range(60)])
