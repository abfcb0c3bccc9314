"""The field at any points under an exposure."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from emcrules.coupling.drives import Drives
from emcrules.coupling.illumination import Illumination, illuminate
from emcrules.coupling.layout import lay_out
from emcrules.coupling.parts import real_times
from emcrules.coupling.reactions import wavenumber
from emcrules.coupling.surroundings import Surroundings
from emcrules.coupling.system import System
from emcrules.design.model import Design, Exposure, FieldName
from emcrules.fields.cavity import Cavity
from emcrules.fields.cells import Array, Pickup
from emcrules.fields.incident import Dipoles, Incident, Loops, across
from emcrules.fields.scattering import Scatterer, WallField
from emcrules.fields.shell import Shell

# From a frequency, and the one feature that leaks or None for all, to a response (points, 3, columns).
View = Callable[[float, str | None], Array]
_KEPT_BYTES = 60e6  # of solutions


class _Inside:
    """From the moments on the inside of the wall to the field at some points."""

    def __init__(self, system: System, cavity: Cavity, points: Array, field: FieldName) -> None:
        self._system, self._is_magnetic = system, field == "magnetic"
        resonances = system.reactions.resonances
        orders = cavity.magnetic(points) if self._is_magnetic else (cavity.curl(points),)
        self._orders = [order.reshape(3 * len(points), -1) for order in orders]
        self._modes = (resonances.magnetic if self._is_magnetic else resonances.curl)(points).reshape(
            3 * len(points), -1
        )

    def field(self, frequency: float, moments: Array) -> Array:
        k, weights = wavenumber(frequency), self._system.reactions.mode_weights(frequency)
        fed = weights[:, None] * real_times(self._system.reactions.resonances.feed[: len(weights)], moments)
        dynamic = real_times(self._orders[-1], moments) + real_times(self._modes[:, : len(weights)], fed)
        field = real_times(self._orders[0], moments) + k * k * dynamic if self._is_magnetic else -1j * k * dynamic
        return field.reshape(3, -1, moments.shape[1]).transpose(1, 0, 2)


def _receivers(source: Incident) -> tuple[Array, Array]:
    """Points (Q, 3) and weights (Q, 3, C) of the field that a source inside would receive."""
    if isinstance(source, Dipoles):
        return source.positions[:1], source.directions.T[None]
    assert isinstance(source, Loops)
    # A loop receives the mean of H over its disc.
    nodes, weights = np.polynomial.legendre.leggauss(5 if len(source.axes) == 1 else 2)
    spokes = 4 * len(nodes)
    turns = np.exp(2j * np.pi * (np.arange(spokes) + 0.5) / spokes)
    disc = np.outer(source.radius * np.sqrt((nodes + 1) / 2), turns).ravel()
    points = source.centre + np.column_stack([disc.real, disc.imag]) @ across(source.axes)
    shares = np.einsum(
        "cd,q,ci->cqid", np.eye(len(source.axes)), np.repeat(weights / (2 * spokes), spokes), source.axes
    )
    return points.reshape(-1, 3), shares.reshape(-1, 3, len(source.axes))


class Solver:
    """A design, meshed for its surroundings. `groups` are the exposures whose columns are solved together."""

    def __init__(self, design: Design, around: Surroundings, groups: Sequence[Sequence[Exposure]]) -> None:
        self.around, self._groups = around, groups
        self.parts = lay_out(design, around)
        self._shell = Shell(around.size, around.top)
        self._illuminations: dict[Exposure, Illumination] = {}
        self._solutions: dict[int, tuple[Callable[[float, str | None], Array], dict[Exposure, slice]]] = {}

    @cached_property
    def system(self) -> System:
        return System(self.parts, self.around, self._shell)

    @cached_property
    def _cavity(self) -> Cavity:
        return Cavity(*self.around.cavity, self.system.inner)

    @cached_property
    def _wall_field(self) -> WallField:
        return WallField(Scatterer(self._shell, self.around.top), Pickup.join([part.pickup for part in self.parts]))

    def illumination(self, exposure: Exposure) -> Illumination:
        if exposure not in self._illuminations:
            size = self.around.top * float(np.linalg.norm(self.around.size)) / 2
            self._illuminations[exposure] = illuminate(exposure, size)
        return self._illuminations[exposure]

    def _solution(self, sources: Sequence[Incident], columns: int) -> Callable[[float, str | None], Array]:
        drives = Drives(self.system, self._wall_field, sources)

        @lru_cache(maxsize=int(_KEPT_BYTES / (16 * columns * self.system.inner.count)) + 1)
        def moments(frequency: float, only: str | None) -> Array:
            return self.system.solve(frequency, drives.at(wavenumber(frequency)), only)

        return moments

    def _moments(self, exposure: Exposure, frequency: float, only: str | None) -> Array:
        number = next(number for number, group in enumerate(self._groups) if exposure in group)
        if number not in self._solutions:
            group = self._groups[number]
            sources = [self.illumination(member).source for member in group]
            counts = [source.fields(self._shell.octant.centre[:1], 0.0)[0].shape[2] for source in sources]
            columns = {e: slice(end - n, end) for e, n, end in zip(group, counts, np.cumsum(counts), strict=True)}
            self._solutions[number] = self._solution(sources, sum(counts)), columns
        moments, columns = self._solutions[number]
        return moments(frequency, only)[:, columns[exposure]]

    def inside(self, points: Array, field: FieldName) -> _Inside:
        return _Inside(self.system, self._cavity, points, field)

    def view_inside(self, exposure: Exposure, inside: _Inside) -> View:
        return lambda frequency, only: inside.field(frequency, self._moments(exposure, frequency, only))

    def view(self, exposure: Exposure, field: FieldName, points: Array) -> View:
        if not exposure.inside:
            return self.view_inside(exposure, self.inside(points, field))
        # By reciprocity: dipoles at the points outside, received by the source.
        receivers, weights = _receivers(self.illumination(exposure).source)
        inside = self.inside(receivers, field)
        dipoles = [Dipoles(np.tile(point, (3, 1)), np.eye(3), field == "magnetic") for point in points]
        moments = self._solution(dipoles, 3 * len(points))

        def response(frequency: float, only: str | None) -> Array:
            received = np.tensordot(inside.field(frequency, moments(frequency, only)), weights, ((0, 1), (0, 1)))
            return received.reshape(len(points), 3, -1)

        return response
