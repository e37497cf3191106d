"""What the scripts install, on pretended machines whose apt-get only takes notes."""

import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LINTERS = ["git", "clang-format", "clang-tidy", "flake8", "mypy", "shellcheck"]
INSTALL = "apt-get install -y -q --no-install-recommends"


class Requirements(unittest.TestCase):
    def require(self, purpose, present, system="ID=debian", user=0, sudo=False, apt_status=0):
        """Returns the ended process, and the commands that would have changed the machine."""
        with tempfile.TemporaryDirectory() as name:
            machine = Path(name)
            log = machine / "log"
            log.touch()
            programs = {"id": f"echo {user}", **{program: "" for program in present},
                        "apt-get": f'echo "$BY"apt-get "$@" >>"{log}"; exit {apt_status}'}
            if sudo:
                programs["sudo"] = 'BY="sudo " "$@"'
            for program, body in programs.items():
                (machine / program).write_text(f"#!/bin/sh\n{body}\n")
                (machine / program).chmod(0o755)
            for program in ("grep", "env"):
                (machine / program).symlink_to(shutil.which(program))
            (machine / "os-release").write_text(system + "\n")
            done = subprocess.run(
                [shutil.which("bash"), "-euc", f'source "$0"; require {purpose}',
                 ROOT / "scripts/lib/requirements.sh"], capture_output=True, text=True, check=False,
                env={"PATH": name, "LEAPWAVE_OS_RELEASE": str(machine / "os-release")})
            return done, log.read_text().splitlines()

    def test_a_complete_machine_is_left_alone(self):
        done, commands = self.require("lint", LINTERS)
        self.assertEqual((done.returncode, done.stdout, done.stderr, commands), (0, "", "", []))

    def test_only_what_is_missing_is_announced_and_installed(self):
        done, commands = self.require("lint", LINTERS[:-2])
        self.assertEqual(done.returncode, 0)
        self.assertEqual(done.stdout, "About to install with apt-get: mypy shellcheck\n")
        self.assertEqual(commands[-1], f"{INSTALL} mypy shellcheck")

    def test_another_user_goes_through_sudo(self):
        done, commands = self.require("lint", LINTERS[:-1], 'ID=pop\nID_LIKE="ubuntu debian"',
                                      user=1000, sudo=True)
        self.assertEqual(done.returncode, 0)
        self.assertEqual(commands, ["sudo apt-get update -qq", f"sudo {INSTALL} shellcheck"])

    def test_a_user_without_sudo_learns_what_to_ask_for(self):
        done, commands = self.require("lint", LINTERS[:-1], user=1000)
        self.assertEqual((done.returncode, commands), (1, []))
        self.assertIn("apt-get install --no-install-recommends shellcheck", done.stderr)

    def test_a_failed_installation_stops_the_script(self):
        done, _ = self.require("lint", LINTERS[:-1], apt_status=100)
        self.assertEqual(done.returncode, 1)
        self.assertIn("Could not install", done.stderr)

    def test_a_build_goes_on_without_its_accelerators(self):
        for machine in ({"user": 1000}, {"system": "ID=fedora"}):
            done, commands = self.require("quick-build", [], **machine)
            self.assertEqual((done.returncode, commands), (0, []))

    def test_another_system_is_told_what_is_needed(self):
        done, commands = self.require("build", ["c++", "mpirun"], "ID=fedora")
        self.assertEqual((done.returncode, commands), (1, []))
        self.assertIn("CMake 3.18 or newer", done.stderr)
        self.assertNotIn("compiler", done.stderr)


class Usage(unittest.TestCase):
    def test_each_script_explains_itself(self):
        for script in ("run", "test", "lint", "package", "reproduce-paper"):
            text = subprocess.check_output([ROOT / "scripts" / script, "--help"], text=True)
            self.assertTrue(text.startswith(f"Usage: scripts/{script}"), text)

    def test_a_bad_number_of_ranks_is_refused(self):
        for words in (["0"], ["two"], []):
            done = subprocess.run([ROOT / "scripts/run", "--ranks", *words], capture_output=True,
                                  text=True, check=False)
            self.assertEqual(done.returncode, 2)
            self.assertIn("positive whole number", done.stderr)
