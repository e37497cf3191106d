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
    # In a solid, its length.
    displacement: Array
    refinement_level: Array
    time_level: Array
    # In a solid, that of the S wave.
    speed: Array
    # The last axis is empty, or has a solid's divergence and its curl, in 3D the curl's length.
    waves: Array

    @property
    def dimension(self) -> int:
        return self.displacement.ndim - 1

    def arrays(self) -> list[Array]:
        return [self.points, self.displacement, self.refinement_level, self.time_level, self.speed,
                self.waves]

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
    types, points = read_array(text, "types"), read_array(text, "Points").reshape(-1, 3)
    dimension = DIMENSION_OF_CELL_TYPE[types[0]]
    shape = (len(types), *[round((len(points) / len(types)) ** (1 / dimension))] * dimension)

    def field(name: str) -> Array:
        values = read_array(text, name).reshape(*shape, -1)
        return values[..., 0] if values.shape[-1] == 1 else np.hypot.reduce(values, axis=-1)

    is_solid = b'Name="shear_speed"' in text
    waves = (np.stack([field("divergence"), field("curl")], axis=-1) if is_solid
             else np.zeros((*shape, 0)))
    return Snapshot(time, points.reshape(*shape, 3)[..., :dimension], field("u"),
                    read_array(text, "refinement_level"), read_array(text, "time_level"),
                    field("shear_speed" if is_solid else "c"), waves)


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
        return Snapshot(time, *(np.concatenate(arrays) for arrays in zip(*pieces)))
    except (OSError, ValueError, LookupError, zlib.error) as error:
        raise ValueError(f"{path.name} could not be read: {error}.") from error
