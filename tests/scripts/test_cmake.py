"""The build's dealings with kinds of deal.II that are not installed, which stand-ins describe."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def cmake(*words):
    return subprocess.run(["cmake", *words], capture_output=True, text=True, check=False)


class OtherLibraries(unittest.TestCase):
    def test_a_trilinos_without_epetra_or_ml_is_refused(self):
        features = [f"-DDEAL_II_WITH_{name}=ON"
                    for name in ("MPI", "P4EST", "TRILINOS", "MUPARSER", "ZLIB")]
        for version, packages, missing in (("9.4.1", [], None), ("9.8.0", ["EPETRA=ON"], None),
                                           ("9.8.0", [], "Epetra"),
                                           ("9.8.0", ["EPETRA=OFF"], "Epetra"),
                                           ("9.8.0", ["EPETRA=ON", "ML=OFF"], "ML")):
            done = cmake(*features, f"-DDEAL_II_PACKAGE_VERSION={version}",
                         *(f"-DDEAL_II_TRILINOS_WITH_{word}" for word in packages),
                         "-P", ROOT / "cmake/deal_features.cmake")
            self.assertEqual(done.returncode != 0, bool(missing), done.stderr)
            if missing:
                self.assertRegex(done.stderr, rf"without\s+{missing}")

    def test_a_program_gets_the_instruction_set_of_deal_ii_but_not_its_standard(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        folder = Path(scratch.name)
        for name, text in {
            "deal.IIConfig.cmake":
                'set(DEAL_II_CXX_FLAGS "-Wall -march=haswell -std=c++17 -fopenmp-simd")\n'
                'set(DEAL_II_CXX_FLAGS_RELEASE "-O2 -mavx2")\nset(DEAL_II_TARGET_RELEASE deal)\n'
                "add_library(deal INTERFACE IMPORTED)\n",
            "deal.IIConfigVersion.cmake":
                "set(PACKAGE_VERSION 9.4.1)\nset(PACKAGE_VERSION_EXACT TRUE)\n",
            "leapwaveTargets.cmake": "add_library(leapwave::leapwave INTERFACE IMPORTED)\n",
            "main.cc": "",
            "CMakeLists.txt":
                "cmake_minimum_required(VERSION 3.18)\nproject(user CXX)\n"
                "set(deal_ii_build RELEASE)\nset(DEAL_II_VERSION 9.4.1)\n"
                "set(deal.II_DIR ${PROJECT_SOURCE_DIR})\n"
                f'configure_file("{ROOT}/packaging/leapwaveConfig.cmake.in"\n'
                "               ${PROJECT_SOURCE_DIR}/leapwaveConfig.cmake @ONLY)\n"
                "include(leapwaveConfig.cmake)\nadd_executable(user main.cc)\n"
                "target_link_libraries(user leapwave::deal)\n"}.items():
            (folder / name).write_text(text)
        done = cmake("-S", folder, "-B", folder / "build", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
        self.assertEqual(done.returncode, 0, done.stderr)
        words = json.loads((folder / "build/compile_commands.json").read_text())[0]["command"]
        self.assertIn(" -march=haswell -fopenmp-simd -mavx2 ", words)
        self.assertNotRegex(words, r"-std=c\+\+17|-Wall|-O2")
