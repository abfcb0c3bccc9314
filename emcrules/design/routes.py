"""The way that a seam runs: a ring round the box, or a path on one face."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from emcrules.design.faces import FACES
from emcrules.design.model import FacePoint, Leg
from emcrules.design.reading import Fault, Reading
from emcrules.design.shell import TOUCH, Shell, neighbour, overrun

# In order from the corner where both other coordinates are least, anticlockwise about the axis.
_RINGS = {
    "x": ("bottom", "back", "top", "front"),
    "y": ("left", "top", "right", "bottom"),
    "z": ("front", "right", "back", "left"),
}
_CORNERS = ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))


def ring_legs(reading: Reading, shell: Shell, around: str, at: float, gap: float) -> tuple[Leg, ...]:
    axis = "xyz".index(around)
    low, high = shell.cavity[:, axis]
    if not low - TOUCH <= at <= high + TOUCH:
        inside = f"{around} = {reading.length(low)} to {reading.length(high)}"
        raise Fault(f"the ring at {reading.length(at)} misses the inside of the box, which runs from {inside}", "at")
    if abs(at) + gap / 2 >= shell.half[axis] - TOUCH:
        edge = reading.length(math.copysign(shell.half[axis], at))
        raise Fault(f"the ring's gap reaches the edge of the box at {around} = {edge}; move it further in", "at")
    across = [(axis + 1) % 3, (axis + 2) % 3]
    corners = np.full((len(_CORNERS), 3), at)
    corners[:, across] = shell.half[across] * _CORNERS
    legs = []
    for index, face in enumerate(_RINGS[around]):
        start, end = (corners[index : index + 2] @ FACES[face].frame[:2].T + 0.0).tolist()
        legs.append(Leg(face, tuple(start), tuple(end)))
    return tuple(legs)


def path_legs(reading: Reading, face: str, path: Sequence[FacePoint], closed: bool, gap: float) -> tuple[Leg, ...]:
    for index, (start, end) in enumerate(pairwise(path), 1):
        if math.dist(start, end) <= TOUCH:
            raise Fault(
                f"the point {reading.length(end)} comes twice in a row, making a leg of no length", "path", index
            )
    points = list(path)
    if len(points) > 1 and math.dist(points[0], points[-1]) <= TOUCH:
        if not closed:
            raise Fault("ends where it starts; add `closed: true`", "path")
        points.pop()
    if len(points) < 2 + closed:
        raise Fault(
            f"{'a closed' if closed else 'a'} path needs at least {2 + closed} points, not {len(points)}", "path"
        )
    points += points[:closed]
    legs = tuple(Leg(face, start, end) for start, end in pairwise(points))
    if not shapely.LineString(points).is_simple or _comes_back(legs, closed, gap):
        raise Fault("crosses or touches itself, counting the width of its gap; a seam cannot branch", "path")
    return legs


def check_path_on_face(reading: Reading, shell: Shell, legs: Sequence[Leg], gap: float) -> None:
    """A path may end at the face's edge, but not run along it, nor within the next wall's thickness."""
    face = legs[0].face
    outer, inner = shell.outer[face], shell.inner[face]
    for index, leg in enumerate(legs):
        for number, point in ((index, leg.start), (index + 1, leg.end)):
            excess, axis, sign = overrun(point * 2, outer)
            if excess > TOUCH:
                edge = f"{'uv'[axis]} = {reading.length(outer[axis + 1 + sign])} from its centre"
                raise Fault(f"{reading.length(point)} is off the {face} face, whose edge is at {edge}", "path", number)
    for index, leg in enumerate(legs):
        middle = np.add(leg.start, leg.end) / 2
        half_gap = np.abs(np.subtract(leg.end, leg.start))[::-1] / leg.length * gap / 2
        in_wall = overrun([*middle, *middle], inner)
        on_edge = overrun([*(middle - half_gap), *(middle + half_gap)], outer)
        if in_wall[0] > TOUCH or on_edge[0] > -TOUCH:
            wall = neighbour(face, *(in_wall if in_wall[0] > TOUCH else on_edge)[1:])
            advice = "move it in, or use `around` for a lid as large as the face"
            where = f"from {reading.length(leg.start)} to {reading.length(leg.end)}"
            raise Fault(f"the leg {where} runs along the edge of the {wall} wall; {advice}", "path", index)


def strips(shell: Shell, legs: Sequence[Leg], gap: float) -> Iterator[tuple[str, shapely.Geometry]]:
    """The faces that the seam opens, each with the shape of the opening."""
    for face in dict.fromkeys(leg.face for leg in legs):
        run = [leg for leg in legs if leg.face == face]
        points = [run[0].start, *(leg.end for leg in run)]
        yield face, shapely.LineString(points).buffer(gap / 2, cap_style="flat", join_style="mitre", mitre_limit=2)
        # Where it reaches the next wall, it can meet a seam that comes to the same edge from that face.
        for point in points:
            excess, axis, sign = overrun(point * 2, shell.inner[face])
            if excess > -TOUCH:
                beyond = neighbour(face, axis, sign)
                on_edge = FACES[beyond].frame[:2] @ FACES[face].locate(point, shell.size)
                yield beyond, shapely.Point(on_edge).buffer(gap / 2)
                yield face, shapely.Point(_to_edge(point, axis, shell.outer[face][axis + 1 + sign])).buffer(gap / 2)


def _to_edge(point: FacePoint, axis: int, edge: float) -> FacePoint:
    return (edge, point[1]) if axis == 0 else (point[0], edge)


def _comes_back(legs: Sequence[Leg], closed: bool, gap: float) -> bool:
    """Whether two legs touch that are not neighbours. The short legs of a drawn arc count as neighbours."""
    ends = np.cumsum([leg.length for leg in legs])
    starts = np.concatenate([[0], ends[:-1]])
    shapes = shapely.buffer(shapely.linestrings([(leg.start, leg.end) for leg in legs]), gap / 2, cap_style="flat")
    tree = shapely.STRtree(shapes)
    for index, shape in enumerate(shapes):
        near = tree.query(shape, predicate="dwithin", distance=TOUCH)
        near = near[near > index + 1]
        between = starts[near] - ends[index]
        if closed:
            between = np.minimum(between, ends[-1] - ends[near] + starts[index])
        shorter = np.minimum(ends[near] - starts[near], ends[index] - starts[index])
        if np.any((between > 2 * gap) | ((between > TOUCH) & (shorter > 2 * gap) & _opposed(legs, index, near))):
            return True
    return False


def _opposed(legs: Sequence[Leg], index: int, others: Sequence[int]) -> NDArray[np.bool_]:
    """Whether each of the other legs runs against this one, as in a hairpin."""
    heading = np.subtract(legs[index].end, legs[index].start)
    return np.array([np.subtract(legs[other].end, legs[other].start) @ heading < 0 for other in others], bool)
