"""Elastic waves against exact solutions, identities and the files that hold them."""

import csv
import unittest

import numpy

from runs import ROOT, Run, attempt, scratch
from solutions import misfit, points, solid_green, solid_moment

VP, VS, RHO = 2, 1.1, 3
ROCK = {"Equation/Physics": "elastic", "Equation/Wave speed": VP, "Equation/Shear speed": VS,
        "Equation/Density": RHO, "Discretization/Degree": 4}
SHOT = {**ROCK, "Geometry/Lower corner": -1, "Geometry/Upper corner": 2, "Geometry/Cells": 12,
        "Boundary/Default": "absorbing", "Boundary/Matched layer cells": 3, "Time/End": 3.6,
        "Sources/Frequency": 1, "Sources/Positions": "0.1, 0.05", "Sources/Force": "0.6, -0.8",
        "Receivers/Positions": "1.4, 0.9", "Error estimation/Functional": "off"}
OFFSET = numpy.array([1.3, 0.85])
TENSOR = numpy.array([[1, 2, -1], [2, -0.5, 0.7], [-1, 0.7, 0.3]])
SHORT = {**SHOT, "Geometry/Cells": 6, "Time/End": 2.4}


def traces(run):
    return run.receivers[:, 0], run.receivers[:, 1:]


def plane_waves(dimension):
    """A P wave and an S wave, each with the wavenumber 3."""
    p, s = ("1.8*x + 2.4*y", "2.4*x - 1.8*y") if dimension == 2 else ("x + 2*y + 2*z",
                                                                      "2*x + y - 2*z")
    directions = [(0.6, 0.6), (0.8, 0.8)] if dimension == 2 else [(1, 2), (2, -2), (2, 1)]
    p, s = f"({p} - {3 * VP}*t)", f"({s} - {3 * VS}*t)"
    u = "; ".join(f"{a}*sin{p} + {b}*sin{s}" for a, b in directions)
    v = "; ".join(f"{-3 * VP * a}*cos{p} + {-3 * VS * b}*cos{s}" for a, b in directions)
    return {**ROCK, "Dimension": dimension, "Time/End": 0.3, "Boundary/Dirichlet value": u,
            **{f"Equation/{kind} displacement": u for kind in ("Initial", "Exact")},
            **{f"Equation/{kind} velocity": v for kind in ("Initial", "Exact")}}


