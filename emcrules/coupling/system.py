"""All the parts of a design as one linear system: from the closed wall's field to the moments on the inside."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import linalg

from emcrules.constants import C0
from emcrules.coupling.models import sheet_response
from emcrules.coupling.parts import DirectPart, Part, SolvedPart, Stiffness
from emcrules.coupling.sheets import SheetPart
from emcrules.coupling.surroundings import Surroundings
from emcrules.coupling.tube import Tube
from emcrules.design.faces import FACES
from emcrules.design.model import WALL_ID
from emcrules.fields.cavity import Cavity
from emcrules.fields.cells import Array, Sources
from emcrules.fields.exterior import ExteriorReaction
from emcrules.fields.resonant import Resonances
from emcrules.fields.shell import Shell


def wavenumber(frequency: float) -> float:
    return 2 * np.pi * frequency / C0


class Reaction(NamedTuple):
    """The box's reaction on the unknowns `rows` of the whole system."""

    rows: Array
    outside: ExteriorReaction
    inside_static: Array
    inside_slope: Array


def _solve(matrix: Array, drive: Array) -> Array:
    """Rows differ in scale by many orders, so they are balanced first."""
    scale = 1 / np.sqrt(np.abs(np.diagonal(matrix)))[:, None]
    return scale * np.linalg.solve(scale * matrix * scale.T, scale * drive)


