"""The reaction of the space outside the box on moments on its wall."""

from functools import cached_property

import numpy as np

from emcrules.fields.cells import Array, Sources, project
from emcrules.fields.rectangle import distances, potential_matrix
from emcrules.fields.shell import Shell, blocks, by_parity

_SLOW = 0.03  # radians across the box, below which radiation gives a Q of over 10⁴


class ExteriorReaction:
    """The static reaction is the box's own. What frequency adds, radiation included, is that of a flat wall."""

    def __init__(self, shell: Shell, sources: Sources) -> None:
        self._sources, self._diagonal = sources, float(np.linalg.norm(shell.size))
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

    @cached_property
    def _slow_slope(self) -> Array:
        return self._slope - project(self._distance / (4 * np.pi), self._sources.charge)

    def slope(self, k: float) -> Array:
        """(U, U): the reaction is `static` + k²·slope."""
        if k * self._diagonal < _SLOW:
            return self._slow_slope
        # 2(g − g_static) + jk/2π. The constant does nothing to charges, whose sum is zero, but would drown the rest.
        phase = k * self._distance
        retarded = (-2 * np.sin(phase / 2) ** 2 + 1j * (phase - np.sin(phase))) / (2 * np.pi * self._distance)
        on_moments = retarded - 0.5j * k / np.pi
        change = sum(project(on_moments, moment) for moment in self._sources.moment if moment.nnz)
        return self._slope - change + project(retarded, self._sources.charge) / k**2
