"""The closed wall's field on every unknown, at any frequency.

It varies slowly, so it is solved at a few Chebyshev nodes in k and interpolated. Zero is a node: whatever vanishes at
DC then stays accurate however small it gets.
"""

from collections.abc import Sequence

import numpy as np

from emcrules.coupling.system import System
from emcrules.fields.cells import Array
from emcrules.fields.incident import Incident, delay_spread
from emcrules.fields.scattering import WallField

# In radians across the box's half-diagonal. Beyond the last, the outside needs too many panels.
_STAGES = np.array([0, 0.6, 1.3, 2.4, 3.9, 6.0, 8.4, 11.0, 14.0])
LARGEST_SIZE = float(_STAGES[-1])
_GUARDED_FROM = 2  # the stage from which the inside can resonate; π/2 at the lowest


class Drives:
    def __init__(self, system: System, wall_field: WallField, sources: Sequence[Incident]) -> None:
        self._system, self._wall_field, self._sources = system, wall_field, sources
        top = system.around.top
        radius = float(np.linalg.norm(system.around.size)) / 2
        self._longest_path = radius + max(map(delay_spread, sources))
        stages = _STAGES / radius
        self._edges = np.append(stages[stages < 0.97 * top], top)
        self._solved: dict[tuple[float, bool], Array] = {}
        self._static = wall_field.drives(sources, 0.0, False)
        self._solved[0.0, False] = self._cleaned(self._static)

    def _cleaned(self, drive: Array) -> Array:
        rows = self._system.rows
        return np.concatenate(
            [p.without_static_loops(drive[rows[p]], self._static[rows[p]]) for p in self._system.parts]
        )

    def _at_node(self, k: float, guarded: bool) -> Array:
        if (k, guarded) not in self._solved:
            self._solved[k, guarded] = self._cleaned(self._wall_field.drives(self._sources, k, guarded))
        return self._solved[k, guarded]

    def at(self, k: float) -> Array:
        """(U, C)."""
        stage = int(np.clip(np.searchsorted(self._edges, k) - 1, 0, len(self._edges) - 2))
        low, high = self._edges[stage : stage + 2]
        count = int(np.ceil(4.3 + 1.1 * (high - low) * self._longest_path))
        nodes = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
        nodes[-1] = high
        others = ~np.eye(count, dtype=bool)
        weights = np.prod(np.where(others, (k - nodes) / np.where(others, nodes[:, None] - nodes, 1), 1), axis=1)
        guarded = stage >= _GUARDED_FROM
        return np.asarray(
            sum(w * self._at_node(float(node), guarded) for w, node in zip(weights, nodes, strict=True) if w)
        )
