"""Saves a page in an output directory, by the rules of the solver's leapwave.manifest.

Entering the files there lets the next run remove a report that is out of date, and keeps a report
from overwriting a file that leapwave did not write.
"""

import os
import zlib
from pathlib import Path

from .page import FIGURE_FOLDER, Page
from .results import ReportError

MANIFEST, HEADING = "leapwave.manifest", "leapwave manifest 1\n"


def entry(name: str, content: bytes) -> str:
    return f"is {len(content)} {zlib.crc32(content)} {name}"


def save(page: Page, directory: Path) -> Path:
    files = {**page.files, "report.html": page.html()}
    manifest = directory / MANIFEST
    text = manifest.read_text("utf-8", "replace") if manifest.exists() else ""
    entries = set(text.splitlines())

    def is_ours(name: str) -> bool:
        path = directory / name
        return (path.is_file() and not path.is_symlink()
                and entry(name, path.read_bytes()) in entries)

    foreign = [name for name in files if os.path.lexists(directory / name) and not is_ours(name)]
    if manifest.is_symlink() or (text and not text.startswith(HEADING)):
        foreign.append(MANIFEST)
    if foreign:
        raise ReportError(f"{directory / foreign[0]} is not as leapwave wrote it, and the report "
                          "would overwrite it. Move it away, or choose a directory with --to.")

    (directory / FIGURE_FOLDER).mkdir(parents=True, exist_ok=True)
    new = sorted({entry(name, content) for name, content in files.items()} - entries)
    with manifest.open("a", encoding="utf-8") as file:
        file.write(HEADING if not text else "" if text.endswith("\n") else "\n")
        file.writelines(line + "\n" for line in new)
    for name, content in files.items():
        partial = directory / f"{Path(name).name}.leapwave-partial"
        partial.unlink(missing_ok=True)
        partial.write_bytes(content)
        partial.replace(directory / name)
    for path in (directory / FIGURE_FOLDER).iterdir():
        name = f"{FIGURE_FOLDER}/{path.name}"
        if name not in files and is_ours(name):
            path.unlink()
    return directory / "report.html"