class Waves(unittest.TestCase):
    def test_plane_waves_converge_below_their_estimates(self):
        ball = {"Geometry/Shape": "generator", "Geometry/Generator": "hyper_ball",
                "Geometry/Generator arguments": "0, 0 : 1 : false"}
        for dimension, more in ((2, {"Mesh change/Level": "x < 0.5"}), (2, ball),
                                (2, {"Error estimation/Functional": "reconstruction"}),
                                (3, {"Time/Order": 2, "Time/Courant number": 0.3})):
            with self.subTest(dimension=dimension, **more):
                coarse, fine = (Run(None, {**plane_waves(dimension), "Discretization/Degree": 2,
                                           "Geometry/Cells": 1, **more,
                                           "Geometry/Global refinements": n + 2 - dimension})
                                for n in (3, 4))
                order = numpy.log2(coarse["error.displacement"] / fine["error.displacement"])
                self.assertAlmostEqual(order, 2, delta=0.3)
                self.assertTrue(1 < fine["sharp.displacement"] / fine["error.displacement"] < 30)

    def test_a_force_and_a_moment_in_2d(self):
        time, u = traces(Run(None, SHOT))
        self.assertLess(misfit(u, solid_green(time, OFFSET, VP, VS, RHO) @ [0.6, -0.8]), 6e-3)
        # The second lies on a vertex, and the third is a narrow Gaussian.
        for place, width in ((0.1, 0.05), 0), ((0, 0), 0), ((0.1, 0.05), 0.01):
            time, u = traces(Run(None, {**SHOT, "Sources/Force": "", "Sources/Width": width,
                                        "Sources/Moment tensor": "1, -0.5, 2", "Geometry/Cells": 24,
                                        "Sources/Positions": points(place)}, ranks=2))
            exact = solid_moment(time, numpy.subtract((1.4, 0.9), place), TENSOR[:2, :2], VP, VS,
                                 RHO)
            self.assertLess(misfit(u, exact), 1e-2, (place, width))

    def test_a_force_and_a_moment_in_3d(self):
        time, u = traces(Run(None, {
            **SHOT, "Dimension": 3, "Geometry/Lower corner": -0.25, "Geometry/Upper corner": 1,
            "Geometry/Cells": 5, "Time/End": 3, "Sources/Positions": "0.1, 0.05, 0.12",
            "Sources/Force": "3, -4, 5", "Sources/Moment tensor": "1, -0.5, 0.3, 2, -1, 0.7",
            "Receivers/Positions": "0.9, 0.65, 0.82"}))
        offset = numpy.array([0.8, 0.6, 0.7])
        exact = (solid_green(time, offset, VP, VS, RHO) @ [3, -4, 5]
                 + solid_moment(time, offset, TENSOR, VP, VS, RHO))
        self.assertLess(misfit(u, exact), 2e-2)

    def test_a_wide_gaussian_carries_its_whole_force(self):
        run = Run(None, {**ROCK, "Boundary/Default": "neumann", "Sources/Positions": "0.5, 0.5",
                         "Sources/Width": 0.06, "Sources/Force": "6, 0", "Time/End": 50,
                         "Sources/Wavelet": "formula", "Sources/Formula": "t", "Geometry/Cells": 8,
                         "Receivers/Positions": "0.1, 0.9", "Error estimation/Functional": "off"})
        self.assertAlmostEqual(run.receivers[-1, 1] / (6 / RHO * 50**3 / 6), 1, places=3)

    def test_the_rayleigh_wave_has_its_speed(self):
        time, u = traces(Run(None, {
            **SHOT, "Geometry/Lower corner": "-1, -3", "Geometry/Upper corner": "21, 0",
            "Geometry/Cells": "88, 12", "Boundary/Neumann": "ymax", "Sources/Positions": "0, 0",
            "Sources/Force": "0, 1", "Receivers/Positions": "12, 0; 20, 0", "Time/End": 23,
            "Receivers/Interval": 0.002}))
        lag = numpy.argmax(numpy.correlate(u[:, 3], u[:, 1], "full")) - (len(time) - 1)
        ratio = (VS / VP)**2
        square = min(numpy.roots([1, -8, 24 - 16 * ratio, 16 * (ratio - 1)]), key=abs).real
        self.assertAlmostEqual(8 / (0.002 * lag) / (VS * numpy.sqrt(square)), 1, delta=1e-3)

    def test_source_and_receiver_can_be_swapped(self):
        case = {**ROCK, "Geometry/Shape": "generator", "Geometry/Generator": "hyper_ball",
                "Geometry/Generator arguments": "0, 0 : 1 : false", "Time/End": 3,
                "Geometry/Global refinements": 2, "Mesh change/Level": "x > 0.3",
                "Equation/Shear speed": "if(x + y > 0.1, 0.7, 1.1)", "Equation/Density": "3 + x",
                "Boundary/Default": "neumann", "Sources/Frequency": 1}
        a, b = "0.6, 0.2", "-0.3, -0.5"
        there, back = (Run(None, {**case, "Sources/Positions": source, "Sources/Force": force,
                                  "Receivers/Positions": receiver})
                       for source, force, receiver in ((a, "1, 0", b), (b, "0, 1", a)))
        self.assertGreater(there["time_levels"], 1)
        self.assertLess(misfit(there.receivers[:, 2], back.receivers[:, 1]), 1e-6)

    def test_each_wave_loses_by_its_own_quality(self):
        def loss(more, qualities):
            case = {**SHOT, "Geometry/Upper corner": "9, 1", "Geometry/Cells": "40, 8",
                    "Receivers/Positions": "8.1, 0.05", "Time/End": 12, **more}
            sizes = []
            for time, u in (traces(Run(None, {**case, **q})) for q in ({}, qualities)):
                sizes.append(numpy.linalg.norm(numpy.exp(2j * numpy.pi * time) @ u) / len(time))
            return numpy.log(sizes[0] / sizes[1])

        qualities = {"Equation/Quality": 30, "Equation/Shear quality": 20}
        blast = {"Sources/Force": "", "Sources/Moment tensor": "1, 1, 0"}
        self.assertAlmostEqual(loss(blast, qualities) / (8 * numpy.pi / (30 * VP)), 1, delta=0.05)
        self.assertAlmostEqual(loss({"Sources/Force": "0, 1"}, qualities)
                               / (8 * numpy.pi / (20 * VS)), 1, delta=0.05)

    def test_one_quality_on_the_nodes_equals_that_in_the_cells(self):
        nodes, cells = (Run(None, {**SHORT, "Equation/Quality": 15, **more}).receivers
                        for more in ({}, {"Equation/Shear quality": "15 + 1e-9*x"}))
        self.assertLess(misfit(cells[:, 1:], nodes[:, 1:]), 1e-6)

    def test_traces_meet_their_tolerance(self):
        run = Run(None, {**SHOT, "Geometry/Cells": 3, "Discretization/Degree": 2,
                         "Boundary/Matched layer cells": 6, "Mesh change/Strategy": "traces",
                         "Mesh change/Tolerance": 0.005})
        time, u = traces(run)
        exact = solid_green(time, OFFSET, VP, VS, RHO) @ [0.6, -0.8]
        self.assertLess(numpy.linalg.norm(u - exact) / numpy.linalg.norm(exact), 0.005)


