"""Where the wall is: the space that features must lie on, and that places and sources must keep out of."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from emcrules.design.faces import FACES
from emcrules.design.model import Vector

TOUCH = 1e-10  # m: things that are closer than this touch

Bounds = tuple[float, float, float, float]  # least u, least v, greatest u, greatest v


@dataclass(frozen=True)
class Shell:
    size: Vector
    thickness: Mapping[str, float]  # of each face
    bore: Mapping[str, float]  # the part of it that is a conducting tube round a cut

    def way_through(self, faces: Iterable[str]) -> tuple[float, str]:
        """The default length of a cut in these faces, and the reason for it."""
        face = min(faces, key=self.bore.__getitem__)
        is_solid = self.bore[face] == self.thickness[face]
        return self.bore[face], "the wall's thickness" if is_solid else "the part of the wall that conducts"

    @cached_property
    def half(self) -> NDArray[np.float64]:
        return np.array(self.size) / 2

    @cached_property
    def cavity(self) -> NDArray[np.float64]:
        """Rows: the lowest and the highest corner of the inside."""
        corners = np.empty((2, 3))
        for name, face in FACES.items():
            corners[int(face.sign > 0), face.axis] = face.sign * (self.half[face.axis] - self.thickness[name])
        return corners

    @cached_property
    def outer(self) -> dict[str, Bounds]:
        """Each face's outside."""
        return _on_faces(np.array([-self.half, self.half]))

    @cached_property
    def inner(self) -> dict[str, Bounds]:
        """The part of each face that has the cavity behind it."""
        return _on_faces(self.cavity)

    def holds(self, low: ArrayLike, high: ArrayLike) -> bool:
        """Whether this block is inside, and clear of the wall."""
        return bool(np.all(self.cavity[0] + TOUCH < low) and np.all(self.cavity[1] - TOUCH > high))

    def distance(self, low: ArrayLike, high: ArrayLike) -> float:
        """From the outside of the box to this block; 0 if they meet."""
        return math.hypot(*np.maximum(0, np.maximum(np.asarray(low) - self.half, -self.half - np.asarray(high))))

    def meets_circle(self, centre: Sequence[float], axis: Sequence[float], radius: float) -> bool:
        """Whether any point of the circle is on or within the outside of the box."""
        first = np.cross(axis, np.eye(3)[np.argmin(np.abs(axis))])
        first *= radius / np.linalg.norm(first)
        second = np.cross(axis, first)
        # A circle that meets the box either crosses one of its six planes there, or lies wholly within it.
        angles = [0.0]
        for middle, cosine, sine, half in zip(centre, first, second, self.half + TOUCH, strict=True):
            reach, phase = math.hypot(cosine, sine), math.atan2(sine, cosine)
            for offset in (-half - middle, half - middle):
                if abs(offset) < reach:
                    angles += [phase + turn * math.acos(offset / reach) for turn in (-1, 1)]
        points = np.outer(np.cos(angles), first) + np.outer(np.sin(angles), second) + centre
        return bool(np.all(np.abs(points) <= self.half + 2 * TOUCH, axis=1).any())


def neighbour(face: str, axis: int, sign: int) -> str:
    """The face beyond the edge where u (axis 0) or v (axis 1) is least (sign -1) or greatest."""
    outward = FACES[face].frame[axis] * sign
    return next(name for name, other in FACES.items() if other.frame[2] @ outward > 0)


def overrun(bounds: Sequence[float], limits: Bounds) -> tuple[float, int, int]:
    """How far the bounds reach past the limits at the worst edge, with that edge's axis and sign."""
    return max((sign * (bounds[index] - limits[index]), index % 2, sign) for index, sign in enumerate((-1, -1, 1, 1)))


def _on_faces(corners: NDArray[np.float64]) -> dict[str, Bounds]:
    found = {}
    for name, face in FACES.items():
        (u0, v0), (u1, v1) = np.sort(corners @ face.frame[:2].T, axis=0).tolist()
        found[name] = (u0, v0, u1, v1)
    return found
