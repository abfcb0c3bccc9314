"""A hole that is small beside the wavelength and the enclosure, as a few modes on the face."""

import math
from functools import cached_property

import numpy as np

from emcrules.plugin import C0, Aperture, Array, Hole, Polarizability, SheetModel, Spread
from emcrules_aperture import ellipse
from emcrules_aperture.cloud import lump, sample
from emcrules_aperture.frame import own_frame, rotation
from emcrules_aperture.rim import Rim, rim_of
from emcrules_aperture.section import electric_fields, magnetic_potentials, solve

# Galerkin's method underrates a polarizability. These make up for what the mesh is measured to miss.
_MAGNETIC_ALLOWANCE = 1.01
_ELECTRIC_ALLOWANCE = 1.025

_SAMPLE_STEP = 1 / 24  # of the radius
_LEAST_SKIN = 1e-6  # of the radius
_SKIN_RATIO = 10 ** (1 / 4)  # between the widths of skin that are solved
_RIM_REACH = 0.2  # of the radius; set so that the eddy-current solution of a round hole is not underrated
_PROBES = np.array([[1.0, 0], [-1, 0], [0, 1], [0, -1], [1, 1]])


class SmallHole:
    """The modes are the two magnetic dipoles and the electric one, and for a lone hole the fields' gradients too."""

    def __init__(self, hole: Hole, wall: SheetModel) -> None:
        self._hole, self._wall = hole, wall
        self._frame = own_frame(hole.outline)
        self._section = section = solve(self._frame.ring)
        self._depth = hole.depth / self._frame.radius
        self._volume = self._frame.radius**3
        self._by_skin: dict[int, tuple[float, Array]] = {}

        # Each polynomial on the face, in terms of the section's polynomials; one matrix for each symmetric turn.
        turns = self._frame.turns
        on_face = _PROBES @ turns.mT
        magnetic = np.linalg.pinv(magnetic_potentials(_PROBES)) @ magnetic_potentials(on_face)
        electric = np.linalg.pinv(electric_fields(_PROBES)) @ electric_fields(on_face)
        magnetic[..., :2] = magnetic[..., :2] @ turns[0] @ np.linalg.inv(section.whitening) @ turns[0].T
        lone = len(hole.centres) == 1
        self._magnetic = magnetic @ _independent(_average(magnetic, section.thin_magnetic), 2, lone)
        self._electric = electric @ _independent(_average(electric, section.thin_electric), 1, lone)
        self._thin_magnetic = _average(self._magnetic, section.thin_magnetic)
        self._thin_electric = _average(self._electric, section.thin_electric)
        self._magnetic_gain, self._electric_gain = self._gains()

    @property
    def cutoff_frequency(self) -> float:
        return C0 * self._with_skin(0)[0] / (2 * math.pi * self._frame.radius)

    def aperture(self) -> Aperture:
        closed = 2 * self._section.thin_magnetic
        alike, opposite = self._section.magnetic.tube(0).reactions(self._depth)
        even, odd = self._section.electric.reactions(self._depth)
        return Aperture(
            self._spread,
            self._transfer,
            Polarizability(self._place_magnetic(closed - opposite), self._place_electric(even)),
            Polarizability(self._place_magnetic(closed - alike), self._place_electric(odd)),
        )

    def _gains(self) -> tuple[Array, Array]:
        """Matrices that take the mesh's thin-wall polarizabilities to the true ones, applied on both sides."""
        magnetic = np.eye(len(self._thin_magnetic)) * math.sqrt(_MAGNETIC_ALLOWANCE)
        electric = np.eye(len(self._thin_electric)) * math.sqrt(_ELECTRIC_ALLOWANCE)
        outline = self._hole.outline
        if outline.shape in ("circle", "ellipse"):
            exact = np.array(ellipse.polarizabilities(outline.size[0] / 2, outline.size[1] / 2)) / self._volume
            axes = rotation(outline.rotation)
            magnetic[:2, :2] = axes * np.sqrt(exact[:2] / np.diag(axes.T @ self._thin_magnetic[:2, :2] @ axes)) @ axes.T
            electric[0, 0] = math.sqrt(exact[2] / self._thin_electric[0, 0])
        return magnetic, electric

    def _place_magnetic(self, matrix: Array) -> Array:
        return self._volume * _average(self._magnetic @ self._magnetic_gain, matrix)

    def _place_electric(self, matrix: Array) -> Array:
        return self._volume * _average(self._electric @ self._electric_gain, matrix)

    def _transfer(self, frequencies: Array) -> Polarizability:
        frequencies = np.asarray(frequencies, float)
        k = 2 * np.pi * frequencies / C0 * self._frame.radius
        tube = self._section.electric
        electric = self._place_electric(tube.transfer(self._depth)) * self._decay(tube.cutoff, k)

        cutoff, matrix = self._with_skin(0)
        magnetic = matrix * self._decay(cutoff, k) + 0j
        rim = rim_of(self._wall, self._hole, frequencies)
        if np.any(rim.skin != 0):
            # The skin is solved as a real one of the same magnitude, and what that adds takes the skin's phase.
            magnetic += (self._lossy(rim, k / cutoff) - magnetic) * np.exp(1j * np.angle(rim.skin))[:, None, None]
        return Polarizability(magnetic, electric + 0j)

    def _lossy(self, rim: Rim, tuning: Array) -> Array:
        """The magnetic transfer with flux in the metal. `tuning` is the frequency over that of the cut-off."""
        skin, through, penetration = (abs(x) / self._frame.radius for x in (rim.skin, rim.through, rim.penetration))
        # The wall's own transfer counts once more close to the rim, where the two sides' currents meet.
        cutoff, matrix = self._between_skins(skin + through / (1 + through / _RIM_REACH))
        # The share of the flux that is in the metal runs further out than the rim, as round a wider tube.
        widening = 1 + penetration * skin / (1 + skin)
        cutoff /= widening
        along = matrix * self._decay(cutoff, tuning * cutoff) * widening[:, None, None]
        # What soaks through the wall beside the hole does not decay along the tube.
        beside = through * -math.expm1(-self._depth) * (1 + penetration)
        return along + beside[:, None, None] * self._detour

    @cached_property
    def _detour(self) -> Array:
        return self._place_magnetic(self._section.magnetic.detour())

    def _between_skins(self, skin: Array) -> tuple[Array, Array]:
        """`_with_skin`, interpolated."""
        position = np.log(np.maximum(skin / _LEAST_SKIN, 1)) / math.log(_SKIN_RATIO) + 1
        below = position.astype(int)
        share = (_SKIN_RATIO ** (position - below) - 1) / (_SKIN_RATIO - 1)
        steps, index = np.unique([below, below + 1], return_inverse=True)
        solved = [self._with_skin(step) for step in steps.tolist()]
        cutoffs, matrices = (np.array(part)[index] for part in zip(*solved, strict=True))
        return (
            cutoffs[0] + (position - below) * (cutoffs[1] - cutoffs[0]),
            matrices[0] + share[:, None, None] * (matrices[1] - matrices[0]),
        )

    def _with_skin(self, step: int) -> tuple[float, Array]:
        """The slowest decay rate, and the transfer without that decay. Step 0 is a perfect wall."""
        if step not in self._by_skin:
            tube = self._section.magnetic.tube(_LEAST_SKIN * _SKIN_RATIO ** (step - 1) if step else 0)
            self._by_skin[step] = tube.cutoff, self._place_magnetic(tube.transfer(self._depth))
        return self._by_skin[step]

    def _decay(self, cutoff: Array | float, k: Array) -> Array:
        """exp(−q·depth) with q² = kc² − k², and the rise (kc/q)² towards the hole's resonance, which stops at 20 dB."""
        below = np.maximum(1 - (k / cutoff) ** 2, 0)
        return (np.exp(-cutoff * np.sqrt(below) * self._depth) / np.maximum(below, 0.1))[:, None, None]

    def _spread(self, spacing: float) -> Spread:
        return lump(self._samples, spacing)

    @cached_property
    def _samples(self) -> Spread:
        section, frame = self._section, self._frame
        turns, magnetic, electric = frame.turns, self._magnetic, self._electric
        outline = self._hole.outline
        triangle, at, areas = sample(section.mesh, _SAMPLE_STEP * max(1, math.sqrt(len(turns) / 8)))
        points = np.einsum("nc,ncx->nx", at, section.mesh.corners[triangle]) @ turns.mT * frame.radius
        moments = section.moments[triangle] * areas[:, None, None]
        moments = np.einsum("gux,nxp,gpm->gnum", turns, moments, magnetic, optimize=True)
        potentials = np.einsum("nc,ncp->np", at, section.potentials[section.mesh.triangles[triangle]]) * areas[:, None]
        points = points.reshape(-1, 2)
        moments = moments.reshape(len(points), 2, -1) @ np.linalg.inv(len(turns) * self._thin_magnetic)
        potentials = (potentials @ electric).reshape(len(points), -1) @ np.linalg.inv(len(turns) * self._thin_electric)
        if outline.shape in ("circle", "ellipse"):
            scaled = points @ rotation(outline.rotation) / outline.size * 2
            profile = np.sqrt(np.maximum(1 - np.sum(scaled**2, axis=1), 0)) * np.tile(areas, len(turns))
            potentials[:, 0] = profile / profile.sum()
            moments[:, :, :2] = potentials[:, 0, None, None] * np.eye(2)
        return Spread(points + frame.centre, moments, potentials)


def _average(changes: Array, matrix: Array) -> Array:
    """The mean over an outline's symmetries, which its mesh lacks."""
    return (changes.mT @ matrix @ changes).mean(axis=0)


def _independent(thin: Array, dipoles: int, gradients: bool) -> Array:
    """Combines polynomials into modes: the dipoles as they are, and gradient modes that have no dipole moment."""
    combine = np.eye(len(thin))
    if not gradients:
        return combine[:, :dipoles]
    combine[:dipoles, dipoles:] = -np.linalg.solve(thin[:dipoles, :dipoles], thin[:dipoles, dipoles:])
    return combine
