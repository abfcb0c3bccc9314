"""What the box adds, as an antenna, to the outside's reaction on a long seam.

A seam that nearly cuts the box in two charges the halves against each other. Their capacitance and their resonance are
nothing like a flat wall's, which is all that `exterior` has beyond the static reaction.
"""

from functools import cached_property

import numpy as np

from emcrules.fields.cells import Array, Cells, Pickup, Sources
from emcrules.fields.rectangle import potential_and_gradient
from emcrules.fields.scattering import Scatterer, WallField
from emcrules.fields.stages import interpolated

_SLOWEST = 3e-3  # radians across the box, which stand for zero


class _FreeField:
    """Twice the tangential H that the sources make in free space on some cells, given the static g and ∇g there."""

    def __init__(self, sources: Sources, cells: Cells, potential: Array, gradient: Array) -> None:
        self._sources, self._potential = sources, potential
        self._frames, offset = np.array([cells.u, cells.v]), cells.centre[:, None] - sources.cells.centre
        self._distance = np.maximum(np.linalg.norm(offset, axis=2), 1e-9)
        self._gradient, self._offset = (np.einsum("api,pni->apn", self._frames, v) for v in (gradient, offset))

    def at(self, k: float) -> Array:
        """(cells, 2, U)."""
        phase = k * self._distance
        change = np.expm1(-1j * phase)
        gradient = self._gradient - self._offset * (change + 1j * phase * (1 + change)) / (
            4 * np.pi * self._distance**3
        )
        potential = self._potential + change / (4 * np.pi * self._distance)
        vector = np.array([potential @ moment for moment in self._sources.moment])
        scalar = np.stack([side @ self._sources.charge for side in gradient], axis=1)
        return 2 * (k * k * np.einsum("api,ipu->pau", self._frames, vector) - scalar)


class AntennaReaction:
    def __init__(self, scatterer: Scatterer, sources: Sources, top: float) -> None:
        self._scatterer, self._sources = scatterer, sources
        self._pickup = WallField(scatterer, Pickup.of(sources))
        panels, (points, weights) = scatterer.shell.panels, sources.cells.gauss(2)
        potential, gradient = potential_and_gradient(points[:, :, None], panels)
        means = np.einsum("q,qnp->pn", weights, potential), -np.einsum("q,qnpi->pni", weights, gradient)
        self._on_wall = _FreeField(sources, panels, *means)
        self._static = self._reaction(0.0, False)
        self.slope = interpolated(self._slope, scatterer.shell.size, top)  # from k to (U, U), to be multiplied by k²

    @cached_property
    def _within(self) -> _FreeField:
        cells = self._scatterer.second_surface
        return _FreeField(self._sources, cells, *potential_and_gradient(cells.centre[:, None], self._sources.cells))

    def _reaction(self, k: float, guarded: bool) -> Array:
        doubled = self._on_wall.at(k)
        whole = self._scatterer.tangential_field(doubled, self._within.at(k) if guarded else None, k)
        return -self._pickup.from_tangential(whole - doubled)

    def _slope(self, k: float, guarded: bool) -> Array:
        k = max(k, _SLOWEST / float(self._scatterer.shell.size.max()))
        change = (self._reaction(k, guarded) - self._static) / k**2
        return (change + change.T) / 2
