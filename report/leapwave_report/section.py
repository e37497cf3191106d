"""Flattens a 2D snapshot, or a plane through a 3D one, into what can be drawn."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from .results import Array
from .snapshot import Snapshot

# A panel is about this many pixels wide, so finer detail is dropped before it is drawn.
RESOLUTION = 360
# A plane counts as lying in a side of the mesh within this share of the mesh's extent.
ROUNDING = 1e-10
# A hexahedron's corners are numbered with x running fastest.
EDGES = np.array([(a, a | bit) for bit in (1, 2, 4) for a in range(8) if not a & bit])


@dataclass
class Plane:
    axis: int
    position: float
    # The cut is made this far from the position.
    shift: float = 0

    def __str__(self) -> str:
        return f"{'xyz'[self.axis]} = {self.position:.10g}"

    @property
    def other_axes(self) -> list[int]:
        return [axis for axis in range(3) if axis != self.axis]

    def heights(self, points: Array) -> Array:
        return np.asarray(points[..., self.axis] - self.position - self.shift)

    def just_inside(self, lower: Array, upper: Array) -> "Plane":
        """In a side of this box, such as a free surface, the cut goes through the cells within."""
        margin = ROUNDING * (upper - lower)[self.axis]
        for side, inward in (lower[self.axis], margin), (upper[self.axis], -margin):
            if abs(self.position - side) <= margin:
                return replace(self, shift=float(side - self.position + inward))
        return self

    def crosses(self, points: Array) -> Array:
        """For each cell. A face in the plane counts for the cell above it."""
        above = self.heights(points) > 0
        within_cell = tuple(range(1, above.ndim))
        return np.asarray(above.any(axis=within_cell) & ~above.all(axis=within_cell))


@dataclass
class Section:
    time: float
    # Indexed by triangle, by corner, and by the two coordinates and the displacement.
    triangles: Array
    # A polygon for each cell.
    outlines: Array
    refinement_level: Array
    time_level: Array


def bounds(points: Array) -> tuple[Array, Array]:
    flat = points.reshape(-1, points.shape[-1])
    return flat.min(axis=0), flat.max(axis=0)


def plane_through_wave(snapshot: Snapshot) -> Plane:
    """Upright, to show layers, unless the domain is thin in another direction."""
    lower, upper = bounds(snapshot.points)
    axis = int(np.argmin((upper - lower) * [4, 1, 4]))
    heights = snapshot.points[..., axis].ravel()
    strength = np.nan_to_num(np.abs(snapshot.displacement).ravel())
    # Of several equal peaks, the one nearest the middle.
    peaks = heights[strength >= 0.98 * strength.max()]
    position = peaks[np.argmin(np.abs(peaks - (lower + upper)[axis] / 2))]
    margin = 1e-6 * (upper - lower)[axis]
    position = round(float(position), 9 - int(np.log10(margin * 1e6)))
    return Plane(axis, float(np.clip(position, lower[axis], upper[axis] - margin)))


def corners(nodes: Array, stride: int) -> Array:
    """The corners of the pieces into which every `stride`th node divides the cells."""
    dimension = nodes.ndim - 2
    kept = nodes[(slice(None), *[slice(None, None, stride)] * dimension)]
    ends = product([slice(None, -1), slice(1, None)], repeat=dimension)
    pieces = np.stack([kept[(slice(None), *end)] for end in ends], axis=-2)
    return pieces.reshape(-1, 2**dimension, nodes.shape[-1])


def cut(hexahedra: Array, plane: Plane) -> Array:
    """The polygon in which the plane meets each, filled up to six corners with its first."""
    ends = hexahedra[:, EDGES]
    height = plane.heights(ends)
    crossed = (height[..., 0] > 0) != (height[..., 1] > 0)
    share = height[..., 0] / np.where(crossed, height[..., 0] - height[..., 1], 1)
    points = np.delete(ends[:, :, 0] + share[..., None] * (ends[:, :, 1] - ends[:, :, 0]),
                       plane.axis, axis=-1)
    count = crossed.sum(axis=1)
    centre = (points[..., :2] * crossed[..., None]).sum(axis=1) / np.maximum(count, 1)[:, None]
    offset = points[..., :2] - centre[:, None]
    order = np.argsort(np.where(crossed, np.arctan2(offset[..., 1], offset[..., 0]), 9))[:, :6]
    order = np.where(np.arange(6) < count[:, None], order, order[:, :1])
    return np.take_along_axis(points, order[..., None], axis=1)


def fan(polygons: Array) -> Array:
    triangles = np.concatenate([polygons[:, [0, i, i + 1]]
                                for i in range(1, polygons.shape[1] - 1)])
    return triangles[(triangles[:, 0, :2] != triangles[:, 2, :2]).any(axis=1)]


def with_values(snapshot: Snapshot) -> Array:
    return np.concatenate([snapshot.points, snapshot.displacement[..., None]], axis=-1)


def visible_pieces(nodes: Array, pixel: float) -> Array:
    """Divides each cell no further than can be seen."""
    degree = nodes.shape[1] - 1
    size = np.ptp(corners(nodes[..., :-1], degree), axis=1).max(axis=1)
    small = size < 3 * pixel
    return np.concatenate([corners(nodes[small], degree), corners(nodes[~small], 1)])


def merge_specks(polygons: Array, pixel: float) -> tuple[Array, Array]:
    """Keeps one of the specks in each pixel, grown to fill it. Also returns which were kept."""
    speck = np.ptp(polygons[..., :2], axis=1).max(axis=1) < pixel
    place = np.floor(polygons[speck, :, :2].mean(axis=1) / pixel)
    _, first = np.unique(place[:, 0] + 1j * place[:, 1], return_index=True)
    kept = np.flatnonzero(speck)[first]
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])[np.minimum(range(polygons.shape[1]), 3)]
    grown = polygons[kept]
    grown[..., :2] = (place[first, None] + square) * pixel
    return (np.concatenate([grown, polygons[~speck]]),
            np.concatenate([kept, np.flatnonzero(~speck)]))


def section_of(snapshot: Snapshot, plane: Plane) -> Section:
    """In 3D the snapshot must hold only cells that the plane crosses. In 2D it has no use."""
    lower, upper = bounds(snapshot.points)
    pixel = float((upper - lower).max()) / RESOLUTION
    pieces, points = visible_pieces(with_values(snapshot), pixel), snapshot.points
    if snapshot.dimension == 2:
        polygons = pieces[:, [0, 1, 3, 2]]
        outlines = np.concatenate([points[:, 0, :-1], points[:, :-1, -1],
                                   points[:, -1, :0:-1], points[:, :0:-1, 0]], axis=1)
        cells = np.arange(len(points))
    else:
        polygons = cut(pieces[plane.crosses(pieces)], plane)
        hexahedra = corners(points, points.shape[1] - 1)
        cells = np.flatnonzero(plane.crosses(hexahedra))
        outlines = cut(hexahedra[cells], plane)
    outlines, kept = merge_specks(outlines, pixel)
    return Section(snapshot.time, fan(merge_specks(polygons, pixel)[0]), outlines,
                   snapshot.refinement_level[cells[kept]], snapshot.time_level[cells[kept]])