class Boundaries(unittest.TestCase):
    def test_a_traction_drives_the_exact_wave(self):
        u, slope = "sin(3*x - 6*t); sin(3*x - 3.3*t)", ("3*cos(3*x - 6*t)", "3*cos(3*x - 3.3*t)")
        run = Run(None, {
            **ROCK, "Equation/Initial displacement": u, "Equation/Exact displacement": u,
            "Equation/Initial velocity": "-6*cos(3*x); -3.3*cos(3*x)", "Boundary/Neumann": "xmax",
            "Boundary/Dirichlet value": u, "Mesh change/Level": "y < 0.5",
            "Boundary/Neumann value": f"{RHO * VP**2}*{slope[0]}; {RHO * VS**2}*{slope[1]}"})
        self.assertLess(run["error.displacement_l2"], 1e-5)

    def test_a_curved_face_absorbs_both_waves(self):
        for order, dimension, push in (2, 2, "x; y"), (4, 2, "-y; x"), (4, 3, "x - y; y + x; z"):
            bump = "exp(-25*(x^2 + y^2" + (" + z^2))" if dimension == 3 else "))")
            run = Run(None, {
                **ROCK, "Dimension": dimension, "Geometry/Shape": "generator", "Time/Order": order,
                "Geometry/Generator": "hyper_ball", "Geometry/Global refinements": 5 - dimension,
                "Geometry/Generator arguments": ", ".join("0" * dimension) + " : 1 : false",
                "Boundary/Default": "absorbing", "Time/End": 1.5,
                "Error estimation/Functional": "off", "Equation/Initial velocity": "; ".join(
                    f"({part})*{bump}" for part in push.split(";"))})
            self.assertLess(run["energy.final"] / run["energy.initial"], 0.02, push)

    def test_a_layer_stays_stable_under_fine_cells_at_a_free_surface(self):
        case = {**SHOT, "Geometry/Upper corner": "2, 0.5", "Geometry/Cells": "6, 3",
                "Boundary/Neumann": "ymax", "Receivers/Positions": "1.4, 0.5", "Time/End": 200,
                "Equation/Shear speed": 0.5, "Sources/Frequency": 0.4}
        for order, level in (2, "2*(y > 0)"), (4, "2*(y > 0)"), (4, "y > -0.5"):
            time, u = traces(Run(None, {**case, "Time/Order": order, "Mesh change/Level": level}))
            self.assertLess(abs(u[time > 180]).max(), 1e-3 * abs(u).max(), (order, level))

    def test_a_layer_stays_stable_in_a_soft_stratum(self):
        time, u = traces(Run("lamb_2d", {
            "Equation/Wave speed": "if(y > -200, 1200, 4000)", "Geometry/Cells": "20, 10",
            "Equation/Shear speed": "if(y > -200, 400, 2300)", "Sources/Frequency": 2,
            "Mesh change/Points per wavelength": 5, "Boundary/Matched layer cells": 3,
            "Time/End": 60, "Error estimation/Functional": "off"}))
        self.assertLess(abs(u[time > 55]).max(), 1e-3 * abs(u).max())


