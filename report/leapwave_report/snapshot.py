"""Reads the VTU files that leapwave writes, in which each cell has its own points."""

import base64
import re
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional

import numpy as np

from .results import Array

DIMENSION_OF_CELL_TYPE = {3: 1, 68: 1, 9: 2, 70: 2, 12: 3, 72: 3}
TYPES = {b"Float64": "<f8", b"Int32": "<i4", b"UInt8": "u1"}


@dataclass
class Snapshot:
    time: float
    # Indexed by cell, by z, y and x in the cell as far as there are any, and then by coordinate.
    points: Array
    displacement: Array
    refinement_level: Array
    time_level: Array
    speed: Array

    @property
    def dimension(self) -> int:
        return self.displacement.ndim - 1

    def arrays(self) -> list[Array]:
        return [self.points, self.displacement, self.refinement_level, self.time_level, self.speed]

    def only(self, cells: Array) -> "Snapshot":
        return Snapshot(self.time, *(array[cells] for array in self.arrays()))


def read_array(text: bytes, name: str) -> Array:
    tag = re.search(rb'<DataArray type="(\w+)" Name="%s"[^>]*>' % name.encode(), text)
    if tag is None:
        raise ValueError(f"it has no array {name}")
    encoded = memoryview(text)[tag.end():text.index(b"<", tag.end())]
    n_blocks = int.from_bytes(base64.b64decode(encoded[:32])[:8], "little")
    header_length = (8 * (3 + n_blocks) + 2) // 3 * 4
    sizes = np.frombuffer(base64.b64decode(encoded[:header_length]), "<i8")[3:]
    packed = base64.b64decode(encoded[header_length:])
    blocks = (zlib.decompress(packed[end - size:end]) for size, end in zip(sizes, sizes.cumsum()))
    return np.frombuffer(b"".join(blocks), TYPES[tag[1]])


def read_piece(time: float, path: Path) -> Snapshot:
    text = path.read_bytes()
    types, displacement = read_array(text, "types"), read_array(text, "u")
    dimension = DIMENSION_OF_CELL_TYPE[types[0]]
    shape = (len(types), *[round((len(displacement) / len(types)) ** (1 / dimension))] * dimension)
    return Snapshot(time, read_array(text, "Points").reshape(*shape, 3)[..., :dimension],
                    displacement.reshape(shape), read_array(text, "refinement_level"),
                    read_array(text, "time_level"), read_array(text, "c").reshape(shape))


def read_snapshot(time: float, path: Path,
                  wanted: Optional[Callable[[Snapshot], Array]] = None) -> Snapshot:
    """Joins the ranks' files. `wanted` picks the cells to keep. Raises a ValueError."""
    try:
        paths = [path]
        if path.suffix == ".pvtu":
            paths = [path.parent / name
                     for name in re.findall(r'Source="([^"/]+)"', path.read_text("utf-8"))]
        pieces = []
        for piece_path in paths:
            piece = read_piece(time, piece_path)
            pieces.append((piece.only(wanted(piece)) if wanted else piece).arrays())
        return Snapshot(time, *(np.concatenate([piece[i] for piece in pieces]) for i in range(5)))
    except (OSError, ValueError, LookupError, zlib.error) as error:
        raise ValueError(f"{path.name} could not be read: {error}.") from error
