"""The reaction of the space outside the box on moments on its wall."""

import numpy as np

from emcrules.fields.cells import Array, Sources, project
from emcrules.fields.rectangle import distances, potential_matrix
from emcrules.fields.shell import Shell, blocks, by_parity


class ExteriorReaction:
    """The static reaction is the box's own. What frequency adds, radiation included, is that of a flat wall."""

    def __init__(self, shell: Shell, sources: Sources) -> None:
        self._sources = sources
        cells, panels = sources.cells, shell.panels
        flat = 2 * potential_matrix(cells, cells)
        # Green's identity on the wall: φ = 2∫σ·g + 2∫φ·∂g/∂n'.
        double_layer = -np.einsum("rni,ni->rn", shell.self_integrals[1], panels.normal)
        direct = 2 * potential_matrix(panels, cells) @ sources.charge
        operator = np.eye(len(shell.octant)) - 2 * blocks(double_layer)
        on_panels = by_parity(np.linalg.solve(operator, by_parity(direct.reshape(8, len(shell.octant), -1)))) / 8
        seen = np.concatenate(
            [
                -2 * np.einsum("rni,ni->rn", shell.integrals(points)[1], panels.normal)
                for points in np.array_split(cells.centre, len(cells) // 256 + 1)
            ]
        )
        rounded = (sources.charge.T @ seen) @ on_panels.reshape(len(panels), -1)
        self.static: Array = project(flat, sources.charge) + (rounded + rounded.T) / 2
        self._slope = -sum(project(flat, moment) for moment in sources.moment)
        self._distance = np.maximum(distances(cells.centre, cells.centre), 1e-9 * shell.size.max())

    def dynamic(self, k: float) -> Array:
        """(U, U): the reaction less `static`."""
        phase = k * self._distance
        if phase.max() < 1e-3:
            retarded = -k * phase / (4 * np.pi)
            return k * k * self._slope + project(retarded, self._sources.charge) + 0j
        # 2(g − g_static) + jk/2π. The constant does nothing to charges, whose sum is zero, but would drown the rest.
        retarded = (-2 * np.sin(phase / 2) ** 2 + 1j * (phase - np.sin(phase))) / (2 * np.pi * self._distance)
        on_moments = sum(project(retarded - 0.5j * k / np.pi, moment) for moment in self._sources.moment if moment.nnz)
        return k * k * (self._slope - on_moments) + project(retarded, self._sources.charge)
