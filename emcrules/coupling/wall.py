"""The wall as parts: one for each sheet that it is made of."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import shapely
from scipy import sparse

from emcrules.constants import C0
from emcrules.coupling.grading import graded
from emcrules.coupling.parts import Part
from emcrules.coupling.sheets import WallPart, electric_parts
from emcrules.coupling.surface import Outlines, mesh_surface
from emcrules.coupling.surroundings import Surroundings
from emcrules.design.faces import FACES
from emcrules.design.model import WALL_ID
from emcrules.fields.cells import Array, Cells, Pickup, Sources, Sparse, scatter

_CELLS = 300
_MOST_CELLS = 1000
_LEAST_A_SIDE, _MOST_A_SIDE = 5, 24
_CELLS_A_WAVELENGTH = 5
_OPAQUE = 1e-11  # m; a wall with less polarizability gives over 200 dB, however it is meshed


def _grid(around: Surroundings, wavelength: float, most: int = _MOST_A_SIDE) -> list[Array]:
    """The cells' ends along each axis."""
    size = around.size
    weight = size**0.6  # a thin box needs more than its share across its thickness
    counts = weight * np.sqrt(_CELLS / (2 * np.sum(weight * np.roll(weight, 1))))
    grid = []
    for axis in range(3):

        def longest(position: Array, axis: int = axis) -> Array:
            from_edge = size[axis] / 2 - np.abs(position)
            limit = np.minimum(wavelength / _CELLS_A_WAVELENGTH, 0.45 * around.edge_clearance + from_edge)
            for box in around.outer:
                aside = position - np.clip(position, box[0][axis], box[1][axis])
                limit = np.minimum(limit, 0.5 * np.hypot(around.gap_to(box), aside))
            return limit

        count = max(_LEAST_A_SIDE, round(counts[axis] + 0.0137))
        grid.append(graded(-size[axis] / 2, size[axis] / 2, count, longest, most))
    x, y, z = (len(ends) - 1 for ends in grid)
    return grid if 2 * (x * y + y * z + z * x) <= _MOST_CELLS else _grid(around, wavelength, max(x, y, z) - 1)


def _face_grid(name: str, grid: list[Array]) -> tuple[Array, Array]:
    face = FACES[name]
    return np.sort(grid[face.u_axis] * face.u_sign), np.sort(grid[face.v_axis] * face.v_sign)


def _outlines(faces: list[str], grid: list[Array], around: Surroundings) -> Outlines:
    groups = []
    for name in faces:
        us, vs = _face_grid(name, grid)
        i, j = np.indices((len(us) - 1, len(vs) - 1)).reshape(2, -1)
        low, high = np.column_stack([us[i], vs[j]]), np.column_stack([us[i + 1], vs[j + 1]])
        groups.append(around.on_face(name, (low + high) / 2, high - low))
    cells = Cells.join(groups)
    u, v = cells.u * cells.size[:, :1] / 2, cells.v * cells.size[:, 1:] / 2
    corners = cells.centre + np.array([-u - v, u - v, u + v, v - u])
    owner = np.tile(np.arange(len(cells)), 4)
    return Outlines(cells, owner, corners.reshape(-1, 3), np.roll(corners, -1, axis=0).reshape(-1, 3))


def _shrunk(sources: Sources, around: Surroundings) -> Sources:
    """The same on the inside of the wall, which is a smaller box."""
    cells, (low, high) = sources.cells, around.cavity
    scale = (high - low) / around.size
    size = cells.size * np.column_stack([np.abs(cells.u) @ scale, np.abs(cells.v) @ scale])
    inner = Cells(cells.centre * scale + (low + high) / 2, cells.u, cells.v, cells.normal, size)
    moment = tuple(sparse.csr_array(matrix * factor) for matrix, factor in zip(sources.moment, scale, strict=True))
    return Sources(inner, sources.charge, moment)


def _open_shares(cells: Cells, openings: Mapping[str, shapely.Geometry]) -> Array:
    shares = np.zeros(len(cells))
    for name, area in openings.items():
        frame = FACES[name].frame
        chosen = np.flatnonzero(cells.normal @ frame[2] > 0.5)
        centres, halves = cells.centre[chosen] @ frame[:2].T, cells.size[chosen] / 2
        boxes = shapely.box(*(centres - halves).T, *(centres + halves).T)
        shares[chosen] = shapely.area(shapely.intersection(boxes, area)) / cells.area[chosen]
    return shares


def _tents(nodes: Array, positions: Array) -> tuple[Array, Array]:
    """Indices and weights (P, 2) of linear interpolation between the cells' centres."""
    place = np.interp(positions, (nodes[1:] + nodes[:-1]) / 2, np.arange(len(nodes) - 1))
    first = np.minimum(place.astype(int), len(nodes) - 3)
    return first[:, None] + [0, 1], np.column_stack([first + 1 - place, place - first])


def _shares(faces: list[str], grid: list[Array], count: int, others: Cells) -> Sparse:
    """(count, N): how other cells are shared among the nearest of the wall's, keeping their centres."""
    shares, start = sparse.csr_array((count, len(others))), 0
    for name in faces:
        frame, (us, vs) = FACES[name].frame, _face_grid(name, grid)
        chosen = np.flatnonzero(others.normal @ frame[2] > 0.5)
        (i, along_u), (j, along_v) = (_tents(n, others.centre[chosen] @ a) for n, a in ((us, frame[0]), (vs, frame[1])))
        rows = start + i[:, :, None] * (len(vs) - 1) + j[:, None]
        shares += scatter(along_u[:, :, None] * along_v[:, None], rows, chosen[:, None, None], shares.shape)
        start += (len(us) - 1) * (len(vs) - 1)
    return shares


def wall_parts(around: Surroundings, openings: Mapping[str, shapely.Geometry]) -> list[Part]:
    """`openings` has, by face, the area that windows and panels take."""
    sheets = around.enclosure.sheets
    distinct = [sheet for index, sheet in enumerate(sheets.values()) if sheet not in list(sheets.values())[:index]]
    top_frequency = around.top * C0 / (2 * np.pi)
    scale = min([float(around.size.min()), *(2 * around.gap_to(box) for box in around.outer)])
    parts: list[Part] = []
    for sheet in distinct:
        faces = [face for face in FACES if sheets[face] == sheet]
        response = around.responses[faces[0]]
        samples = [response(frequency) for frequency in top_frequency * np.logspace(-8, 0, 9)]
        if not any(any(sample.values()) for sample in samples):
            continue
        leaks_waves = max(abs(samples[-1]["magnetic"]), abs(samples[-1]["electric"])) > _OPAQUE
        grid = _grid(around, around.wavelength if leaks_waves else np.inf)
        surface = mesh_surface(_outlines(faces, grid, around))
        outer, solid = surface.sources, 1 - 0.99 * _open_shares(surface.normal_field.cells, openings)
        parts.append(
            WallPart(
                WALL_ID,
                outer,
                _shrunk(outer, around),
                Pickup.of(outer),
                surface.mass,
                surface.loops,
                response,
                surface.fine_energy,
                scale,
                skin_mass=(surface.mass + surface.cell_mass(1 / solid - 1)),
                shares=partial(_shares, faces, grid, len(outer.cells)),
            )
        )
        parts += electric_parts(WALL_ID, surface, _shrunk(surface.circling, around), response, around.top)
    return parts
