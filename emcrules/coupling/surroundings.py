"""The enclosure with the places near it that call for finer cells."""

from dataclasses import dataclass

import numpy as np

from emcrules.design.faces import FACES
from emcrules.design.model import Enclosure, Vector
from emcrules.fields.cells import Array, Cells

Box = tuple[Vector, Vector]  # the lowest and the highest corner


def distance_to(boxes: tuple[Box, ...], points: Array) -> Array:
    """From each point to the nearest box; infinite if there is none."""
    nearest = np.full(len(points), np.inf)
    for low, high in boxes:
        nearest = np.minimum(nearest, np.linalg.norm(points - np.clip(points, low, high), axis=1))
    return nearest


@dataclass(frozen=True)
class Surroundings:
    enclosure: Enclosure
    inner: tuple[Box, ...]  # where the field is wanted or made inside
    outer: tuple[Box, ...]  # the same outside, if near enough to matter
    top: float  # the highest wavenumber

    @property
    def size(self) -> Array:
        return np.array(self.enclosure.size)

    @property
    def cavity(self) -> tuple[Array, Array]:
        low, high = self.enclosure.inside
        return np.array(low), np.array(high)

    @property
    def wavelength(self) -> float:
        return 2 * np.pi / self.top

    def gap_to(self, box: Box) -> float:
        """From the outside of the wall to a box outside it."""
        gaps = np.maximum(np.array(box[0]) - self.size / 2, -self.size / 2 - np.array(box[1]))
        return max(float(np.linalg.norm(np.maximum(gaps, 0))), 1e-3 * float(self.size.min()))

    def inward(self, points: Array) -> Array:
        """The points of the wall's inside that lie behind points of its outside."""
        return np.clip(points, *self.cavity)

    def behind(self, cells: Cells) -> Cells:
        return Cells(self.inward(cells.centre), cells.u, cells.v, cells.normal, cells.size)

    def inner_distance(self, points: Array) -> Array:
        return distance_to(self.inner, self.inward(points))

    def outer_distance(self, points: Array) -> Array:
        return distance_to(self.outer, points)

    def on_face(self, face: str, uv: Array, size: Array | float) -> Cells:
        """Cells along the face's own u and v."""
        u, _, normal = FACES[face].frame
        return Cells.facing(FACES[face].locate(uv, self.size), normal, u, np.asarray(size))