class System:
    def __init__(self, parts: Sequence[Part], around: Surroundings, shell: Shell) -> None:
        self.parts, self.around, self._shell = parts, around, shell
        ends = np.cumsum([part.outer.count for part in parts])
        self.rows = {part: np.arange(end - part.outer.count, end) for part, end in zip(parts, ends, strict=True)}
        self.inner = Sources.join([part.inner for part in parts])
        self.resonances = Resonances(*around.cavity, self.inner, around.top)
        self._reactions: dict[tuple[SolvedPart, ...], Reaction] = {}
        self._tubes: dict[Part, Tube] = {}
        self._faces = [(FACES[face].axis, sheet_response(s, WALL_ID)) for face, s in around.enclosure.sheets.items()]

    def rows_of(self, parts: Sequence[Part]) -> Array:
        return np.concatenate([np.zeros(0, int), *(self.rows[part] for part in parts)])

    @cached_property
    def _wall_weights(self) -> Array:
        return self.resonances.modes.wall_weights()

    def mode_weights(self, frequency: float) -> Array:
        """Each mode loses 1/Q = Re(Zs)/(ωμ0)·∮|H|² in the wall's skin, beside the loss in the contents."""
        loss = np.full(len(self._wall_weights), 1 / self.around.enclosure.q)
        for axis, response in self._faces:
            loss += max(0, -response(frequency)["inner_skin"].imag) * self._wall_weights[:, axis]
        return self.resonances.weights(wavenumber(frequency), loss)

    def strong_parts(self, frequency: float, only: str | None = None) -> list[SolvedPart]:
        """Those that change the field which drives them."""
        return [
            part
            for part in self.parts
            if isinstance(part, SolvedPart)
            and only in (None, part.feature)
            and not (isinstance(part, SheetPart) and part.is_weak(frequency))
        ]

    def reaction(self, parts: Sequence[SolvedPart]) -> tuple[Reaction, Array]:
        """A reaction that covers these parts, and where their unknowns are in it."""
        known = [key for key in self._reactions if set(parts) <= set(key)]
        key = min(known, key=lambda key: len(self._reactions[key].rows), default=())
        # What frequency adds outside is worked out for all of a reaction's cells, so a far larger one is no saving.
        if not key or (
            len(self._reactions[key].rows) > 2 * len(self.rows_of(parts))
            and self._has_wall(key) > self._has_wall(parts)
        ):
            wanted = {*parts, *(p for p in self.parts if isinstance(p, SolvedPart) and p.feature != WALL_ID)}
            key = tuple(part for part in self.parts if isinstance(part, SolvedPart) and part in wanted)
            if key not in self._reactions:
                outside = ExteriorReaction(self._shell, Sources.join([part.outer for part in key]))
                inside = Cavity(*self.around.cavity, Sources.join([part.inner for part in key]))
                self._reactions[key] = Reaction(self.rows_of(key), outside, *inside.reaction())
        reaction = self._reactions[key]
        return reaction, np.searchsorted(reaction.rows, self.rows_of(parts))

    @staticmethod
    def _has_wall(parts: Sequence[Part]) -> bool:
        return any(part.feature == WALL_ID for part in parts)

    def _sides(self, parts: Sequence[SolvedPart], frequency: float) -> tuple[Array, Array]:
        """The outside's and the inside's reaction on these parts."""
        k, (reaction, index) = wavenumber(frequency), self.reaction(parts)
        block, weights = np.ix_(index, index), self.mode_weights(frequency)
        feed = self.resonances.feed[: len(weights), self.rows_of(parts)]
        resonant = (feed.T * weights.real) @ feed + 1j * ((feed.T * weights.imag) @ feed)
        inside = reaction.inside_static[block] + k * k * (reaction.inside_slope[block] - resonant)
        return (reaction.outside.static + reaction.outside.dynamic(k))[block], inside

    @staticmethod
    def stiffness(parts: Sequence[SolvedPart], frequency: float) -> Stiffness:
        each = [part.stiffness(frequency) for part in parts]
        return Stiffness(*(linalg.block_diag(*matrices) for matrices in zip(*each, strict=True)))

    def solve(self, frequency: float, drive: Array, only: str | None = None) -> Array:
        """The moments (U, C) on the inside. With `only`, as if no other feature leaked."""
        k, strong = wavenumber(frequency), self.strong_parts(frequency, only)
        wall = [part for part in self.parts if isinstance(part, SheetPart) and part.feature == WALL_ID]
        permeable = [part for part in wall if part.carries_flux(frequency)]
        involved = [part for part in self.parts if isinstance(part, SolvedPart) and part in (*strong, *permeable)]
        rows, drive = self.rows_of(involved), drive.astype(complex)
        if involved:
            outside, inside = self._sides(involved, frequency)
        if permeable:
            # Each skin holds moments of its own, −skin·H on its side alone. They are eliminated here.
            skin_rows = np.searchsorted(rows, self.rows_of(permeable))
            outer_skin, inner_skin = (
                linalg.block_diag(*(part.dense_mass / (part.skins(frequency)[side] or 1e-30) for part in permeable))
                for side in (0, 1)
            )
            own = np.ix_(skin_rows, skin_rows)
            relief = _solve(outer_skin + outside[own], outside[skin_rows]).T
            drive[rows] -= relief @ drive[rows[skin_rows]]
            outside = outside - relief @ outside[skin_rows]
            shunted = _solve(inner_skin + inside[own], inside[skin_rows])
            inside = inside - inside[:, skin_rows] @ shunted

        amplitudes = np.zeros_like(drive)
        for part in self.parts:
            if only in (None, part.feature) and part not in strong:
                respond = part.respond if isinstance(part, DirectPart) else part.first_order  # type: ignore[attr-defined]
                amplitudes[self.rows[part]] = respond(frequency, drive[self.rows[part]])
        if strong:
            solved, stiffness = self.rows_of(strong), self.stiffness(strong, frequency)
            block = np.ix_(*[np.searchsorted(rows, solved)] * 2)
            matrix = stiffness.inductive - k * k * stiffness.capacitive + outside[block] + inside[block]
            amplitudes[solved] = _solve(matrix, drive[solved])
        for part in self.parts:
            if isinstance(part, SheetPart) and part.depth > 0 and only in (None, part.feature):
                if part not in self._tubes:
                    self._tubes[part] = Tube(part)
                amplitudes[self.rows[part]] = self._tubes[part].passed(k, amplitudes[self.rows[part]])
        if permeable:
            amplitudes[rows[skin_rows]] -= shunted @ amplitudes[rows]
        return -amplitudes
