"""The grid that the wall's cells lie on. Its lines run right round the box."""

import numpy as np
from scipy import sparse

from emcrules.coupling.grading import graded
from emcrules.coupling.surroundings import Box, Surroundings
from emcrules.design.faces import FACES
from emcrules.fields.cells import Array, Cells, Sparse, scatter

_CELLS, _MOST_CELLS = 300, 1100
_LEAST_A_SIDE = 5
_CELLS_A_WAVELENGTH = 5
_CELLS_A_DISTANCE = 3  # from a source
_MOST_GROWTH = 1.3  # of a cell, per distance from a source's foot


def _gap_across(box: Box, axis: int, around: Surroundings) -> float:
    """From a box outside to the nearest of the four faces that run along this axis."""
    low, high = np.array(box)
    beyond = np.maximum(low - around.size / 2, -around.size / 2 - high)  # negative within the box's own extent
    gaps = []
    for normal in {0, 1, 2} - {axis}:
        gap = np.maximum(beyond, 0)
        gap[normal] = max(beyond[normal], around.size[normal] / 2 - max(-low[normal], high[normal]), 0)
        gaps.append(float(np.linalg.norm(gap)))
    return max(min(gaps), around.finest)


def _lines(around: Surroundings, axis: int, count: float, wavelength: float, slack: float) -> Array:
    half = around.size[axis] / 2
    sources = [(box[0][axis], box[1][axis], _gap_across(box, axis, around)) for box in around.outer]
    growth = min(_MOST_GROWTH, 0.45 * slack)

    def longest(position: Array) -> Array:
        limit = slack * np.minimum(
            wavelength / _CELLS_A_WAVELENGTH, 0.45 * around.edge_clearance + half - abs(position)
        )
        for low, high, gap in sources:
            aside = position - np.clip(position, low, high)
            # Beside a volume the cells cannot all be fine, so those are the first to give way.
            finest = max(gap / _CELLS_A_DISTANCE, (min(high, half) - max(low, -half)) * slack / 24)
            limit = np.minimum(limit, np.hypot(finest, growth * aside))
        return limit

    return graded(-half, half, max(_LEAST_A_SIDE, round(count / slack + 0.0137)), longest, samples=8192)


def wall_grid(around: Surroundings, wavelength: float) -> list[Array]:
    """The cells' ends along each axis. If there would be too many, those far from any source grow."""
    weight = around.size**0.6  # a thin box needs more than its share across its thickness
    counts = weight * np.sqrt(_CELLS / (2 * np.sum(weight * np.roll(weight, 1))))
    for slack in 1.15 ** np.arange(16):
        grid = [_lines(around, axis, counts[axis], wavelength, slack) for axis in range(3)]
        x, y, z = (len(ends) - 1 for ends in grid)
        if 2 * (x * y + y * z + z * x) <= _MOST_CELLS:
            break
    return grid


def face_grid(name: str, grid: list[Array]) -> tuple[Array, Array]:
    """The cells' ends along a face's u and v."""
    face = FACES[name]
    return np.sort(grid[face.u_axis] * face.u_sign), np.sort(grid[face.v_axis] * face.v_sign)


def _tents(nodes: Array, positions: Array) -> tuple[Array, Array]:
    """Indices and weights (P, 2) of linear interpolation between the cells' centres."""
    place = np.interp(positions, (nodes[1:] + nodes[:-1]) / 2, np.arange(len(nodes) - 1))
    first = np.minimum(place.astype(int), len(nodes) - 3)
    return first[:, None] + [0, 1], np.column_stack([first + 1 - place, place - first])


def shares_among(faces: list[str], grid: list[Array], count: int, others: Cells) -> Sparse:
    """(count, N): how other cells are shared among the nearest of the wall's, keeping their centres."""
    shares, start = sparse.csr_array((count, len(others))), 0
    for name in faces:
        frame, (us, vs) = FACES[name].frame, face_grid(name, grid)
        chosen = np.flatnonzero(others.normal @ frame[2] > 0.5)
        (i, along_u), (j, along_v) = (_tents(n, others.centre[chosen] @ a) for n, a in ((us, frame[0]), (vs, frame[1])))
        rows = start + i[:, :, None] * (len(vs) - 1) + j[:, None]
        shares += scatter(along_u[:, :, None] * along_v[:, None], rows, chosen[:, None, None], shares.shape)
        start += (len(us) - 1) * (len(vs) - 1)
    return shares