class Files(unittest.TestCase):
    def test_all_kinds_of_model_give_the_same_traces(self):
        folder = scratch()
        x, y = numpy.meshgrid([-1, 0.5, 2], [-1, 0.5, 2], indexing="ij")
        fields = {"vp": 2 + 0.1 * x, "vs": 1.1 - 0.1 * y, "rho": 3 + 0.2 * x, "qp": 30 + y,
                  "qs": 20 + x}
        rows = numpy.stack([a.T.ravel() for a in (x, y, *fields.values())], axis=1)
        numpy.savetxt(folder / "named.csv", rows[:, [0, 1, 4, 3, 2, 6, 5]], delimiter=",",
                      header="x,z,rho,vs,vp,qs,qp", comments="")
        numpy.savetxt(folder / "bare.txt", rows)
        numpy.savetxt(folder / "tomo.xyz", rows, comments="",
                      header="-1 -1 2 2\n1.5 1.5\n3 3\n1.9 2.2 0.9 1.2 2.8 3.4")
        for name, values in fields.items():
            numpy.save(folder / name, values)
        keys = [f"Equation/{name}" for name in ("Wave speed", "Shear speed", "Density", "Quality",
                                                "Shear quality")]
        case = {key: value for key, value in SHORT.items() if key not in keys}
        case["Equation/Sampling"] = "average"
        wanted = Run(None, {**case, **dict(zip(keys, ("2 + 0.1*x", "1.1 - 0.1*y", "3 + 0.2*x",
                                                      "30 + y", "20 + x")))}).receivers
        binary = {f"{key} file": folder / f"{name}.npy" for key, name in zip(keys, fields)}
        for model in ({**binary, "Model grid/Origin": -1, "Model grid/Spacing": 1.5},
                      *({f"{key} file": folder / name for key in (keys[0], keys[3])}
                        for name in ("named.csv", "bare.txt", "tomo.xyz"))):
            found = Run(None, {**case, **model}).receivers
            self.assertLess(misfit(found[:, 1:], wanted[:, 1:]), 1e-6, model)

    def test_materials_of_an_imported_mesh(self):
        case = {"Geometry/Shape": "file", "Geometry/File": ROOT / "tests/meshes/plate-4.1.msh",
                **plane_waves(2), "Geometry/Global refinements": 2}
        run = Run(None, {**case, "Equation/Shear speed by material": f"soil: {VS}; rock: {VS}",
                         "Equation/Shear speed": ""})
        self.assertLess(run["error.displacement_l2"], 1e-4)

    def test_each_component_has_a_column_and_each_receiver_a_misfit(self):
        run = Run(None, {**SHORT, "Receivers/Positions": "a: 2, 0.5; b: -1, -1", "Output/Grid": 3,
                         "Receivers/Formats": "npy, segy, wav", "Receivers/Interval": 0.02,
                         "Error estimation/Companion": 1, "Output/Snapshots": 2})
        with open(run.output / "receivers.csv", encoding="utf-8") as file:
            self.assertEqual(file.readline().strip(), "time,a.x,a.y,b.x,b.y")
        u = run.receivers[:, 1:]
        numpy.testing.assert_allclose(numpy.load(run.output / "receivers.npy"), u)
        segy = numpy.frombuffer((run.output / "receivers.sgy").read_bytes()[3600:], ">i2")
        self.assertEqual(list(segy.reshape(4, -1)[:, 14]), [14, 12, 14, 12])
        with open(run.output / "receiver_errors.csv", encoding="utf-8") as file:
            misfits = {row["name"]: float(row["misfit"]) for row in csv.DictReader(file)}
        better = numpy.loadtxt(run.output / "companion.csv", delimiter=",", skiprows=1)[:, 3:]
        self.assertEqual(list(misfits), ["a", "b"])
        self.assertAlmostEqual(misfits["b"] * numpy.linalg.norm(better)
                               / numpy.linalg.norm(u[:, 2:] - better), 1, delta=0.05)
        snapshots = numpy.load(run.output / "snapshots.npy")
        self.assertEqual(snapshots.shape, (2, 3, 3, 2))
        numpy.testing.assert_allclose(snapshots[-1, 2, 1], u[-1, :2], rtol=1e-6)
        self.assertAlmostEqual(numpy.load(run.output / "peak.npy")[2, 1]
                               / numpy.linalg.norm(u[:, :2], axis=1).max(), 1, delta=0.02)


