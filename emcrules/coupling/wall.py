"""The wall as parts: one for each sheet that it is made of."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import shapely
from scipy import sparse

from emcrules.coupling.parts import Part
from emcrules.coupling.sheets import WallPart, electric_parts
from emcrules.coupling.surface import Outlines, mesh_surface
from emcrules.coupling.surroundings import Surroundings
from emcrules.coupling.wall_grid import face_grid, shares_among, wall_grid
from emcrules.design.faces import FACES
from emcrules.design.model import WALL_ID
from emcrules.fields.cells import Array, Cells, Pickup, Sources

Areas = Mapping[str, shapely.Geometry]  # by face

_RESISTIVE = 0.3  # a transfer impedance over η0, beyond which the wall fails to even out its own potential
_OPAQUE = 1e-11  # m; a wall with less polarizability gives over 200 dB, however it is meshed


def _outlines(faces: list[str], grid: list[Array], around: Surroundings) -> Outlines:
    groups = []
    for name in faces:
        us, vs = face_grid(name, grid)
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


def _open_shares(cells: Cells, openings: Areas) -> Array:
    shares = np.zeros(len(cells))
    for name, area in openings.items():
        frame = FACES[name].frame
        chosen = np.flatnonzero(cells.normal @ frame[2] > 0.5)
        centres, halves = cells.centre[chosen] @ frame[:2].T, cells.size[chosen] / 2
        boxes = shapely.box(*(centres - halves).T, *(centres + halves).T)
        shares[chosen] = shapely.area(shapely.intersection(boxes, area)) / cells.area[chosen]
    return shares


def wall_parts(around: Surroundings, bare: Areas, covered: Areas) -> list[Part]:
    """`bare` is where the open windows are, and `covered` the panels."""
    sheets = around.enclosure.sheets
    distinct = [sheet for index, sheet in enumerate(sheets.values()) if sheet not in list(sheets.values())[:index]]
    scale = min([float(around.size.min()), *(2 * around.gap_to(box) for box in around.outer)])
    parts: list[Part] = []
    for sheet in distinct:
        faces = [face for face in FACES if sheets[face] == sheet]
        response = around.responses[faces[0]]
        samples = [response(frequency) for frequency in around.top_frequency * np.logspace(-8, 0, 9)]
        if not any(any(sample.values()) for sample in samples):
            continue
        leaks_waves = max(abs(samples[-1]["magnetic"]), abs(samples[-1]["electric"])) > _OPAQUE
        grid = wall_grid(around, around.wavelength if leaks_waves else np.inf)
        surface = mesh_surface(_outlines(faces, grid, around))
        outer, cells = surface.sources, surface.normal_field.cells
        holed = _open_shares(cells, bare)
        solid = 1 - 0.99 * (holed + _open_shares(cells, covered))
        parts.append(
            WallPart(
                WALL_ID,
                outer,
                _shrunk(outer, around),
                Pickup.of(outer),
                surface.mass(1.0),
                surface.loops,
                response,
                surface.fine_energy,
                scale,
                divides=abs(samples[-1]["magnetic"]) * around.top > _RESISTIVE,
                skin_mass=surface.mass(1 / solid),
                holed_mass=surface.mass(1 - 0.99 * holed),
                shares=partial(shares_among, faces, grid, len(outer.cells)),
            )
        )
        parts += electric_parts(WALL_ID, surface, _shrunk(surface.circling, around), response, around.top_frequency)
    return parts
