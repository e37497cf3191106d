"""The Debian package, or elsewhere `cmake --install`, used away from where it was made."""

import gzip
import json
import math
import os
import re
import shutil
import unittest
from pathlib import Path

from outside import ROOT, OutsideTheCheckout, run

BUILD = Path(os.environ.get("LEAPWAVE_BUILD", ROOT / "build"))
MAKES_DEB = bool(shutil.which("dpkg-shlibdeps"))


def files_under(directory):
    return {str(path.relative_to(directory)) for path in directory.rglob("*") if path.is_file()}


class Package(OutsideTheCheckout):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.installed = cls.scratch / "installed"
        run("cmake", "--install", BUILD, "--prefix", cls.installed)
        cls.prefix = cls.installed
        if MAKES_DEB:
            run("sh", "-c", 'umask 077; cpack --config "$0" -B "$1"', BUILD / "CPackConfig.cmake",
                cls.scratch)
            cls.deb, = cls.scratch.glob("*.deb")
            run("dpkg-deb", "--extract", cls.deb, cls.scratch / "a root")
            cls.prefix = cls.scratch / "a root/usr"
        cls.examples = cls.prefix / "share/leapwave/examples"
        cls.path = f"{cls.prefix / 'bin'}:{os.environ['PATH']}"

    def completions(self, *words):
        """What bash offers for the last word."""
        script = ('source "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); last=${@: -1}; '
                  'set -- "$1" "${last#\\\'}" "${@: -2:1}"; '
                  '$(complete -p "$1" | cut -d " " -f 3) "$@"; printf "%s\\n" "${COMPREPLY[@]}"')
        return run("bash", "-c", script,
                   self.prefix / "share/bash-completion/completions" / words[0], *words,
                   cwd=self.examples, PATH=self.path).splitlines()

    def test_main_job_runs(self):
        run("leapwave", self.examples / "moving_region_2d.prm", cwd=self.scratch, PATH=self.path)
        run("leapwave-report", "output/moving_region_2d", cwd=self.scratch, PATH=self.path)
        self.assert_main_job_done(self.scratch / "output/moving_region_2d")

    def test_every_example_case_comes_with_its_files(self):
        cases = sorted(path.name for path in (ROOT / "parameters").glob("*.prm"))
        self.assertIn("paper_1d.prm", cases)
        for case in [*cases, self.prefix / "share/doc/leapwave/images/wave.prm"]:
            with self.subTest(case):
                run("leapwave", self.examples / case, "--validate", cwd=self.scratch,
                    PATH=self.path)

    def test_library_example_builds_and_runs(self):
        build = self.scratch / "example"
        run("cmake", "-S", self.examples / "library", "-B", build,
            f"-DCMAKE_PREFIX_PATH={self.prefix}")
        run("cmake", "--build", build)
        self.assertIn(str(self.prefix), run("ldd", build / "example"))
        self.assertNotEqual(run(build / "example", cwd=build), "")

    def test_deal_example_builds_and_runs_on_two_ranks(self):
        build = self.scratch / "deal example"
        run("cmake", "-S", self.examples / "deal", "-B", build,
            f"-DCMAKE_PREFIX_PATH={self.prefix}")
        run("cmake", "--build", build)
        run(os.environ.get("MPIEXEC", "mpirun"), "-n", 2, build / "deal_example", cwd=build)
        summary = json.loads((build / "output/annulus/summary.json").read_text())
        self.assertEqual(summary["ranks"], 2)
        self.assertGreater(summary["mesh_changes"], 0)
        self.assertIn("program's own", summary["caveats"][0])
        # A Gaussian of any width has the energy π/2 in the plane.
        for moment in "initial", "final":
            self.assertAlmostEqual(summary["energy"][moment] / (math.pi / 2), 1, delta=0.02)
        self.assertEqual(len(list(build.glob("annulus_*.pvtu"))), 7)
        self.assertEqual(len(list(build.glob("annulus_*.vtu"))), 14)

    def test_only_the_public_headers_are_installed(self):
        self.assertEqual(files_under(self.prefix / "include/leapwave"),
                         {"leapwave.h", "deal.h", "base/errors.h", "base/figures.h",
                          "base/point.h"})

    def test_nothing_points_into_the_checkout(self):
        for name in files_under(self.prefix):
            if name.startswith(("bin/", "lib")):
                content = (self.prefix / name).read_bytes()
                self.assertFalse(bytes(BUILD) + b"/" in content, name)

    def test_manual_pages_and_completion_know_every_option(self):
        for program in ("leapwave", "leapwave-report"):
            options = set(re.findall(r"--[a-z-]+", run(program, "--help", PATH=self.path)))
            page = gzip.decompress((self.prefix / f"share/man/man1/{program}.1.gz").read_bytes())
            self.assertEqual(set(re.findall(r"--[a-z-]+", page.decode().replace("\\-", "-"))),
                             options)
            self.assertEqual(set(self.completions(program, "--")), options)

    def test_completion_offers_cases_and_keys(self):
        self.assertEqual(self.completions("leapwave", "paper_1"), ["paper_1d.prm"])
        self.assertEqual(self.completions("leapwave", "--set", "'Time/Cou"),
                         ["Time/Courant number="])
        self.assertEqual(self.completions("leapwave", "--set", "Time/Cou"),
                         ["Time/Courant\\ number="])
        self.assertEqual(self.completions("leapwave-report", "lib"), ["library"])

    @unittest.skipUnless(MAKES_DEB, "needs dpkg-dev")
    def test_package_holds_what_cmake_installs(self):
        self.assertEqual(files_under(self.prefix), files_under(self.installed))

    @unittest.skipUnless(MAKES_DEB, "needs dpkg-dev")
    def test_everyone_may_read_the_package_whatever_the_builders_umask(self):
        modes = {tuple(line.split()[:2])
                 for line in run("dpkg-deb", "--contents", self.deb).splitlines()}
        self.assertEqual(modes, {(mode, "root/root") for mode in
                                 ("drwxr-xr-x", "-rwxr-xr-x", "-rw-r--r--", "lrwxrwxrwx")})

    @unittest.skipUnless(MAKES_DEB, "needs dpkg-dev")
    def test_package_depends_on_every_library_that_it_loads(self):
        depends = set(re.findall(r"(?:^|[,|] )([^ ,\n]+)",
                                 run("dpkg-deb", "--field", self.deb, "Depends")))
        self.assertLessEqual({"mpi-default-bin", "python3-matplotlib"}, depends)
        needed = re.findall(r"NEEDED +(\S+)", run("objdump", "-p", self.prefix / "bin/leapwave"))
        self.assertTrue(any("deal" in name for name in needed))
        owners = run("dpkg-query", "--search", *(f"*/{name}" for name in needed)).splitlines()
        for name in needed:
            packages = {line.split(":")[0] for line in owners if line.endswith(f"/{name}")}
            self.assertTrue(packages & depends, f"{name} is in {packages}")