class Refusals(unittest.TestCase):
    def refused(self, settings, *words):
        done = attempt(None, settings)
        self.assertEqual(done.returncode, 2, done.stderr)
        for word in words:
            self.assertIn(word, done.stderr)

    def test_what_a_solid_cannot_be(self):
        self.refused({**ROCK, "Equation/Shear speed": "1.5 + x"}, "not positive definite at (")
        self.refused({**ROCK, "Dimension": 3, "Equation/Shear speed": 1.8}, "below 1.73")
        for shear in 0, "if(y > 0.5, 0, 1)":
            self.refused({**ROCK, "Equation/Shear speed": shear}, "cannot be coupled yet")
        folder = scratch()
        (folder / "sea.txt").write_text("x z vp vs rho\n0 0 2 1 1\n1 0 2 1 1\n0 1 2 0 1\n1 1 2 0 1")
        numpy.save(folder / "sea.npy", [[1., 0], [1, 0]])
        for model in ({"Equation/Wave speed file": folder / "sea.txt"},
                      {"Equation/Shear speed file": folder / "sea.npy", "Model grid/Spacing": 1}):
            self.refused({"Equation/Physics": "elastic", **model}, "(0, 1)", "cannot be coupled")

    def test_what_it_does_not_work_with(self):
        self.refused({**ROCK, "Dimension": 1}, "Physics", "Dimension 2 or 3")
        self.refused({**ROCK, "Error estimation/Functional": "kelly"}, "kelly", "elastic")
        self.refused({"Equation/Physics": "elastic"}, "Shear speed")
        self.refused({**ROCK, "Equation/Shear quality": 20}, "Equation/Quality")
        self.refused({**ROCK, "Equation/Source": "x"}, "Source", "1 component")
        self.refused({**SHOT, "Sources/Force": ""}, "Moment tensor")
        self.refused({**SHOT, "Sources/Moment tensor": "1, 1"}, "xx, yy, xy")
        self.refused({**SHOT, "Sources/Force": "0, 1; 1, 0"}, "one for each source")
        self.refused({"Equation/Shear speed": 1}, "Physics = elastic")
        self.refused({"Equation/Source": "x; y"}, "Physics = elastic")

    def test_a_gain_in_bulk_draws_a_warning(self):
        run = Run(None, {**SHORT, "Equation/Quality": 200, "Equation/Shear quality": 20})
        self.assertIn("gains energy", run.stderr)

    def test_a_thin_layer_draws_a_warning(self):
        for degree, thin, advised in (1, 11, 12), (2, 2, 6), (4, 1, 3):
            said = [attempt(None, {**SHOT, "Discretization/Degree": degree,
                                   "Boundary/Matched layer cells": cells},
                            flags=["--validate"]).stderr for cells in (thin, thin + 1)]
            self.assertIn(f"Matched layer cells to {advised} or more", said[0])
            self.assertNotIn("Matched layer cells", said[1])

    def test_a_solid_run_as_a_scalar_names_the_keys_that_it_leaves_out(self):
        done = attempt("lamb_2d", {"Equation/Physics": "shear"}, flags=["--validate"])
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("not used: Sources/Force, Equation/Shear speed.", done.stderr)
