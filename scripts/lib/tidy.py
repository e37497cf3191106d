"""Runs clang-tidy on the files that have not passed before in their present state."""

import argparse
import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "leapwave" / "tidy"
INCLUDE = re.compile(rb'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.MULTILINE)
# The rest are about warnings and code generation, and many are GCC's alone.
PARSING_FLAG = re.compile(r"-(D|U|I|isystem|std=|m(avx|fma|arch)|fopenmp-simd)")


def parsing_flags(build: Path) -> dict[Path, list[str]]:
    """For a file that is compiled for several instruction sets, those of the first."""
    flags: dict[Path, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags.setdefault(Path(entry["file"]).resolve(), [
            word for before, word in zip(words, words[1:])
            if PARSING_FLAG.match(word) or before == "-isystem"])
    return flags


def with_own_headers(source: Path, flags: list[str]) -> list[Path]:
    folders = [Path(flag[2:]) for flag in flags if flag.startswith("-I")]
    files = [source]
    for file in files:
        for name in INCLUDE.findall(file.read_bytes()):
            for folder in [file.parent, *folders]:
                header = (folder / name.decode()).resolve()
                if header.is_file() and header not in files:
                    files.append(header)
    return files


@functools.cache
def tool_state() -> bytes:
    return subprocess.check_output(["clang-tidy", "--version"])


def digest(source: Path, flags: list[str]) -> str:
    state = hashlib.sha256(tool_state() + " ".join(flags).replace(str(ROOT), "").encode())
    settings = [folder / ".clang-tidy" for folder in source.parents]
    for file in [*filter(Path.exists, settings), *with_own_headers(source, flags)]:
        state.update(file.read_bytes())
    return state.hexdigest()


def passes(source: Path, flags: list[str], cache: Path) -> bool:
    stamp = cache / digest(source, flags)
    if stamp.exists():
        return True
    done = subprocess.run(["clang-tidy", "--quiet", str(source), "--", *flags, "-w"],
                          capture_output=True, text=True, check=False)
    if done.returncode == 0:
        stamp.touch()
    else:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("files", type=Path, nargs="+")
    options = parser.parse_args()

    flags = parsing_flags(options.build)
    # The examples are projects of their own, and not in the build.
    usual = flags[ROOT / "source" / "main.cc"]
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(options.jobs) as pool:
        cache = CACHE
        try:
            cache.mkdir(parents=True, exist_ok=True)
        except OSError:
            cache = Path(scratch)
        results = list(pool.map(lambda file: passes(file, flags.get(file, usual), cache),
                                map(Path.resolve, options.files)))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
