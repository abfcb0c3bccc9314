"""The parts that a sheet makes, as a wall or over an opening."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emcrules.constants import C0
from emcrules.coupling.parts import DirectPart, Part, SolvedPart, Stiffness, real_times
from emcrules.coupling.patches import electric_strength
from emcrules.coupling.surface import Surface
from emcrules.fields.cells import Array, Pickup, Sources, Sparse

Response = Callable[[float], dict[str, complex]]

# Below this ratio of polarizability to size, the box's reaction changes a sheet's leak by about 0.1 dB.
_WEAK = 0.004
_NOTHING = 1e-70  # m; far beyond the cap on shielding


@dataclass(frozen=True, eq=False)
class SheetPart(SolvedPart):
    response: Response | None  # None for an open window
    fine_energy: Sparse
    scale: float  # the least length over which the driving field varies
    depth: float  # of the tube behind it

    def polarizability(self, frequency: float) -> complex:
        if self.response is None:
            return complex(np.inf)
        value = self.response(frequency)["magnetic"]
        return value if abs(value) > _NOTHING else 0j

    def is_weak(self, frequency: float) -> bool:
        return abs(self.polarizability(frequency)) < _WEAK * self.scale

    def skins(self, frequency: float) -> tuple[complex, complex]:
        """Outside and inside."""
        response = {} if self.response is None else self.response(frequency)
        return response.get("outer_skin", 0j), response.get("inner_skin", 0j)

    def carries_flux(self, frequency: float) -> bool:
        """Whether the flux in the sheet's skin changes the field beside it, as in steel."""
        return max(map(abs, self.skins(frequency))) > 2.5 * _WEAK * self.scale

    @cached_property
    def dense_mass(self) -> Array:
        return np.asarray(self.mass.toarray())

    @cached_property
    def _inverse_mass(self) -> Array:
        return np.linalg.inv(self.dense_mass)

    def first_order(self, frequency: float, drive: Array) -> Array:
        polarizability = self.polarizability(frequency)
        return polarizability * real_times(self._inverse_mass, drive) if polarizability else np.zeros_like(drive)

    def stiffness(self, frequency: float) -> Stiffness:
        inverse = 0 if self.response is None else 1 / self.polarizability(frequency)
        return Stiffness(self.dense_mass * inverse, self.fine_energy.toarray())


def electric_parts(feature: str, surface: Surface, inner: Sources, response: Response, top: float) -> list[Part]:
    """The electric dipoles of a sheet with openings, such as a mesh. `inner` is `surface.circling` on the inside."""
    if all(response(frequency)["electric"] == 0 for frequency in top * C0 / (2 * np.pi) * np.logspace(-5, 0, 6)):
        return []

    def respond(frequency: float, drive: Array) -> Array:
        return electric_strength(response(frequency)["electric"], frequency) * drive

    pickup: Pickup = surface.normal_field
    return [DirectPart(feature, surface.circling, inner, pickup, respond)]
