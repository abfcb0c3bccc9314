"""The wall as parts: one for each sheet that it is made of."""

import numpy as np
from scipy import sparse

from emcrules.constants import C0
from emcrules.coupling.grading import graded
from emcrules.coupling.models import sheet_response
from emcrules.coupling.parts import Part
from emcrules.coupling.sheets import SheetPart, electric_parts
from emcrules.coupling.surface import Outlines, mesh_surface
from emcrules.coupling.surroundings import Surroundings
from emcrules.design.faces import FACES
from emcrules.design.model import WALL_ID
from emcrules.fields.cells import Array, Cells, Pickup, Sources

_CELLS = 300
_LEAST_A_SIDE, _MOST_A_SIDE = 5, 22
_CELLS_A_WAVELENGTH = 5
_OPAQUE = 1e-11  # m; a wall with less polarizability gives over 200 dB, however it is meshed


def _grid(around: Surroundings, wavelength: float) -> list[Array]:
    """The cells' ends along each axis."""
    size = around.size
    weight = size**0.6  # a thin box needs more than its share across its thickness
    counts = weight * np.sqrt(_CELLS / (2 * np.sum(weight * np.roll(weight, 1))))
    grid = []
    for axis in range(3):

        def longest(position: Array, axis: int = axis) -> Array:
            limit = np.full(len(position), wavelength / _CELLS_A_WAVELENGTH)
            for box in around.outer:
                aside = position - np.clip(position, box[0][axis], box[1][axis])
                limit = np.minimum(limit, 0.5 * np.hypot(around.gap_to(box), aside))
            return limit

        count = max(_LEAST_A_SIDE, round(counts[axis] + 0.0137))
        grid.append(graded(-size[axis] / 2, size[axis] / 2, count, longest, _MOST_A_SIDE))
    return grid


def _outlines(faces: list[str], grid: list[Array], around: Surroundings) -> Outlines:
    groups = []
    for name in faces:
        face = FACES[name]
        us, vs = np.sort(grid[face.u_axis] * face.u_sign), np.sort(grid[face.v_axis] * face.v_sign)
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


def wall_parts(around: Surroundings) -> list[Part]:
    sheets = around.enclosure.sheets
    distinct = [sheet for index, sheet in enumerate(sheets.values()) if sheet not in list(sheets.values())[:index]]
    top_frequency = around.top * C0 / (2 * np.pi)
    scale = min([float(around.size.min()), *(2 * around.gap_to(box) for box in around.outer)])
    parts: list[Part] = []
    for sheet in distinct:
        response = sheet_response(sheet, WALL_ID)
        samples = [response(frequency) for frequency in top_frequency * np.logspace(-8, 0, 9)]
        if not any(any(sample.values()) for sample in samples):
            continue
        leaks_waves = max(abs(samples[-1]["magnetic"]), abs(samples[-1]["electric"])) > _OPAQUE
        grid = _grid(around, around.wavelength if leaks_waves else np.inf)
        surface = mesh_surface(_outlines([face for face in FACES if sheets[face] == sheet], grid, around))
        outer = surface.sources
        parts.append(
            SheetPart(
                WALL_ID,
                outer,
                _shrunk(outer, around),
                Pickup.of(outer),
                surface.mass,
                surface.loops,
                response,
                surface.fine_energy,
                scale,
                depth=0.0,
            )
        )
        parts += electric_parts(WALL_ID, surface, _shrunk(surface.circling, around), response, around.top)
    return parts
