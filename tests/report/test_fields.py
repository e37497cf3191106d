"""What the figures draw is the solver's field, in the right place."""

import numpy as np

from runs import REPORT, WithRuns
from leapwave_report.results import read_run
from leapwave_report.section import Plane, section_of
from leapwave_report.snapshot import read_snapshot


class Sections(WithRuns):
    def assert_section_is_exact(self, dimension, plane):
        self.solve(self.empty_case, f"Dimension={dimension}", "Discretization/Degree=3",
                   "Geometry/Cells=2", "Boundary/Default=neumann", "Time/End=0.01",
                   "Mesh change/Level=x<0.5", "Discretization/Initial data=interpolation",
                   "Equation/Initial displacement=x+2*y" + ("+4*z" if dimension == 3 else ""))
        plane = plane.just_inside(np.zeros(3), np.ones(3)) if dimension == 3 else plane
        wanted = (lambda piece: plane.crosses(piece.points)) if dimension == 3 else None
        section = section_of(read_snapshot(*read_run(self.out).snapshots[0], wanted), plane)

        slopes = np.array([1, 2, 4])
        places = section.triangles[..., :2]
        np.testing.assert_allclose(
            section.triangles[..., 2],
            places @ slopes[plane.other_axes] + slopes[plane.axis] * plane.position, atol=1e-9)
        areas = np.abs(np.linalg.det(places[:, 1:] - places[:, :1])) / 2
        self.assertAlmostEqual(areas.sum(), 1)
        x = section.outlines[..., 0].mean(axis=1) if plane.axis > 0 else plane.position
        np.testing.assert_array_equal(section.refinement_level, x < 0.5)

    def test_two_dimensions(self):
        self.assert_section_is_exact(2, Plane(2, 0))

    def test_planes_through_cells_and_along_faces(self):
        positions = [*np.random.default_rng(1).random(3), 0, 0.5, 0.25]
        for axis, position in zip([0, 1, 2, 0, 1, 2], positions):
            with self.subTest(axis=axis, position=position):
                self.assert_section_is_exact(3, Plane(axis, position))

    def test_planes_in_the_upper_sides(self):
        for axis in 1, 2:
            self.assert_section_is_exact(3, Plane(axis, 1))

    def test_the_report_shows_the_free_surface(self):
        self.solve(self.empty_case, "Dimension=3", "Geometry/Lower corner=0, 0, -0.7",
                   "Geometry/Upper corner=1, 1, 0", "Geometry/Cells=3", "Boundary/Neumann=zmax",
                   "Sources/Positions=0.5, 0.5, -0.1", "Sources/Frequency=2", "Time/End=0.8",
                   "Output/Snapshots=2", "Output/Grid=4, 4, 4")
        page = self.report("--slice", "z=0")
        self.assertLessEqual({"model", "overview", "maps"}, set(page.figures))
        self.assertIn("in the plane z = 0", page.text)
        self.assertIn("from -0.7 to 0.",
                      self.call(*REPORT, self.out, "--slice", "z=0.001", status=2).stderr)


class Solids(WithRuns):
    def solve_solid(self, dimension, *settings):
        self.solve(self.empty_case, f"Dimension={dimension}", "Equation/Physics=elastic",
                   "Equation/Shear speed=0.5", "Geometry/Cells=2", "Boundary/Default=neumann",
                   "Time/End=0.1", "Output/Snapshots=3", *settings)

    def test_a_snapshot_holds_the_vector_with_its_divergence_and_curl(self):
        for dimension, u, curl in (2, "x^2 + y; 4*x", 3), (3, "x^2 + y; 4*x; 4*y", 5):
            self.solve_solid(dimension, f"Equation/Initial displacement={u}")
            snapshot = read_snapshot(*read_run(self.out).snapshots[0])
            x, y = snapshot.points[..., 0], snapshot.points[..., 1]
            np.testing.assert_allclose(snapshot.displacement**2, (x**2 + y)**2 + 16 * x**2
                                       + 16 * (dimension - 2) * y**2, atol=1e-12)
            np.testing.assert_allclose(snapshot.waves[..., 0], 2 * x, atol=1e-12)
            np.testing.assert_allclose(snapshot.waves[..., 1], curl)
            np.testing.assert_allclose(snapshot.speed, 0.5)
            self.assertIn("waves", self.report().figures)

    def test_each_component_has_its_gather(self):
        self.solve_solid(2, "Equation/Initial displacement=sin(3*y); 0",
                         "Receivers/Lines=0, 0 : 1, 1 : 4", "Error estimation/Companion=1")
        self.assertLessEqual({"traces_x", "traces_y", "trace_errors_y", "misfits"},
                             set(self.report().figures))
